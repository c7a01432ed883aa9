using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The OSPF adjacencies of all devices of a <see cref="PhysicalNetwork"/>.</summary>
/// <remarks>
/// An adjacency outlasts a fault that leaves its port up by at most the dead interval, and takes up to a hello interval
/// to return.
/// </remarks>
internal sealed class SimulatedOspf(PhysicalNetwork network, Random random) : ISimulatedRouting
{
    private const int DeadSeconds = 40;
    private const int HelloSeconds = 10;
    private const int FullState = 8;

    private static readonly Oid IpAddressIfIndex = Oid.Parse("1.3.6.1.2.1.4.20.1.2");
    private static readonly Oid IpAddressNetMask = Oid.Parse("1.3.6.1.2.1.4.20.1.3");
    private static readonly Oid RouterId = Oid.Parse("1.3.6.1.2.1.14.1.1.0");
    private static readonly Oid NeighborRouterId = Oid.Parse("1.3.6.1.2.1.14.10.1.3");
    private static readonly Oid NeighborState = Oid.Parse("1.3.6.1.2.1.14.10.1.6");

    // Each key leads from the local IP interface to the neighbour's.
    private readonly Dictionary<PortDirection, Adjacency> _adjacencies = [];

    public void Update(DateTimeOffset now, bool isInitial)
    {
        // The members of a LAG share one adjacency.
        var working = network
            .Connections.Where(connection => connection.IsWorking && connection.IsRouted)
            .SelectMany(connection => connection.Directions)
            .DistinctBy(GetIpInterfaces)
            .ToDictionary(GetIpInterfaces);
        foreach (var (interfaces, adjacency) in _adjacencies.Where(entry => !working.ContainsKey(entry.Key)))
        {
            if (!interfaces.From.IsUp || adjacency.Lifetime.AppearsAt > now)
            {
                adjacency.Lifetime.ExpiresAt = now;
            }
            else
            {
                adjacency.Lifetime.ExpiresAt ??= now.AddSeconds(DeadSeconds - random.Next(HelloSeconds));
            }
        }

        foreach (var (interfaces, ports) in working)
        {
            DateTimeOffset appearsAt;
            if (_adjacencies.TryGetValue(interfaces, out var existing) && !existing.Lifetime.HasExpired(now))
            {
                appearsAt = existing.Lifetime.AppearsAt;
            }
            else
            {
                appearsAt = isInitial ? now : now.AddSeconds(random.Next(HelloSeconds));
            }

            _adjacencies[interfaces] = new Adjacency(GetAddress(ports.To), new RowLifetime(appearsAt));
        }
    }

    public DateTimeOffset? FindNextChange(PhysicalDevice device, DateTimeOffset now) =>
        _adjacencies
            .Where(entry => entry.Key.From.Device == device)
            .Min(entry => entry.Value.Lifetime.FindNextChange(now));

    public IEnumerable<VarBind> GetVariables(
        PhysicalDevice device,
        Func<PhysicalPort, uint> getIfIndex,
        DateTimeOffset now
    )
    {
        if (!device.RunsOspf || device.OspfAgentFaults > 0)
        {
            yield break;
        }

        yield return new(RouterId, GetRouterId(device));
        foreach (var port in device.Ports.Where(port => port.Medium is not null).DistinctBy(GetIpInterface))
        {
            var address = GetAddress(port);
            yield return new(IpAddressIfIndex.Append(address), SnmpValue.Of(getIfIndex(GetIpInterface(port))));
            yield return new(IpAddressNetMask.Append(address), SnmpValue.Of([255, 255, 255, 0], SnmpType.IpAddress));
        }

        foreach (var (interfaces, adjacency) in _adjacencies)
        {
            if (interfaces.From.Device == device && adjacency.Lifetime.IsListed(now))
            {
                uint[] index = [.. adjacency.NeighborAddress, 0];
                yield return new(NeighborRouterId.Append(index), GetRouterId(interfaces.To.Device));
                yield return new(NeighborState.Append(index), SnmpValue.Of(FullState));
            }
        }
    }

    // The address of a LAG's member is on the LAG's logical interface.
    private static PhysicalPort GetIpInterface(PhysicalPort port) =>
        port.Medium?.Lag is { } lag ? port.Device.FindLagInterface(lag) : port;

    private static PortDirection GetIpInterfaces(PortDirection ports) =>
        new(GetIpInterface(ports.From), GetIpInterface(ports.To));

    // Each medium, or each LAG, is a subnet 10.N.0.0/24.
    private uint[] GetAddress(PhysicalPort port)
    {
        var medium = port.Medium;
        var subnet = network.Media.IndexOf(medium.Lag?.Members[0] ?? medium);
        return [10, (uint)subnet, 0, (uint)medium.Ports.IndexOf(port) + 1];
    }

    private SnmpValue GetRouterId(PhysicalDevice device) =>
        SnmpValue.Of([172, 16, 0, (byte)(network.Devices.IndexOf(device) + 1)], SnmpType.IpAddress);

    private sealed record Adjacency(uint[] NeighborAddress, RowLifetime Lifetime);
}
