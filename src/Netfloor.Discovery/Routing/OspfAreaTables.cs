using System.Buffers.Binary;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>The OSPF areas of a router, and those in which it replaces specific routes with wider ones.</summary>
/// <param name="All">The ids of all the router's areas.</param>
/// <param name="DefaultOnly">The stub areas and not-so-stubby areas (NSSAs) that get no summaries.</param>
/// <param name="Summarized">The areas that have an address range which is announced.</param>
internal sealed record OspfAreaTables(
    IReadOnlyList<uint> All,
    IReadOnlyList<uint> DefaultOnly,
    IReadOnlyList<uint> Summarized
)
{
    private const int ImportNoExternal = 2;
    private const int ImportNssa = 3;
    private const int NoAreaSummary = 1;
    private const int AdvertiseMatching = 1;
    private const int IPv4Length = 4;

    // A range of one of these LSA types covers an NSSA's external routes, and not the area's own addresses.
    private const uint Version2NssaLsa = 7;
    private const uint Version3NssaLsa = 0x2007;

    public static OspfAreaTables Empty { get; } = new([], [], []);

    /// <summary>Reads the area table and the range tables with one walk.</summary>
    /// <param name="client">The client for the device.</param>
    /// <param name="root">The OID under which the MIB has its objects.</param>
    /// <param name="isVersion3">Whether the MIB is for OSPFv3.</param>
    /// <param name="cancel">Cancels the walk.</param>
    public static async Task<OspfAreaTables> ReadAsync(
        ISnmpClient client,
        Oid root,
        bool isVersion3,
        CancellationToken cancel
    )
    {
        var importAsExtern = isVersion3 ? root.Append(2, 1, 2) : root.Append(2, 1, 3);
        var areaSummary = isVersion3 ? root.Append(2, 1, 8) : root.Append(2, 1, 9);

        // Juniper's copy has the row's status in this column, so there every active range counts as announced.
        var aggregateEffect = isVersion3 ? root.Append(12, 1, 7) : root.Append(14, 1, 6);

        // FRR serves its ranges only in the obsolete ospfAreaRangeTable, which version 3 lacks.
        Oid[] rangeEffect = isVersion3 ? [] : [root.Append(5, 1, 5)];
        Oid[] columns = [importAsExtern, areaSummary, aggregateEffect, .. rangeEffect];
        var walked = await client.WalkAsync(columns, cancel);
        var rowsByColumn = columns.Zip(walked, (column, varBinds) => DecodeRows(column, varBinds, isVersion3)).ToList();

        var stubAreas = rowsByColumn[0].Where(row => row.Value is ImportNoExternal or ImportNssa);
        var areasWithoutSummaries = rowsByColumn[1].Where(row => row.Value == NoAreaSummary);
        var aggregates = rowsByColumn[2].Where(row => row.NextArc is not (Version2NssaLsa or Version3NssaLsa));
        var ranges = aggregates.Concat(rowsByColumn.ElementAtOrDefault(3) ?? []);
        return new OspfAreaTables(
            All: [.. rowsByColumn[0].Select(row => row.Area)],
            DefaultOnly:
            [
                .. stubAreas.Select(row => row.Area).Intersect(areasWithoutSummaries.Select(row => row.Area)),
            ],
            Summarized: [.. ranges.Where(row => row.Value == AdvertiseMatching).Select(row => row.Area).Distinct()]
        );
    }

    /// <summary>Decodes an area id, which is an IPv4 address in version 2 and a number in version 3.</summary>
    public static uint? DecodeAreaId(SnmpValue value)
    {
        if (value.Number is { } number)
        {
            return number is >= int.MinValue and <= uint.MaxValue ? unchecked((uint)number) : null;
        }

        return value.Bytes.Length == IPv4Length ? BinaryPrimitives.ReadUInt32BigEndian(value.Bytes) : null;
    }

    // Every index starts with the area id, as four arcs in version 2 and as one in version 3.
    private static List<AreaRow> DecodeRows(Oid column, IReadOnlyList<VarBind> varBinds, bool isVersion3)
    {
        var idLength = isVersion3 ? 1 : IPv4Length;
        var rows = new List<AreaRow>();
        foreach (var (oid, value) in varBinds)
        {
            var index = oid.Arcs[column.Arcs.Length..];
            if (index.Length < idLength)
            {
                continue;
            }

            var area = 0u;
            foreach (var arc in index[..idLength])
            {
                area = (area << 8) | arc;
            }

            rows.Add(new AreaRow(area, index.Length > idLength ? index[idLength] : null, value.Number));
        }

        return rows;
    }

    /// <summary>One value of a column, with the area id and the arc that follows it in the index.</summary>
    private readonly record struct AreaRow(uint Area, uint? NextArc, long? Value);
}
