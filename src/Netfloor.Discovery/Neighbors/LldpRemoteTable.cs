using System.Net;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Reads a table of LLDP neighbours that has the layout of lldpRemTable in LLDP-MIB.</summary>
/// <remarks>
/// The standard tables and the vendors' copies all have the same six consecutive columns, and a time mark at the front
/// of the index. They differ in their OID, in the number of the first of those columns, and in the rest of the index.
/// </remarks>
/// <param name="group">The MIB group. Its first table has the neighbours, and its second their addresses.</param>
/// <param name="chassisIdSubtypeColumn">The number of the first of the six columns.</param>
internal sealed class LldpRemoteTable(Oid group, uint chassisIdSubtypeColumn)
{
    // LldpChassisIdSubtype and LldpPortIdSubtype give different numbers to the same formats.
    private const int MacChassisIdSubtype = 4;
    private const int AddressChassisIdSubtype = 5;
    private const int MacPortIdSubtype = 3;
    private const int AddressPortIdSubtype = 4;

    // A management address is in the index of lldpRemManAddrTable, so walking any one column is enough.
    private const uint AddressIfSubtypeColumn = 3;

    // A complete index has at least a time mark, a local port and a remote index.
    private const int MinCompleteIndexLength = 3;

    private const uint IPv4Family = 1;
    private const uint IPv6Family = 2;

    private readonly Oid _neighborEntry = group.Append(1, 1);
    private readonly Oid _addressEntry = group.Append(2, 1);

    private uint ChassisIdColumn => chassisIdSubtypeColumn + 1;

    private uint PortIdSubtypeColumn => chassisIdSubtypeColumn + 2;

    private uint PortIdColumn => chassisIdSubtypeColumn + 3;

    private uint PortDescriptionColumn => chassisIdSubtypeColumn + 4;

    private uint SysNameColumn => chassisIdSubtypeColumn + 5;

    public static string? DecodeChassisId(SnmpValue id, long? subtype)
    {
        var format = subtype switch
        {
            MacChassisIdSubtype or null => DeviceIdFormat.Mac,
            AddressChassisIdSubtype => DeviceIdFormat.Address,
            _ => DeviceIdFormat.Other,
        };
        return DeviceText.DecodeId(id, format);
    }

    public static string? DecodePortId(SnmpValue id, long? subtype)
    {
        var format = subtype switch
        {
            MacPortIdSubtype => DeviceIdFormat.Mac,
            AddressPortIdSubtype => DeviceIdFormat.Address,
            _ => DeviceIdFormat.Other,
        };
        return DeviceText.DecodeId(id, format);
    }

    /// <summary>Reads the neighbours and their management addresses.</summary>
    /// <param name="client">The client for the device.</param>
    /// <param name="findLocalPort">Finds the local port from the index of a row.</param>
    /// <param name="cancel">Cancels the walk.</param>
    public async Task<List<Neighbor>> ReadAsync(
        ISnmpClient client,
        Func<Oid, Port?> findLocalPort,
        CancellationToken cancel
    )
    {
        uint[] columns =
        [
            chassisIdSubtypeColumn,
            ChassisIdColumn,
            PortIdSubtypeColumn,
            PortIdColumn,
            PortDescriptionColumn,
            SysNameColumn,
        ];
        var rows = await client.WalkTableAsync(_neighborEntry, columns, cancel, ZeroTimeMark);
        var indexLength = rows.Count == 0 ? 0 : rows[0].Index.Length;
        var addresses = await ReadManagementAddressesAsync(client, indexLength, cancel);

        var neighbors = new List<Neighbor>();
        foreach (var row in rows)
        {
            var index = new Oid(row.Index);
            var identityColumn = row[ChassisIdColumn].Exists ? ChassisIdColumn : SysNameColumn;
            var neighbor = new Neighbor(Neighbor.Lldp, findLocalPort(index))
            {
                RowIndex = index,
                IdentityVarBinds = row.GetVarBinds(_neighborEntry, identityColumn, PortIdColumn),
                RemoteChassis = DecodeChassisId(row[ChassisIdColumn], row.GetNumber(chassisIdSubtypeColumn)),
                RemotePort = DecodePortId(row[PortIdColumn], row.GetNumber(PortIdSubtypeColumn)),
                RemotePortDescription = row.GetText(PortDescriptionColumn),
                RemoteName = row.GetText(SysNameColumn),
                ManagementAddresses = [.. addresses[index].SelectMany(decoded => decoded)],
            };

            // Some agents keep an empty row for each idle port.
            if ((neighbor.RemoteChassis ?? neighbor.RemotePort ?? neighbor.RemoteName) is not null)
            {
                neighbors.Add(neighbor);
            }
        }

        return neighbors;
    }

    // The time mark does not identify a row: it can change between two requests, and one row can appear under several.
    private static Oid ZeroTimeMark(Oid index) =>
        index.Arcs.Length >= MinCompleteIndexLength ? new Oid([0, .. index.Arcs[1..]]) : index;

    // The suffix is the address family, then a length that some agents leave out, and then the address.
    private static IPAddress[] DecodeAddressSuffix(ReadOnlySpan<uint> suffix)
    {
        var addressLength = suffix[0] switch
        {
            IPv4Family => 4,
            IPv6Family => 16,
            _ => 0,
        };
        var headerLength = suffix.Length - addressLength;
        if (addressLength == 0 || headerLength is not (1 or 2))
        {
            return [];
        }

        var arcs = suffix[headerLength..];
        if (arcs.ContainsAnyExceptInRange(0u, byte.MaxValue))
        {
            return [];
        }

        return DeviceText.DecodeAddresses(Array.ConvertAll(arcs.ToArray(), arc => (byte)arc));
    }

    /// <summary>Returns the management addresses by the index of their neighbour's row.</summary>
    private async Task<ILookup<Oid, IPAddress[]>> ReadManagementAddressesAsync(
        ISnmpClient client,
        int neighborIndexLength,
        CancellationToken cancel
    )
    {
        IReadOnlyList<MibRow> rows = [];
        if (neighborIndexLength >= MinCompleteIndexLength)
        {
            rows = await client.WalkTableAsync(_addressEntry, [AddressIfSubtypeColumn], cancel, ZeroTimeMark);
        }

        return rows.Where(row => row.Index.Length > neighborIndexLength)
            .ToLookup(
                row => new Oid(row.Index[..neighborIndexLength]),
                row => DecodeAddressSuffix(row.Index[neighborIndexLength..])
            );
    }
}
