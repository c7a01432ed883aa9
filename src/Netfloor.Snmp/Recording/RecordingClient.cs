using System.Collections.Concurrent;

namespace Netfloor.Snmp;

/// <summary>Wraps an SNMP client and records every value that it returns, so that a device can be replayed.</summary>
public sealed class RecordingClient(ISnmpClient device) : ISnmpClient
{
    private readonly ConcurrentQueue<VarBind> _recorded = [];

    /// <summary>The values recorded so far. If an OID was read several times, its first value is kept.</summary>
    public MibView Recording => new(_recorded.Where(varBind => varBind.Value.Exists));

    public async Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel)
    {
        var values = await device.GetAsync(oids, cancel);
        Record(oids.Zip(values, (oid, value) => new VarBind(oid, value)));
        return values;
    }

    public async Task<IReadOnlyList<VarBind>> GetNextAsync(IReadOnlyList<Oid> oids, CancellationToken cancel)
    {
        var successors = await device.GetNextAsync(oids, cancel);
        Record(successors);
        return successors;
    }

    public async Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    )
    {
        var walkedColumns = await device.WalkAsync(columns, cancel);
        Record(walkedColumns.SelectMany(column => column));
        return walkedColumns;
    }

    private void Record(IEnumerable<VarBind> varBinds)
    {
        foreach (var varBind in varBinds)
        {
            _recorded.Enqueue(varBind);
        }
    }
}
