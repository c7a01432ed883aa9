using System.Globalization;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Reads the neighbours of a MikroTik RouterOS device, using mtxrNeighborTable in MIKROTIK-MIB.</summary>
/// <remarks>
/// RouterOS often leaves the local port out of LLDP-MIB. Its own table gives that port under the same remote index, so
/// the two tables are joined. If LLDP-MIB has no rows, the neighbours come from MikroTik's table alone.
/// </remarks>
internal sealed class MikroTikMib : INeighborTable
{
    private const uint IpAddressColumn = 2;
    private const uint MacAddressColumn = 3;
    private const uint IdentityColumn = 6;
    private const uint InterfaceIdColumn = 8;

    private static readonly Oid NeighborEntry = Oid.Parse("1.3.6.1.4.1.14988.1.1.11.1.1");

    public string MibName => "MIKROTIK-MIB";

    public string Protocol => Neighbor.Lldp;

    public async Task<List<Neighbor>> ReadAsync(ISnmpClient client, LocalPortResolver ports, CancellationToken cancel)
    {
        uint[] columns = [IpAddressColumn, MacAddressColumn, IdentityColumn, InterfaceIdColumn];
        var rows = await client.WalkIntegerIndexedTableAsync(NeighborEntry, columns, cancel);
        if (rows.Count == 0)
        {
            return [];
        }

        var lldpNeighbors = await new LldpMib().ReadAsync(client, ports, cancel);
        if (lldpNeighbors.Count == 0)
        {
            return
            [
                .. rows
                    .Values.Select(row => CreateMndpNeighbor(row, ports.Table))
                    .Where(neighbor => (neighbor.RemoteName ?? neighbor.RemoteChassis) is not null),
            ];
        }

        // Old versions of RouterOS, whose LLDP index has only one part, may mean an interface id as hexadecimal. If
        // any id also fits a port when it is read that way, none of the ids can be trusted.
        var isOldVersion = lldpNeighbors.Exists(neighbor => neighbor.RowIndex.Arcs.Length == 1);
        if (isOldVersion && rows.Values.Any(row => FitsPortAsHexadecimal(row, ports.Table)))
        {
            return lldpNeighbors;
        }

        return lldpNeighbors.ConvertAll(neighbor => AddMissingLocalPort(neighbor, rows, ports.Table));
    }

    private static Neighbor CreateMndpNeighbor(MibRow row, PortTable ports) =>
        new(Neighbor.Mndp, ports.FindByIfIndex(row.GetNumber(InterfaceIdColumn)))
        {
            RemoteName = row.GetText(IdentityColumn),
            IdentityVarBinds = row.GetVarBinds(NeighborEntry, MacAddressColumn, InterfaceIdColumn),
            RemoteChassis = DeviceText.DecodeId(row[MacAddressColumn], DeviceIdFormat.Mac),
            ManagementAddresses = DeviceText.DecodeAddresses(row[IpAddressColumn].Bytes),
        };

    private static Neighbor AddMissingLocalPort(Neighbor neighbor, Dictionary<int, MibRow> rows, PortTable ports)
    {
        if (neighbor.LocalPort is not null)
        {
            return neighbor;
        }

        var remoteIndex = (int)neighbor.RowIndex.Arcs[^1];
        var ifIndex = rows.GetValueOrDefault(remoteIndex)?.GetNumber(InterfaceIdColumn);
        return neighbor with { LocalPort = ports.FindByIfIndex(ifIndex) };
    }

    private static bool FitsPortAsHexadecimal(MibRow row, PortTable ports)
    {
        // An id of one digit means the same in both bases.
        var id = row.GetNumber(InterfaceIdColumn);
        return id > 9 && ports.FindByIfIndex(long.Parse($"{id}", NumberStyles.HexNumber)) is not null;
    }
}
