using Netfloor.Analysis.Views;
using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Messages;
using Netfloor.Cluster.Polling;
using Netfloor.Cluster.Scheduling;
using Netfloor.History.Storage;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;
using Netfloor.Snmp;
using Quartz;

namespace Netfloor.Cluster.Leading;

/// <summary>What a judge works with.</summary>
internal sealed record LeaderDependencies(
    CurrentConfig Config,
    DeviceList Devices,
    ServedDevices Served,
    IHistoryStore Store,
    ClusterTables Tables,
    LeaderLock Lock,
    OnDemandPollDispatcher Dispatcher,
    ISchedulerFactory Schedulers,
    JobHealth Health,
    TimeProvider Time,
    ILogger<AnalysisLoop> Log
);

/// <summary>One instance's time as the judge. It starts from the database as a restarted service would, and ends at the first failure.</summary>
/// <remarks>Sightings are removed in the transaction that stores what follows from them and shows it. So each counts once, and nothing is shown that could be lost.</remarks>
internal sealed class LeaderSession : INetworkStateSource, IDisposable
{
    private const int BatchesAtOnce = 100;
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestHandover = TimeSpan.FromMinutes(1);

    private readonly LeaderDependencies _parts;
    private readonly List<Change> _changes = [];
    private readonly TrackedNetwork _network;
    private readonly PollResultProcessor _intake;
    private readonly TopologyPacer _topology;
    private readonly EntryPublisher _publisher;
    private readonly ShardTriggerStore _timetable;
    private readonly ClockStepDetector _clock;
    private readonly AnalysisLoop _analyst;
    private readonly HashSet<string> _unreadable = [];
    private (long Version, ShardPlan Plan)? _configured;
    private ServiceConfig? _analysedFor;

    // What the last judge's report rests on, while that is still the one that is served.
    private LiveFaults? _inherited;
    private DateTimeOffset _analyseAt;
    private long _checkedAt;

    public LeaderSession(LeaderDependencies parts)
    {
        var (time, log) = (parts.Time, parts.Log);
        _parts = parts;
        _clock = new ClockStepDetector(time);
        _timetable = new ShardTriggerStore(parts.Schedulers, time, log);

        // The clients are never used: the pollers have their own.
        _network = new TrackedNetwork(
            parts.Store,
            device => new SnmpClient(device.Target, time),
            time,
            log,
            _changes.AddRange
        );
        _topology = new TopologyPacer(_network, time, log);
        _intake = new PollResultProcessor(_network, Unpack, time);
        var version = 0L;
        var stored = parts.Tables.ReadEntriesAfter(audiences: null, ref version);
        _publisher = new EntryPublisher(
            stored.Where(notice => notice.Key.Kind != PublishedEntryKind.Unknown),
            time.GetUtcNow().UtcTicks,
            time
        );
        foreach (var (name, body) in stored.Where(notice => notice.Key.Kind == PublishedEntryKind.Reading))
        {
            Readable("an earlier judge", () => _intake.RestoreReading(name.Subject, body));
        }

        foreach (var (_, body) in stored.Where(notice => notice.Key.Kind == PublishedEntryKind.ReportHeader))
        {
            Readable("an earlier judge", () => _inherited = MessageSerializer.ReportHeader.Deserialize(body).Faults);
        }

        // After a handover only one poll of each device is missing, and a fault may be waiting to be shown.
        var (devices, isHandover) = (parts.Devices.Devices.Count, _intake.Readings.Count > 0);
        LongestStart = (
            TimeSpan.FromSeconds(3 + (devices / (isHandover ? 400.0 : 50))),
            isHandover ? Second : 10 * Second
        );
        _analyst = new AnalysisLoop(parts.Config, this, parts.Store, parts.Health, time, log);
    }

    public event Action? Changed;

    /// <summary>As it has been stored.</summary>
    public NetworkState State { get; private set; } = NetworkState.Empty;

    public (TimeSpan Polls, TimeSpan Bounds) LongestStart { get; }

    public Report? Report => _analyst.Report;

    private DateTimeOffset Now => _parts.Time.GetUtcNow();

    /// <returns>How long to rest.</returns>
    /// <exception cref="HistoryException">The term is over.</exception>
    public TimeSpan Step()
    {
        var isCheckDue = _parts.Time.GetElapsedTime(_checkedAt) >= Second;
        var hasNews = isCheckDue && _changes.Count == 0 && _network.TakeInImports();
        var (readAt, batches) = (Now, _parts.Tables.ReadEarliestBatches(BatchesAtOnce));
        List<PollResultMessage> sightings = [];
        batches.ForEach(batch =>
            Readable($"instance {batch.Instance}", () =>
                sightings.AddRange(MessageSerializer.PollResults.Deserialize(batch.Body))
            )
        );
        _parts.Devices.AddFollowedDevices([
            .. sightings.Select(sighting => sighting.DeviceKey).Where(key => !_intake.Devices.ContainsKey(key)),
        ]);
        var isConfigured = Configure();
        hasNews |= CheckClock() | isConfigured | sightings.Count > 0 | _topology.IsDue | isCheckDue;
        foreach (var sighting in sightings.OrderBy(sighting => sighting.At))
        {
            Readable("an instance", () => _intake.Process(sighting));
        }

        foreach (
            var job in sightings.GroupBy(sighting => sighting.Outcome is null ? JobHealth.Discovery : JobHealth.Poll)
        )
        {
            _parts.Health.RecordRemoteSuccess(job.Key, job.Max(sighting => sighting.At));
        }

        var isBehind = batches.Count == BatchesAtOnce;
        if (hasNews)
        {
            Conclude(isBehind, isConfigured);
        }

        // Behind a backlog, a fault may wait in any batch that has not been read yet.
        Commit([.. batches.Select(batch => batch.Id)], isCheckDue, judgedUntil: isBehind ? batches[^1].At : readAt);
        Follow();

        // Lets sightings gather, since each conclusion costs a pass over all the links.
        return isBehind ? TimeSpan.Zero : Rest * (1 + (State.Links.Count / 2500));
    }

    public Task CatchUpAsync(CancellationToken cancel) => _analyst.CatchUpAsync(cancel);

    public void Dispose() =>
        _ = _analyst.StopAsync(CancellationToken.None).ContinueWith(_ => _analyst.Dispose(), TaskScheduler.Default);

    private bool Configure()
    {
        var (version, config) = (_parts.Devices.Version, _parts.Devices.Config);
        if (_configured?.Version == version)
        {
            return false;
        }

        var devices = _parts.Devices.Devices;
        _intake.Configure(
            config,
            devices,
            trustsReadings: _configured is null
                && Now - _network.ConfirmedUntil < LongestHandover + config.Schedules.Poll.Interval
        );
        _configured = (version, ShardPlan.Create(devices, config.Schedules));
        _analyseAt = config.Schedules.Analysis.GetNextRunAfter(Now);
        return true;
    }

    private bool CheckClock()
    {
        if (_clock.Step() is not { } step)
        {
            return false;
        }

        _network.StartAnew();
        _timetable.Invalidate();
        _analyseAt = Now;
        _parts.Log.ClockStepped(step.TotalSeconds);
        return true;
    }

    private void Conclude(bool isBehind, bool isConfigured)
    {
        if (!isBehind)
        {
            _network.PauseOverdue();
        }

        // With every commit, since a poll that comes late takes back what had been confirmed.
        _network.Confirm();
        _topology.Step();
        _network.Conclude(_topology.IsBuilding || isBehind);
        _publisher.Publish(_intake, mayHaveLostDevices: isConfigured);
    }

    private void Commit(long[] taken, bool isCheckDue, DateTimeOffset judgedUntil)
    {
        if (Report is { } report && Supersedes(report))
        {
            var isFirst = !_publisher.HasPublishedReport;
            _publisher.Publish(_network.State);
            _publisher.Publish(report);
            if (isCheckDue || isFirst)
            {
                _parts.Health.RecordRemoteSuccess(JobHealth.Poll, _intake.Devices.Count == 0 ? Now : null);
                var successes = ((string[])[JobHealth.Poll, JobHealth.Discovery, JobHealth.Analysis]).ToDictionary(
                    task => task,
                    task => _parts.Health.Statistics[task].LastSuccess
                );
                var own = _parts.Config.Value.Cluster!;
                _publisher.Publish(new LeaderHeartbeat(own.Instance, judgedUntil, successes, own.ConfigDigests));
            }
        }

        _checkedAt = isCheckDue ? _parts.Time.GetTimestamp() : _checkedAt;
        var (notices, withdrawn) = _publisher.TakePendingChanges();
        if (isCheckDue || taken.Length + _changes.Count + notices.Count + withdrawn.Count > 0)
        {
            _parts.Lock.Commit(database =>
            {
                new HistoryWriter(database).Apply(_changes);
                ClusterTables.ApplyLeaderChanges(database, taken, notices, withdrawn);
            });
            _changes.Clear();
        }
    }

    // The last judge's results stand, marked as stale, until these say as much or something more is out.
    private bool Supersedes(Report report)
    {
        var isWorse =
            _inherited is not null
            && _network.State.ToLiveFaults(report.Faults.InMaintenance).GetLossesSince(_inherited).Any();
        _inherited = isWorse || !report.Pairs.Any(pair => pair.IsAwaitingBound) ? null : _inherited;
        return _inherited is null;
    }

    private void Follow()
    {
        var (before, config) = (State, _analysedFor);
        (State, _analysedFor) = (_network.State, _parts.Config.Value);
        _timetable.EnsureStored(_configured!.Value.Plan);
        Ask(_network.ToRead, readsTables: true);
        Ask(_network.ToPoll, readsTables: false);
        if (_analyst.ExecuteTask is null)
        {
            _ = _analyst.StartAsync(CancellationToken.None);
        }

        if (Now >= _analyseAt)
        {
            _analyseAt = _parts.Config.Value.Schedules.Analysis.GetNextRunAfter(Now);
            _analyst.RequestFreshEstimates();
        }
        else if (
            State.Version != before.Version
            || State.IsSettled != before.IsSettled
            || !ReferenceEquals(config, _analysedFor)
        )
        {
            Changed?.Invoke();
        }
    }

    private void Ask(HashSet<TrackedDevice> devices, bool readsTables)
    {
        _parts.Dispatcher.Request(devices.Select(device => device.Probe.Config), readsTables);
        devices.Clear();
    }

    // This instance's own poller may have it unpacked already.
    private VersionedReading Unpack(string key, byte[] packed) =>
        _parts.Served.ByKey.GetValueOrDefault(key)?.Reading is { } own
        && own.Version == VersionedReading.ReadVersion(packed)
            ? own
            : VersionedReading.Deserialize(packed);

    private void Readable(string writer, Action read)
    {
        try
        {
            read();
        }
        catch (InvalidDataException other)
        {
            if (_unreadable.Add(writer))
            {
                _parts.Log.ClusterChanged(LogLevel.Warning, $"what {writer} saw is passed over: {other.Message}");
            }
        }
    }
}
