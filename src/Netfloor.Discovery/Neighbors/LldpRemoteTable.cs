using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>What the LLDP tables of all vendors share: six columns in a row, and a time mark at the front of the index.</summary>
internal static class LldpRemoteTable
{
    // The two lists of subtypes number the same things differently.
    public static string? DecodeChassisId(SnmpValue id, long? subtype) =>
        DeviceText.DecodeId(
            id,
            subtype switch
            {
                4 or null => DeviceIdFormat.Mac,
                5 => DeviceIdFormat.Address,
                _ => DeviceIdFormat.Other,
            }
        );

    public static string? DecodePortId(SnmpValue id, long? subtype) =>
        DeviceText.DecodeId(
            id,
            subtype switch
            {
                3 => DeviceIdFormat.Mac,
                4 => DeviceIdFormat.Address,
                _ => DeviceIdFormat.Other,
            }
        );

    /// <summary>A time mark is no part of a row's identity: it can move between two requests, or repeat a row.</summary>
    private static Oid WithoutTimeMark(Oid index) => index.Arcs.Length >= 3 ? new Oid([0, .. index.Arcs[1..]]) : index;

    /// <param name="client">The device.</param>
    /// <param name="tables">The group whose first table has the neighbours, and whose second their management addresses.</param>
    /// <param name="first">The column of the chassis id's subtype.</param>
    /// <param name="portOf">Finds the local port in a row's index.</param>
    /// <param name="cancel">Ends the walk.</param>
    public static async Task<IEnumerable<Neighbor>> ReadAsync(
        ISnmpClient client,
        Oid tables,
        uint first,
        Func<uint[], Port?> portOf,
        CancellationToken cancel
    )
    {
        const uint InterfaceSubtype = 3;
        var rows = await client.WalkTableAsync(
            tables.Append(1, 1),
            [first, first + 1, first + 2, first + 3, first + 4, first + 5],
            cancel,
            WithoutTimeMark
        );
        var length = rows.Count == 0 ? 0 : rows[0].Index.Length;
        var addresses = (
            length < 3
                ? []
                : await client.WalkTableAsync(tables.Append(2, 1), [InterfaceSubtype], cancel, WithoutTimeMark)
        )
            .Where(row => row.Index.Length > length)
            .ToLookup(row => new Oid(row.Index[..length]), row => AddressIn(row.Index[length..]));
        return rows.Select(row => new Neighbor(Neighbor.Lldp, portOf(row.Index.ToArray()))
            {
                RowIndex = new Oid(row.Index),
                IdentityVarBinds = row.GetVarBinds(
                    tables.Append(1, 1),
                    row[first + 1].Exists ? first + 1 : first + 5,
                    first + 3
                ),
                RemoteChassis = DecodeChassisId(row[first + 1], row.GetNumber(first)),
                RemotePort = DecodePortId(row[first + 3], row.GetNumber(first + 2)),
                RemotePortDescription = row.GetText(first + 4),
                RemoteName = row.GetText(first + 5),
                ManagementAddresses = [.. addresses[new Oid(row.Index)].SelectMany(found => found)],
            })
            // Some agents keep an empty row for each idle port.
            .Where(neighbor => (neighbor.RemoteChassis ?? neighbor.RemotePort ?? neighbor.RemoteName) is not null);
    }

    // The address family, a length that some agents leave out, and the address.
    private static System.Net.IPAddress[] AddressIn(ReadOnlySpan<uint> index) =>
        index[0] switch
        {
            1 => 4,
            2 => 16,
            _ => 0,
        }
            is > 0
                and var length
        && index.Length - length is 1 or 2
        && !index[^length..].ContainsAnyExceptInRange(0u, byte.MaxValue)
            ? DeviceText.DecodeAddresses(Array.ConvertAll(index[^length..].ToArray(), part => (byte)part))
            : [];
}
