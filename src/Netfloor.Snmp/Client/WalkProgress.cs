using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>How far each column of a walk has come. Guards against agents that loop, repeat or never end.</summary>
internal sealed class WalkProgress
{
    private const long MostBytes = 64 << 20;
    private readonly SnmpLimits _limits;
    private readonly Column[] _columns;
    private readonly List<Column> _open;
    private long _bytes;

    public WalkProgress(IReadOnlyList<Oid> roots, SnmpLimits limits)
    {
        _limits = limits;
        _columns = [.. roots.Select(root => new Column(root, limits.AllowNonIncreasingOids ? [] : null))];
        _open = [.. _columns];
    }

    public bool IsDone => _open.Count == 0;

    public IReadOnlyList<IReadOnlyList<VarBind>> Result => [.. _columns.Select(column => column.Rows)];

    public Pdu CreateNextRequest(int size, bool bulk)
    {
        var from = _open.Take(size).Select(column => column.Last).ToList();
        return bulk
            ? Pdu.CreateRequest(PduType.GetBulk, from) with
            {
                ErrorIndex = size / from.Count,
            }
            : Pdu.CreateRequest(PduType.GetNext, from);
    }

    /// <summary>How SNMP v1 says that a column has run off the end of the MIB.</summary>
    public void EndColumn(int position) => _open.RemoveAt(position);

    /// <summary>A reply may be short and may stop within a row. Each column just goes on from its last value.</summary>
    public void AddResponse(Pdu request, Pdu reply)
    {
        var width = request.VarBinds.Count;
        foreach (var (position, binding) in reply.VarBinds.Take(width * Math.Max(1, request.ErrorIndex)).Index())
        {
            var column = _open[position % width];

            // The end of the view repeats the OID that was asked for, so it is tested before the order.
            column.Ended |= binding.Value.Type == SnmpType.EndOfMibView || HasLeft(column, binding.Oid);
            if (!column.Ended)
            {
                Add(column, binding);
            }
        }

        _open.RemoveAll(column => column.Ended);
    }

    // A step back to before the column is a fault and no end: the table would pass for complete with rows missing.
    private static bool HasLeft(Column column, Oid oid) =>
        !oid.IsUnder(column.Root) && (column.Seen is not null || Oid.Order.Compare(oid, column.Root) > 0);

    private void Add(Column column, VarBind binding)
    {
        if (!(column.Seen?.Add(binding.Oid) ?? Oid.Order.Compare(binding.Oid, column.Last) > 0))
        {
            throw new SnmpException(
                column.Seen is null
                    ? $"the agent's OIDs do not increase at {binding.Oid}; if it only sorts badly, set allow_nonincreasing_oids"
                    : $"the agent goes round in a loop at {binding.Oid}"
            );
        }

        column.Rows.Add(binding);
        _bytes += binding.Value.Bytes.Length + (sizeof(uint) * binding.Oid.Arcs.Length);
        if (column.Rows.Count > _limits.MaxRows || _bytes > MostBytes)
        {
            throw new SnmpException(
                $"the walk of {column.Root} passed the cap of {(_bytes > MostBytes ? $"{MostBytes >> 20} MiB" : $"{_limits.MaxRows} rows")}"
            );
        }
    }

    private sealed record Column(Oid Root, HashSet<Oid>? Seen)
    {
        public List<VarBind> Rows { get; } = [];

        public bool Ended { get; set; }

        public Oid Last => Rows.Count > 0 ? Rows[^1].Oid : Root;
    }
}
