namespace Netfloor.Snmp;

/// <summary>
/// An immutable, in-memory copy of the values that one SNMP agent serves. It can be read like a device, with no
/// network.
/// </summary>
public sealed class MibView : ISnmpClient
{
    // The OIDs are sorted, and each value has the same position as its OID.
    private readonly Oid[] _oids;
    private readonly SnmpValue[] _values;

    // A view from With shares the arrays, and overrides one value. A negative position overrides nothing.
    private readonly int _overriddenPosition = -1;
    private readonly SnmpValue _overridingValue;

    /// <param name="entries">The values, in any order. If an OID is repeated, its first value is kept.</param>
    public MibView(IEnumerable<VarBind> entries)
    {
        var sorted = entries.DistinctBy(entry => entry.Oid).OrderBy(entry => entry.Oid, Oid.Order).ToArray();
        _oids = Array.ConvertAll(sorted, entry => entry.Oid);
        _values = Array.ConvertAll(sorted, entry => entry.Value);
    }

    private MibView(MibView original, int overriddenPosition, SnmpValue overridingValue)
    {
        _oids = original._oids;
        _values = original._values;
        _overriddenPosition = overriddenPosition;
        _overridingValue = overridingValue;
    }

    /// <summary>All values, in the order of their OIDs.</summary>
    public IEnumerable<VarBind> Entries => Enumerable.Range(0, _oids.Length).Select(GetEntry);

    /// <summary>
    /// Returns the view as it was constructed, but with another value for one of its OIDs. A change from an earlier
    /// call is not kept. Nothing is copied, so this is cheap enough to update a clock at every request.
    /// </summary>
    public MibView With(Oid oid, SnmpValue value) => new(this, Search(oid), value);

    public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        Task.FromResult<IReadOnlyList<SnmpValue>>([.. oids.Select(Get)]);

    public Task<IReadOnlyList<VarBind>> GetNextAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        Task.FromResult<IReadOnlyList<VarBind>>([.. oids.Select(GetNext)]);

    public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    ) => Task.FromResult<IReadOnlyList<IReadOnlyList<VarBind>>>([.. columns.Select(GetSubtree)]);

    internal SnmpValue Get(Oid oid)
    {
        var position = Search(oid);
        return position >= 0 ? GetEntry(position).Value : SnmpValue.Empty(SnmpType.NoSuchObject);
    }

    /// <summary>Returns the first entry after an OID, or the same OID with endOfMibView if there is none.</summary>
    internal VarBind GetNext(Oid oid)
    {
        var position = Search(oid);
        var next = position < 0 ? ~position : position + 1;
        return next < _oids.Length ? GetEntry(next) : new VarBind(oid, SnmpValue.Empty(SnmpType.EndOfMibView));
    }

    /// <summary>Returns the position of an OID or, if it is missing, the complement of the next position.</summary>
    private int Search(Oid oid) => Array.BinarySearch(_oids, oid, Oid.Order);

    private VarBind GetEntry(int position) =>
        new(_oids[position], position == _overriddenPosition ? _overridingValue : _values[position]);

    private List<VarBind> GetSubtree(Oid root)
    {
        var entries = new List<VarBind>();
        var next = GetNext(root);
        while (next.Value.Type != SnmpType.EndOfMibView && next.Oid.IsUnder(root))
        {
            entries.Add(next);
            next = GetNext(next.Oid);
        }

        return entries;
    }
}
