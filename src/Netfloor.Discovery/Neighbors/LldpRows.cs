using Netfloor.Discovery.Reading;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>What the LLDP tables of all vendors share: six columns in a row, and a time mark at the front of the index.</summary>
internal static class LldpRows
{
    // The two lists of subtypes number the same things differently.
    public static string? ChassisId(SnmpValue id, long? subtype) => DeviceText.Id(id, subtype switch { 4 or null => IdKind.Mac, 5 => IdKind.Address, _ => IdKind.Other });

    public static string? PortId(SnmpValue id, long? subtype) => DeviceText.Id(id, subtype switch { 3 => IdKind.Mac, 4 => IdKind.Address, _ => IdKind.Other });

    /// <summary>A time mark is no part of a row's identity: it can move between two requests, or repeat a row.</summary>
    public static Oid WithoutTimeMark(Oid index) => index.Arcs.Length >= 3 ? new Oid([0, .. index.Arcs[1..]]) : index;

    /// <param name="client">The device.</param>
    /// <param name="entry">The table.</param>
    /// <param name="first">The column of the chassis id's subtype.</param>
    /// <param name="cancel">Ends the walk.</param>
    /// <returns>Each row's index, with its time mark zeroed, and its neighbour, which has no local port yet.</returns>
    public static async Task<List<(uint[] Index, Neighbor Neighbor)>> ReadAsync(ISnmpClient client, Oid entry, uint first, CancellationToken cancel)
    {
        var rows = await client.TableAsync(entry, [first, first + 1, first + 2, first + 3, first + 4, first + 5], cancel, WithoutTimeMark);
        return
        [
            .. rows.Select(row => (row.Index.ToArray(), Neighbor: new Neighbor(Neighbor.Lldp, null)
            {
                RemoteChassis = ChassisId(row[first + 1], row.Number(first)),
                RemotePort = PortId(row[first + 3], row.Number(first + 2)),
                RemotePortDescription = row.Text(first + 4),
                RemoteName = row.Text(first + 5),
            }))

            // Some agents keep an empty row for each idle port.
            .Where(row => (row.Neighbor.RemoteChassis ?? row.Neighbor.RemotePort ?? row.Neighbor.RemoteName) is not null),
        ];
    }
}
