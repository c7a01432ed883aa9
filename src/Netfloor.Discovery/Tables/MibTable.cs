using Netfloor.Snmp;

namespace Netfloor.Discovery.Tables;

/// <summary>One row of a walked table. A column that the row lacks reads as a value that does not exist.</summary>
internal sealed class MibRow(Oid index, uint[] columns)
{
    private readonly SnmpValue[] _cells = new SnmpValue[columns.Length];

    public ReadOnlySpan<uint> Index => index.Arcs;

    /// <summary>The index as the agent gave it, with any part that is not the row's identity.</summary>
    public Oid RawIndex
    {
        get => field ?? index;
        set;
    }

    /// <summary>The index of a table that has one number for it.</summary>
    public int? IntegerIndex => Index is [<= int.MaxValue and var key] ? (int)key : null;

    public SnmpValue this[uint column]
    {
        get => _cells[Array.IndexOf(columns, column)];
        set => _cells[Array.IndexOf(columns, column)] = value;
    }

    public VarBind[] GetVarBinds(Oid entry, params uint[] wanted) =>
        [
            .. wanted
                .Where(column => this[column].Exists)
                .Select(column => new VarBind(entry.Append([column, .. RawIndex.Arcs]), this[column])),
        ];

    public string? GetText(uint column) => DeviceText.DecodeText(this[column]);

    public int? GetNumber(uint column) =>
        this[column].Number is >= 0 and <= int.MaxValue and var number ? (int)number : null;
}

internal static class MibTable
{
    /// <summary>Walks some columns of a table, and joins them into rows.</summary>
    /// <param name="client">The device.</param>
    /// <param name="entry">The OID that the column numbers follow.</param>
    /// <param name="columns">Their numbers.</param>
    /// <param name="cancel">Ends the walk.</param>
    /// <param name="identity">What of an index makes a row, where not all of it does. Of two cells for one row, the later counts.</param>
    public static async Task<IReadOnlyList<MibRow>> WalkTableAsync(
        this ISnmpClient client,
        Oid entry,
        uint[] columns,
        CancellationToken cancel,
        Func<Oid, Oid>? identity = null
    )
    {
        var roots = Array.ConvertAll(columns, column => entry.Append(column));
        var rows = new Dictionary<Oid, MibRow>();
        foreach (var (position, cells) in (await client.WalkAsync(roots, cancel)).Index())
        {
            foreach (var (oid, value) in cells)
            {
                var served = oid.After(roots[position]);
                var index = identity?.Invoke(served) ?? served;
                if (!rows.TryGetValue(index, out var row))
                {
                    rows[index] = row = new MibRow(index, columns);
                }

                row[columns[position]] = value;
                row.RawIndex = served;
            }
        }

        return [.. rows.Values];
    }

    public static Dictionary<int, MibRow> ByIntegerIndex(this IEnumerable<MibRow> rows) =>
        rows.Where(row => row.IntegerIndex is not null).ToDictionary(row => row.IntegerIndex!.Value);
}
