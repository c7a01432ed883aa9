using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Messages;
using Netfloor.Cluster.Scheduling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Leading;

/// <summary>One period in which this instance is the leader: it tracks the network and computes the bounds.</summary>
/// <remarks>
/// A session starts from the database, as a restarted service would, and ends at the first database failure. Each
/// step takes poll results from the shared queue and applies them through the <see cref="TrackingDriver"/>.
/// </remarks>
internal sealed class LeaderSession : INetworkStateSource, IDisposable
{
    private const int MaxBatchesPerStep = 100;

    // These are the assumed rates, in devices a second, at which the cluster reads devices in full and polls them.
    private const double FirstReadsPerSecond = 50;
    private const double FirstPollsPerSecond = 400;

    // The pause between steps is one StepPause, and one more for every LinksPerExtraPause links in the network.
    private const int LinksPerExtraPause = 2500;
    private static readonly TimeSpan StepPause = TimeSpan.FromMilliseconds(50);

    // A new leader reuses the stored copies of the devices' SNMP tables, unless the time without a leader exceeded the
    // sum of this gap and one poll interval. In that case every device is read again.
    private static readonly TimeSpan MaxHandoverGap = TimeSpan.FromMinutes(1);

    private readonly LeaderDependencies _dependencies;
    private readonly PollResultProcessor _pollResults;
    private readonly LeaderStorage _storage;
    private readonly TrackingDriver _driver;
    private readonly ShardTriggerStore _triggers;
    private readonly AnalysisLoop _analysis;
    private readonly HashSet<string> _unreadableSources = [];
    private AppliedDeviceList? _appliedDevices;
    private long _analysedConfigVersion;
    private DateTimeOffset _nextAnalysisAt;

    public LeaderSession(LeaderDependencies dependencies)
    {
        var time = dependencies.Time;
        var log = dependencies.Log;
        _dependencies = dependencies;
        _triggers = new ShardTriggerStore(dependencies.Schedulers, time, log);
        _pollResults = new PollResultProcessor(DeserializeReading);

        var storedEntries = ReadStoredEntries();

        // The start time serves as an id that tells this session's reports from those of earlier leaders.
        var leadershipId = time.GetUtcNow().UtcTicks;
        var publisher = new EntryPublisher(storedEntries, leadershipId, time);
        var pollers = new ClusterPollers(publisher, dependencies.Dispatcher);
        _storage = new LeaderStorage(dependencies, publisher, _pollResults, () => Report);
        _driver = new TrackingDriver(dependencies.Store, _storage, pollers, dependencies.Health, time, log);
        _driver.StateChanged += () => Changed?.Invoke();
        _driver.ClockStepDetected += OnClockStep;
        RestoreFrom(storedEntries);

        StartupLimits = GetStartupLimits(dependencies.Devices.Devices.Count, _pollResults.Readings.Count > 0);
        _analysis = new AnalysisLoop(dependencies.Config, this, dependencies.Store, dependencies.Health, time, log);
    }

    public event Action? Changed;

    /// <summary>The latest state that has been committed.</summary>
    public NetworkState State => _driver.State;

    /// <summary>
    /// How long the session's first report may be held back: first for every device to be polled, and then for every
    /// pair to be solved. When a limit passes, the analysis goes on without what is missing, so some lower bounds in
    /// that report may be 0.
    /// </summary>
    public StartupLimits StartupLimits { get; }

    public Report? Report => _analysis.Report;

    private DateTimeOffset Now => _dependencies.Time.GetUtcNow();

    /// <summary>Applies the poll results that are waiting, and commits what follows from them.</summary>
    /// <returns>How long to wait before the next step.</returns>
    /// <exception cref="HistoryException">The database has failed or the lock is lost, so the session ends.</exception>
    public TimeSpan Step()
    {
        var readAt = Now;
        var batches = _dependencies.Tables.ReadEarliestBatches(MaxBatchesPerStep);
        var messages = Deserialize(batches);

        // A message from an unknown device may be about one that its instance found by following neighbours.
        var unknownKeys = messages.Select(message => message.DeviceKey).Where(key => !_pollResults.HasDevice(key));
        _dependencies.Devices.AddFollowedDevices([.. unknownKeys]);
        var shardPlan = ApplyDeviceListIfChanged();
        PostEvents(messages);
        RecordJobSuccesses(messages);

        // The heartbeat tells the instances up to what time the results are current. With a backlog, an unread batch
        // may hold a fault, so that is only the time of the last batch that was read.
        var hasBacklog = batches.Count == MaxBatchesPerStep;
        var evaluatedUntil = hasBacklog ? batches[^1].At : readAt;
        _storage.Consumed = new ConsumedBatches([.. batches.Select(batch => batch.Id)], evaluatedUntil);
        _driver.Step(hasBacklog);

        _triggers.EnsureStored(shardPlan);
        RequestAnalysisIfDue();

        // The pause lets poll results gather, since each step with a change takes a pass over all links.
        return hasBacklog ? TimeSpan.Zero : StepPause * (1 + (State.Links.Count / LinksPerExtraPause));
    }

    public Task CatchUpAsync(CancellationToken cancel) => _analysis.CatchUpAsync(cancel);

    /// <summary>Stops the analysis without waiting for it, so that the instance can try for the lock again.</summary>
    public void Dispose() =>
        _ = _analysis.StopAsync(CancellationToken.None).ContinueWith(_ => _analysis.Dispose(), TaskScheduler.Default);

    // A cluster's first leader must wait until every device has been read in full. A leader that takes over inherits
    // those readings and needs only one poll of each device. Its limits are shorter also because a fault that happened
    // between the two leaders is not shown until its first report.
    private static StartupLimits GetStartupLimits(int deviceCount, bool isHandover)
    {
        var devicesPerSecond = isHandover ? FirstPollsPerSecond : FirstReadsPerSecond;
        return new StartupLimits(
            FirstPolls: TimeSpan.FromSeconds(3 + (deviceCount / devicesPerSecond)),
            FirstBounds: TimeSpan.FromSeconds(isHandover ? 1 : 10)
        );
    }

    private List<PublishedEntry> ReadStoredEntries()
    {
        var version = 0L;
        var entries = _dependencies.Tables.ReadEntriesAfter(audiences: null, ref version);
        return entries.FindAll(entry => entry.Key.Kind != PublishedEntryKind.Unknown);
    }

    private void RestoreFrom(List<PublishedEntry> storedEntries)
    {
        const string Source = "an earlier judge";
        foreach (var (key, body) in storedEntries)
        {
            if (key.Kind == PublishedEntryKind.Reading)
            {
                SkipIfUnreadable(Source, () => _pollResults.StoreReading(key.Subject, body));
            }
            else if (key.Kind == PublishedEntryKind.ReportHeader)
            {
                SkipIfUnreadable(Source, () => RestoreFaults(body));
            }
        }

        void RestoreFaults(byte[] body) =>
            _storage.InheritedFaults = MessageSerializer.ReportHeader.Deserialize(body).Faults;
    }

    private List<PollResultMessage> Deserialize(List<QueuedBatch> batches)
    {
        var messages = new List<PollResultMessage>();
        foreach (var batch in batches)
        {
            SkipIfUnreadable($"instance {batch.Instance}", () =>
                messages.AddRange(MessageSerializer.PollResults.Deserialize(batch.Body))
            );
        }

        return messages;
    }

    /// <returns>The division of the current devices into shards.</returns>
    private ShardPlan ApplyDeviceListIfChanged()
    {
        var deviceList = _dependencies.Devices;
        var version = deviceList.Version;
        if (_appliedDevices?.Version == version)
        {
            return _appliedDevices.ShardPlan;
        }

        var config = deviceList.Config;
        var devices = deviceList.Devices;
        var areReadingsRecent =
            _appliedDevices is null && Now - State.ConfirmedUntil < MaxHandoverGap + config.Schedules.Poll.Interval;
        _driver.PostConfig(config, devices, new SharedReadings(_pollResults.UseDevices(devices), areReadingsRecent));
        _nextAnalysisAt = config.Schedules.Analysis.GetNextRunAfter(Now);
        _appliedDevices = new AppliedDeviceList(version, ShardPlan.Create(devices, config.Schedules));
        return _appliedDevices.ShardPlan;
    }

    private void PostEvents(List<PollResultMessage> messages)
    {
        foreach (var message in messages.OrderBy(message => message.At))
        {
            SkipIfUnreadable("an instance", () => PostEvent(message));
        }

        void PostEvent(PollResultMessage message)
        {
            if (_pollResults.ToEvent(message) is { } deviceEvent)
            {
                _driver.Post(deviceEvent);
            }
        }
    }

    private void RecordJobSuccesses(List<PollResultMessage> messages)
    {
        // A message is about either a poll or a reading of a device's tables, which is the discovery job's work. Only a
        // poll has an Outcome.
        var messagesByJob = messages
            .Where(message => !message.IsAborted)
            .GroupBy(message => message.Outcome is null ? JobHealth.Discovery : JobHealth.Poll);
        foreach (var job in messagesByJob)
        {
            _dependencies.Health.RecordRemoteSuccess(job.Key, job.Max(message => message.At));
        }
    }

    // The leader schedules its own analyses, since a clustered Quartz job could run on any instance.
    private void RequestAnalysisIfDue()
    {
        if (_analysis.ExecuteTask is null)
        {
            _ = _analysis.StartAsync(CancellationToken.None);
        }

        var (config, configVersion) = _dependencies.Config.Latest;
        if (Now >= _nextAnalysisAt)
        {
            _nextAnalysisAt = config.Schedules.Analysis.GetNextRunAfter(Now);
            _analysis.RequestFreshEstimates();
        }
        else if (configVersion != _analysedConfigVersion)
        {
            Changed?.Invoke();
        }

        _analysedConfigVersion = configVersion;
    }

    private void OnClockStep()
    {
        _triggers.Invalidate();
        _nextAnalysisAt = Now;
    }

    // Sharing the object with this instance's own poller saves the memory of a second copy of each reading.
    private VersionedReading DeserializeReading(string deviceKey, byte[] serialized)
    {
        var local = _dependencies.Served.ByKey.GetValueOrDefault(deviceKey)?.Reading;
        var isSame = local is not null && local.Version == VersionedReading.ReadVersion(serialized);
        return isSame ? local! : VersionedReading.Deserialize(serialized);
    }

    // A message from another release, or a damaged one, counts as not sent. Each source is logged once.
    private void SkipIfUnreadable(string source, Action read)
    {
        try
        {
            read();
        }
        catch (InvalidDataException unreadable)
        {
            if (_unreadableSources.Add(source))
            {
                var warning = $"a message from {source} is skipped: {unreadable.Message}";
                _dependencies.Log.ClusterChanged(LogLevel.Warning, warning);
            }
        }
    }

    private sealed record AppliedDeviceList(long Version, ShardPlan ShardPlan);
}
