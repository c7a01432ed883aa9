using Netfloor.Snmp;

namespace Netfloor.Demo;

/// <summary>A simulated router's addresses and OSPF neighbours.</summary>
internal static class SimulatedRoutingMib
{
    private const int Full = 8;
    private const int PointToPoint = 4;
    private static readonly Oid AddressEntry = Oid.Parse("1.3.6.1.2.1.4.20.1");
    private static readonly Oid Ospf = Oid.Parse("1.3.6.1.2.1.14");

    public static IEnumerable<VarBind> Entries(SimulatedRouter router)
    {
        if (!router.RunsOspf)
        {
            yield break;
        }

        yield return new(Ospf.Append(1, 1, 0), IdOf(router));
        foreach (var port in router.Ports.Where(port => port.Address != 0))
        {
            var own = Arcs(port.Address);
            yield return new(AddressEntry.Append([2, .. own]), SnmpValue.Of(port.IfIndex));
            yield return new(AddressEntry.Append([3, .. own]), SnmpValue.Of([255, 255, 255, 252], SnmpType.IpAddress));

            // An adjacency is lost at once, so the dead interval is the shortest that there is.
            yield return new(Ospf.Append([7, 1, 10, .. own, 0]), SnmpValue.Of(1));
            yield return new(Ospf.Append([7, 1, 12, .. own, 0]), SnmpValue.Of(PointToPoint));
            if (
                port is { IsUp: true, BlocksRouting: false, Peer: { Router.RunsOspf: true, BlocksRouting: false } peer }
            )
            {
                yield return new(Ospf.Append([10, 1, 3, .. Arcs(peer.Address), 0]), IdOf(peer.Router));
                yield return new(Ospf.Append([10, 1, 6, .. Arcs(peer.Address), 0]), SnmpValue.Of(Full));
            }
        }
    }

    private static SnmpValue IdOf(SimulatedRouter router) =>
        SnmpValue.Of([172, 16, (byte)(router.Serial >> 8), (byte)router.Serial], SnmpType.IpAddress);

    private static uint[] Arcs(uint address) =>
        [address >> 24, (address >> 16) & 255, (address >> 8) & 255, address & 255];
}
