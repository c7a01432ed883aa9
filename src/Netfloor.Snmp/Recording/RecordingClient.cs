using System.Collections.Concurrent;

namespace Netfloor.Snmp;

/// <summary>Passes requests on, and keeps all the answers.</summary>
public sealed class RecordingClient(ISnmpClient device) : ISnmpClient
{
    private readonly ConcurrentQueue<VarBind> _answers = [];

    public MibView Recording => new(_answers.Where(answer => answer.Value.Exists));

    public async Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel)
    {
        var values = await device.GetAsync(oids, cancel);
        Keep(oids.Zip(values, (oid, value) => new VarBind(oid, value)));
        return values;
    }

    public async Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    )
    {
        var walked = await device.WalkAsync(columns, cancel);
        Keep(walked.SelectMany(column => column));
        return walked;
    }

    private void Keep(IEnumerable<VarBind> answers)
    {
        foreach (var answer in answers)
        {
            _answers.Enqueue(answer);
        }
    }
}
