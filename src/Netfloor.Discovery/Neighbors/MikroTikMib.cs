using System.Globalization;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>RouterOS often leaves the local port out of LLDP-MIB, and has it in a table of its own under the same remote index.</summary>
internal sealed class MikroTikMib : INeighborTable
{
    private const uint Address = 2,
        Mac = 3,
        Identity = 6,
        Interface = 8;
    private static readonly Oid Entry = Oid.Parse("1.3.6.1.4.1.14988.1.1.11.1.1");

    public string Mib => "MIKROTIK-MIB";

    public string Protocol => Neighbor.Lldp;

    public async Task<IEnumerable<Neighbor>> ReadAsync(
        ISnmpClient client,
        LocalPortResolver ports,
        CancellationToken cancel
    )
    {
        var own = (await client.WalkTableAsync(Entry, [Address, Mac, Identity, Interface], cancel)).ByIntegerIndex();
        var lldp = own.Count == 0 ? [] : (await new LldpMib().ReadAsync(client, ports, cancel)).ToList();

        // Old versions, known by their one-part index, may mean the number as hexadecimal. If that fits too, no port is sure.
        var isDoubtful =
            lldp.Exists(row => row.RowIndex.Arcs.Length == 1)
            && own.Values.Any(row =>
                row.GetNumber(Interface) is > 9 and var id
                && ports.Table.FindByIfIndex(long.Parse($"{id}", NumberStyles.HexNumber)) is not null
            );
        Port? PortOf(MibRow? row) => isDoubtful ? null : ports.Table.FindByIfIndex(row?.GetNumber(Interface));
        return lldp.Count > 0
            ? lldp.Select(row =>
                row with
                {
                    LocalPort = row.LocalPort ?? PortOf(own.GetValueOrDefault((int)row.RowIndex.Arcs[^1])),
                }
            )
            : own
                .Values.Select(row => new Neighbor(Neighbor.Mndp, PortOf(row))
                {
                    RemoteName = row.GetText(Identity),
                    IdentityVarBinds = row.GetVarBinds(Entry, Mac, Interface),
                    RemoteChassis = DeviceText.DecodeId(row[Mac], DeviceIdFormat.Mac),
                    ManagementAddresses = DeviceText.DecodeAddresses(row[Address].Bytes),
                })
                .Where(neighbor => (neighbor.RemoteName ?? neighbor.RemoteChassis) is not null);
    }
}
