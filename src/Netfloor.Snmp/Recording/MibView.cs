namespace Netfloor.Snmp;

/// <summary>What one agent serves, held in memory. Immutable. It can be read like a device, with no network.</summary>
public sealed class MibView : ISnmpClient
{
    private readonly Oid[] _oids;
    private readonly SnmpValue[] _values;
    private readonly (int Index, SnmpValue Value) _changed = (-1, default);

    /// <param name="entries">In any order. Of two with one OID, the first counts.</param>
    public MibView(IEnumerable<VarBind> entries)
    {
        var sorted = entries.DistinctBy(entry => entry.Oid).OrderBy(entry => entry.Oid, Oid.Order).ToArray();
        _oids = Array.ConvertAll(sorted, entry => entry.Oid);
        _values = Array.ConvertAll(sorted, entry => entry.Value);
    }

    private MibView(MibView other, int index, SnmpValue value) =>
        (_oids, _values, _changed) = (other._oids, other._values, (index, value));

    public IEnumerable<VarBind> Entries => _oids.Select((_, index) => At(index));

    /// <summary>The view as it was made, with another value for one of its OIDs. Copies nothing, so that a clock can tick in it.</summary>
    public MibView With(Oid oid, SnmpValue value) => new(this, Array.BinarySearch(_oids, oid, Oid.Order), value);

    public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        Task.FromResult<IReadOnlyList<SnmpValue>>([.. oids.Select(Get)]);

    public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    ) => Task.FromResult<IReadOnlyList<IReadOnlyList<VarBind>>>([.. columns.Select(Under)]);

    internal SnmpValue Get(Oid oid) =>
        Array.BinarySearch(_oids, oid, Oid.Order) is >= 0 and var index
            ? At(index).Value
            : SnmpValue.Empty(SnmpType.NoSuchObject);

    internal VarBind GetNext(Oid oid)
    {
        var index = Array.BinarySearch(_oids, oid, Oid.Order);
        index = index < 0 ? ~index : index + 1;
        return index < _oids.Length ? At(index) : new VarBind(oid, SnmpValue.Empty(SnmpType.EndOfMibView));
    }

    private VarBind At(int index) => new(_oids[index], index == _changed.Index ? _changed.Value : _values[index]);

    private List<VarBind> Under(Oid root)
    {
        var found = new List<VarBind>();
        for (
            var next = GetNext(root);
            next.Value.Type != SnmpType.EndOfMibView && next.Oid.IsUnder(root);
            next = GetNext(next.Oid)
        )
        {
            found.Add(next);
        }

        return found;
    }
}
