using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>
/// The state of an SNMP walk of several columns at once. It builds each next request, collects the responses, and fails
/// the walk if the agent goes backwards, loops or never ends.
/// </summary>
internal sealed class WalkProgress
{
    private const int MaxMebibytes = 64;
    private const long MaxBytes = MaxMebibytes * 1024 * 1024;

    private readonly SnmpLimits _limits;
    private readonly Column[] _columns;
    private readonly List<Column> _unfinishedColumns;
    private long _receivedBytes;

    public WalkProgress(IReadOnlyList<Oid> roots, SnmpLimits limits)
    {
        _limits = limits;
        _columns = [.. roots.Select(root => new Column(root, limits.AllowNonIncreasingOids))];
        _unfinishedColumns = [.. _columns];
    }

    public bool IsDone => _unfinishedColumns.Count == 0;

    public IReadOnlyList<IReadOnlyList<VarBind>> Result => [.. _columns.Select(column => column.Rows)];

    /// <summary>Builds a GETBULK or GETNEXT for at most <paramref name="size"/> further values.</summary>
    public Pdu CreateNextRequest(int size, bool usesGetBulk)
    {
        var lastOids = _unfinishedColumns.Take(size).Select(column => column.LastOid).ToList();
        if (!usesGetBulk)
        {
            return Pdu.CreateRequest(PduType.GetNext, lastOids);
        }

        return Pdu.CreateRequest(PduType.GetBulk, lastOids) with
        {
            MaxRepetitions = size / lastOids.Count,
        };
    }

    /// <summary>Marks the column at a position in the latest request as finished.</summary>
    public void EndColumn(int position) => _unfinishedColumns.RemoveAt(position);

    /// <summary>Adds the values of a response, which cycle through the columns of the request.</summary>
    /// <remarks>
    /// A response may be short and may stop within a row. Each column goes on from its own last value.
    /// </remarks>
    public void AddResponse(Pdu request, Pdu response)
    {
        var columnCount = request.VarBinds.Count;
        var requestedCount = columnCount * Math.Max(1, request.MaxRepetitions);
        foreach (var (position, varBind) in response.VarBinds.Take(requestedCount).Index())
        {
            var column = _unfinishedColumns[position % columnCount];

            // An endOfMibView repeats the requested OID, so it must be recognised before the order is checked.
            if (column.HasEnded || varBind.Value.Type == SnmpType.EndOfMibView || column.IsPastEnd(varBind.Oid))
            {
                column.HasEnded = true;
                continue;
            }

            column.Add(varBind);
            _receivedBytes += varBind.Value.Bytes.Length + (sizeof(uint) * varBind.Oid.Arcs.Length);
            ThrowIfTooLarge(column);
        }

        _unfinishedColumns.RemoveAll(column => column.HasEnded);
    }

    private void ThrowIfTooLarge(Column column)
    {
        if (_receivedBytes > MaxBytes)
        {
            throw new SnmpException($"the walk of {column.Root} passed the cap of {MaxMebibytes} MiB");
        }

        if (column.Rows.Count > _limits.MaxRows)
        {
            throw new SnmpException($"the walk of {column.Root} passed the cap of {_limits.MaxRows} rows");
        }
    }

    /// <summary>The values that have been received under one of the walked OIDs.</summary>
    private sealed class Column(Oid root, bool allowsNonIncreasingOids)
    {
        // If the order is not checked, only a repeated OID can reveal a loop.
        private readonly HashSet<Oid>? _receivedOids = allowsNonIncreasingOids ? [] : null;

        public Oid Root => root;

        public List<VarBind> Rows { get; } = [];

        public bool HasEnded { get; set; }

        public Oid LastOid => Rows.Count > 0 ? Rows[^1].Oid : root;

        // While the order is checked, an OID before the column is a fault and not its end. Otherwise a table with
        // missing rows would be taken for complete.
        public bool IsPastEnd(Oid oid) =>
            !oid.IsUnder(root) && (_receivedOids is not null || Oid.Order.Compare(oid, root) > 0);

        public void Add(VarBind varBind)
        {
            var oid = varBind.Oid;
            if (_receivedOids is null)
            {
                if (Oid.Order.Compare(oid, LastOid) <= 0)
                {
                    throw new SnmpException(
                        $"the agent's OIDs do not increase at {oid}; "
                            + "if it only sorts badly, set allow_nonincreasing_oids"
                    );
                }
            }
            else if (!_receivedOids.Add(oid))
            {
                throw new SnmpException($"the agent goes round in a loop at {oid}");
            }

            Rows.Add(varBind);
        }
    }
}
