using System.Collections.Concurrent;
using Netfloor.Cluster.Coordination;

namespace Netfloor.Cluster.Polling;

/// <summary>Polls what it is handed, and writes what it sees. While the database is away nothing is handed out, so it keeps the shards that it had last.</summary>
internal sealed class ShardPoller(
    DeviceList devices,
    ServedDevices served,
    PollResultOutbox outbox,
    ClusterTables tables,
    ClusterMembership roster,
    JobHealth health,
    TimeProvider time
) : BlockingLoopService(time)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly TimeProvider _time = time;
    private readonly ConcurrentDictionary<Shard, long> _polledAt = [];
    private long _reachedAt = time.GetTimestamp();
    private long _filesReadAt;
    private volatile bool _hasFailed;

    private TimeSpan PollInterval => devices.Config.Schedules.Poll.Interval;

    /// <summary>Starts a shard's round, and does not wait for it.</summary>
    public void Start(Shard shard, bool readsTables)
    {
        if (!readsTables)
        {
            _polledAt[shard] = _time.GetTimestamp();
        }

        _ = health.RunAsync(readsTables ? JobHealth.Discovery : JobHealth.Poll, () => RunAsync(shard, readsTables));
    }

    /// <summary>Asks some devices out of turn.</summary>
    public void Start(IEnumerable<string> keys, bool readsTables)
    {
        try
        {
            // The judge may be asking because it has just changed what is watched.
            if (!_hasFailed)
            {
                served.Refresh();
            }
        }
        catch (HistoryException)
        {
            _hasFailed = true;
        }

        foreach (var device in keys.Select(served.ByKey.GetValueOrDefault).OfType<ServedDevice>())
        {
            (readsTables ? (Action)device.Session.ReadSoon : device.Session.PollSoon)();
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var link = stoppingToken.Register(served.Stop);

        // On a timer, since a step can wait long for a server that does not answer.
        using var standIn = _time.CreateTimer(_ => PollWhileAway(), null, Interval, Interval);
        await base.ExecuteAsync(stoppingToken);
    }

    protected override TimeSpan RunIteration()
    {
        if (_time.GetElapsedTime(_filesReadAt) >= PollInterval)
        {
            _filesReadAt = _time.GetTimestamp();
            devices.ReloadChangedFiles();
        }

        try
        {
            Flush();
            served.Refresh();
            (_hasFailed, _reachedAt) = (false, _time.GetTimestamp());
        }
        catch (HistoryException)
        {
            // The roster says so.
            _hasFailed = true;
        }

        return Interval;
    }

    protected override void OnStopped() => Flush();

    // Nothing is written to a database that the roster has refused, or has not set the clock by since it came back.
    private void Flush() =>
        outbox.Flush(batches =>
            tables.InsertBatches(
                roster.DatabaseFailure is { } cause
                    ? throw new HistoryException(cause)
                    : devices.Config.Cluster!.Instance,
                batches
            )
        );

    private void PollWhileAway()
    {
        var away = _time.GetElapsedTime(_reachedAt);
        foreach (var (shard, at) in _polledAt.Where(_ => _hasFailed || away > LongestWait))
        {
            var age = _time.GetElapsedTime(at);
            if (
                age >= PollInterval
                && age <= away + (1.25 * PollInterval)
                && _polledAt.TryUpdate(shard, _time.GetTimestamp(), at)
            )
            {
                _ = RunAsync(shard, readsTables: false);
            }
        }
    }

    // A poll would read a device that has no tables yet. But the judge has just asked some instance to, and thousands take a while.
    private bool IsBeingRead(ServedDevice device) =>
        device.Reading is null
        && _time.GetElapsedTime(device.CreatedTimestamp).TotalSeconds < served.ByKey.Count / 40.0;

    private Task RunAsync(Shard shard, bool readsTables) =>
        PollRound.RunAsync(
            served.ByKey.Values.Where(device =>
                device.ShardHash % shard.Count == shard.Index && device.Session.Probe.Config.PollerGroup == shard.Group
            ),
            device =>
                readsTables ? device.Session.ReadAsync()
                : IsBeingRead(device) ? Task.CompletedTask
                : device.Session.PollAsync(),
            _time,
            served.Stopping
        );
}
