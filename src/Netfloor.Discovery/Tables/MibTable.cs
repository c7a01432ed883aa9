using Netfloor.Snmp;

namespace Netfloor.Discovery.Tables;

/// <summary>Reads SNMP tables as rows.</summary>
internal static class MibTable
{
    /// <summary>Walks some columns of a table, and joins their values into rows by index.</summary>
    /// <param name="client">The client for the device.</param>
    /// <param name="entry">The OID of the table's entry, which the column numbers follow.</param>
    /// <param name="columns">The numbers of the columns to walk.</param>
    /// <param name="cancel">Cancels the walk.</param>
    /// <param name="normalizeIndex">
    /// Removes any part of an index that does not identify the row. If two values then fall in the same row and
    /// column, the later one is kept.
    /// </param>
    public static async Task<IReadOnlyList<MibRow>> WalkTableAsync(
        this ISnmpClient client,
        Oid entry,
        uint[] columns,
        CancellationToken cancel,
        Func<Oid, Oid>? normalizeIndex = null
    )
    {
        var columnOids = Array.ConvertAll(columns, column => entry.Append(column));
        var walkedColumns = await client.WalkAsync(columnOids, cancel);
        var rows = new Dictionary<Oid, MibRow>();
        foreach (var (position, varBinds) in walkedColumns.Index())
        {
            foreach (var (oid, value) in varBinds)
            {
                var rawIndex = oid.After(columnOids[position]);
                var index = normalizeIndex?.Invoke(rawIndex) ?? rawIndex;
                if (!rows.TryGetValue(index, out var row))
                {
                    row = new MibRow(index, columns);
                    rows[index] = row;
                }

                row[columns[position]] = value;
                row.RawIndex = rawIndex;
            }
        }

        return [.. rows.Values];
    }

    /// <summary>Walks a table whose index is one integer. Rows with any other index are left out.</summary>
    public static async Task<Dictionary<int, MibRow>> WalkIntegerIndexedTableAsync(
        this ISnmpClient client,
        Oid entry,
        uint[] columns,
        CancellationToken cancel
    )
    {
        var rows = await client.WalkTableAsync(entry, columns, cancel);
        return rows.Where(row => row.IntegerIndex is not null).ToDictionary(row => row.IntegerIndex!.Value);
    }
}
