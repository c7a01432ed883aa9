using System.Collections.Concurrent;
using Netfloor.Cluster.Coordination;

namespace Netfloor.Cluster.Polling;

/// <summary>
/// Polls the shards and devices that are handed to this instance. Its loop writes the results to the database, and
/// fetches what the leader has published about the devices.
/// </summary>
/// <remarks>
/// Quartz hands out nothing while the database is unreachable. The poller then goes on polling the shards that it had
/// in the last round, and the results wait in the <see cref="PollResultOutbox"/>.
/// </remarks>
internal sealed class ShardPoller(
    DeviceList devices,
    ServedDevices served,
    PollResultOutbox outbox,
    ClusterTables tables,
    ClusterMembership membership,
    JobHealth health,
    TimeProvider time
) : BlockingLoopService(time)
{
    // A shard was part of the last round if it was polled within this many poll intervals before the outage.
    private const double LastRoundInIntervals = 1.25;

    // The assumed pace at which the cluster reads devices for the first time.
    private const double FirstReadsPerSecond = 40;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    // A database that has not answered for this long counts as unreachable, even if no statement has failed yet.
    private static readonly TimeSpan MaxDatabaseSilence = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<Shard, long> _lastPollTimestamps = [];
    private long _databaseReachedTimestamp = time.GetTimestamp();
    private long _filesCheckedTimestamp;
    private volatile bool _hasDatabaseFailed;

    private TimeSpan PollInterval => devices.Config.Schedules.Poll.Interval;

    /// <summary>Starts to poll a shard's devices, or to read their tables, and does not wait for that.</summary>
    public void Start(Shard shard, bool readsTables)
    {
        if (!readsTables)
        {
            _lastPollTimestamps[shard] = Time.GetTimestamp();
        }

        var job = readsTables ? JobHealth.Discovery : JobHealth.Poll;
        _ = health.RunAsync(job, () => RunRoundAsync(shard, readsTables));
    }

    /// <summary>Requests an extra poll of some devices, or an extra reading of their tables.</summary>
    public void Start(IEnumerable<string> deviceKeys, bool readsTables)
    {
        try
        {
            // The leader may be asking because it has just changed the watched ports.
            if (!_hasDatabaseFailed)
            {
                served.Refresh();
            }
        }
        catch (HistoryException)
        {
            _hasDatabaseFailed = true;
        }

        foreach (var device in served.FindByKeys(deviceKeys))
        {
            if (readsTables)
            {
                device.Session.ReadSoon();
            }
            else
            {
                device.Session.PollSoon();
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stopRegistration = stoppingToken.Register(served.Stop);

        // This runs on a timer, because the loop can block for long on a server that does not answer.
        using var fallbackTimer = Time.CreateTimer(_ => PollIfDatabaseIsUnreachable(), state: null, Interval, Interval);
        await base.ExecuteAsync(stoppingToken);
    }

    protected override TimeSpan RunIteration()
    {
        if (Time.GetElapsedTime(_filesCheckedTimestamp) >= PollInterval)
        {
            _filesCheckedTimestamp = Time.GetTimestamp();
            devices.ReloadChangedFiles();
        }

        try
        {
            outbox.Flush(WriteBatches);
            served.Refresh();
            _hasDatabaseFailed = false;
            _databaseReachedTimestamp = Time.GetTimestamp();
        }
        catch (HistoryException)
        {
            // ClusterMembership reports the outage.
            _hasDatabaseFailed = true;
        }

        return Interval;
    }

    protected override void OnStopped() => outbox.Flush(WriteBatches);

    private void WriteBatches(IReadOnlyList<PollResultBatch> batches)
    {
        // After an outage, nothing is written until a check-in has accepted the database's format and set the clock.
        if (membership.DatabaseFailure is { } cause)
        {
            throw new HistoryException(cause);
        }

        tables.InsertBatches(devices.Config.Cluster!.Instance, batches);
    }

    private void PollIfDatabaseIsUnreachable()
    {
        var timeSinceReached = Time.GetElapsedTime(_databaseReachedTimestamp);
        if (!_hasDatabaseFailed && timeSinceReached <= MaxDatabaseSilence)
        {
            return;
        }

        foreach (var (shard, lastPollTimestamp) in _lastPollTimestamps)
        {
            var timeSincePoll = Time.GetElapsedTime(lastPollTimestamp);
            var isDue = timeSincePoll >= PollInterval;
            var wasInLastRound = timeSincePoll <= timeSinceReached + (LastRoundInIntervals * PollInterval);

            // Timer callbacks can overlap, and the compare-and-swap lets only one of them start the round.
            if (isDue && wasInLastRound && _lastPollTimestamps.TryUpdate(shard, Time.GetTimestamp(), lastPollTimestamp))
            {
                _ = RunFallbackRoundAsync(shard);
            }
        }
    }

    // This bypasses JobHealth, since a round whose results cannot be stored is not a success of the poll job.
    private async Task RunFallbackRoundAsync(Shard shard)
    {
        try
        {
            await RunRoundAsync(shard, readsTables: false);
        }
        catch (OperationCanceledException) when (served.Stopping.IsCancellationRequested)
        {
            // The instance is stopping.
        }
        catch (Exception exception)
        {
            health.ReportUnexpectedError(JobHealth.Poll, "a round of polls", exception);
        }
    }

    private Task RunRoundAsync(Shard shard, bool readsTables)
    {
        var shardDevices = served.ByKey.Values.Where(device =>
            shard.Contains(device.Session.Probe.Config.PollerGroup, device.ShardHash)
        );
        return PollRound.RunAsync(
            shardDevices,
            device => readsTables ? device.Session.ReadAsync() : PollAsync(device),
            Time,
            served.Stopping
        );
    }

    // Polling a device that has no reading would read its tables. But the leader has just asked some instance to do
    // that, and with thousands of devices it takes a while, so a new device is left alone for that long.
    private Task PollAsync(ServedDevice device)
    {
        var isAwaitingFirstReading =
            device.Reading is null
            && Time.GetElapsedTime(device.CreatedTimestamp).TotalSeconds < served.ByKey.Count / FirstReadsPerSecond;
        return isAwaitingFirstReading ? Task.CompletedTask : device.Session.PollAsync();
    }
}
