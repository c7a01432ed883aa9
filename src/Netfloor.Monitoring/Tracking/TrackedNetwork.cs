using Microsoft.Extensions.Logging;
using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Routing;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking.Evidence;
using Netfloor.Monitoring.Tracking.Forwarding;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The state machine that turns polls and table readings into link states and history records.</summary>
/// <remarks>
/// All input goes through <see cref="Apply"/>. It has no thread, clock, socket or database, and its only side effect
/// is logging: everything else that it needs done is in its result, which <see cref="TrackingDriver"/> carries out.
/// It serves one caller at a time. Each <see cref="TrackedDevice"/> is one <i>entry</i> of the device list, and two
/// entries may turn out to be the same real device, of which one is then marked as a duplicate. A device's <i>watch
/// list</i> names the ports to poll on it. The state is <i>settled</i> once start-up is over: every device has been
/// tried, and every link found has been polled.
/// </remarks>
internal sealed class TrackedNetwork
{
    private readonly ILogger _log;
    private readonly ObservationLog _observations;
    private readonly PolledDevices _devices;
    private readonly PollRecorder _polls;
    private readonly LinkInventory _inventory;
    private readonly LinkLifecycle _lifecycle;
    private readonly TopologyMerger _merger;
    private readonly RoutingEvidence _evidence;
    private readonly NetworkStateBuilder _stateBuilder;
    private readonly ForwardingCheck _forwarding;
    private readonly TopologySchedule _topologySchedule = new();

    // These collect the requests of one step.
    private readonly HashSet<TrackedDevice> _devicesToPoll = [];
    private readonly HashSet<TrackedDevice> _devicesToRead = [];

    private NetworkState _state = NetworkState.Empty;
    private IReadOnlyList<PollingInstruction> _instructions = [];
    private IReadOnlySet<string> _protocols = DiscoveryProtocols.All;
    private bool _lastTopologyAwaitedDevices;

    // This is the inventory's change count for which the watch lists were made, or null if they must be made again.
    private long? _watchListsMadeFor;

    public TrackedNetwork(TrackingStart start, DateTimeOffset now, ILogger log)
    {
        now = TimeMath.TruncateToMilliseconds(now);
        _log = log;
        _observations = new ObservationLog(start.Evaluator, start.ConfirmedUntil, now);
        _stateBuilder = new NetworkStateBuilder(start.Evaluator, log);
        _stateBuilder.OutageCounters.UseStoredTotals(start.OutageCounts);
        _inventory = new LinkInventory(start.Topology.Links, _observations, log, now);
        _lifecycle = new LinkLifecycle(_inventory, _observations);
        _merger = new TopologyMerger(_inventory, _lifecycle, _observations, log);
        _evidence = new RoutingEvidence(_observations, _inventory, log);
        _devices = new PolledDevices(start.Topology.DeviceNames, _observations, log);
        _polls = new PollRecorder(_devices, _observations);
        _forwarding = new ForwardingCheck(_observations, _devicesToPoll, _devicesToRead, log);
    }

    /// <summary>Applies events in their order, and returns the new state with the work that it requests.</summary>
    /// <param name="events">What has happened since the last call. The list may be empty.</param>
    /// <param name="now">The time, which must have been read after the last of the events happened.</param>
    /// <param name="hasBacklog">Whether more polls wait to be applied, so that no device counts as overdue.</param>
    public TrackingResult Apply(IReadOnlyList<TrackingEvent> events, DateTimeOffset now, bool hasBacklog)
    {
        now = TimeMath.TruncateToMilliseconds(now);
        var mustRebuildState = false;
        foreach (var trackingEvent in events)
        {
            mustRebuildState |= Handle(trackingEvent, now);
        }

        // Rebuilding the state takes a pass over all links, which most polls do not justify.
        var hasOutput = _observations.HasChanges || _devicesToPoll.Count > 0 || _devicesToRead.Count > 0;
        if (!mustRebuildState && !hasOutput && !_topologySchedule.IsDue(now))
        {
            return new TrackingResult(_state, _instructions);
        }

        if (!hasBacklog)
        {
            _polls.PauseOverdueDevices(now);
        }

        // The history stores the time up to which every reachable device has been polled. A poll that arrives late can
        // move that time back, so the time is worked out again with every batch of changes.
        if (events.Any(trackingEvent => trackingEvent is TimerElapsed or RemotePollReceived))
        {
            _polls.ConfirmCoverage();
        }

        var topologyToBuild = StartTopologyIfDue(now);
        RebuildState(now, hasBacklog);
        UpdateInstructions();
        return new TrackingResult(_state, _instructions)
        {
            IsStateRebuilt = true,
            Changes = _observations.TakeChanges(),
            DevicesToPoll = TakeRequests(_devicesToPoll),
            DevicesToRead = TakeRequests(_devicesToRead),
            TopologyToBuild = topologyToBuild,
        };
    }

    /// <summary>Returns the history records that a call of <see cref="Apply"/> had made before it threw.</summary>
    public IReadOnlyList<Change> TakeChangesOfFailedStep() => _observations.TakeChanges();

    /// <returns>Whether the state must be rebuilt even if the event has left nothing to store or request.</returns>
    private bool Handle(TrackingEvent trackingEvent, DateTimeOffset now)
    {
        switch (trackingEvent)
        {
            case DeviceEvent deviceEvent:
                return _devices.Find(deviceEvent.Device) is { } device && Handle(device, deviceEvent, now);
            case ConfigChanged changed:
                OnConfigChanged(changed, now);
                break;
            case PollIntervalChanged changed:
                _polls.PollInterval = changed.Interval;
                break;
            case TopologyBuilt built:
                OnTopologyBuilt(built, now);
                break;
            case ClockStepped:
                _polls.OnClockStep(now);
                _forwarding.OnClockStep();
                _devicesToPoll.UnionWith(_devices.AllEntries);
                break;
            case OutagesImported imported:
                _stateBuilder.OutageCounters.UseStoredTotals(imported.OutageCounts);
                _state = _state with { Version = _state.Version with { Imports = _state.Version.Imports + 1 } };
                break;
            case TimerElapsed:
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(trackingEvent), trackingEvent, "The event is unknown.");
        }

        return true;
    }

    private bool Handle(TrackedDevice device, DeviceEvent deviceEvent, DateTimeOffset now)
    {
        switch (deviceEvent)
        {
            case PollCompleted completed:
                // Most polls change only the duration that is shown, which can wait for the next timer event.
                var previous = device.LastPoll;
                var routesVersion = device.Routes.Version;
                OnPoll(device, completed.Outcome, now);
                return !_state.IsSettled
                    || routesVersion != device.Routes.Version
                    || previous?.IsAnswered != device.Reachable
                    || previous?.Failure != device.LastPoll?.Failure;
            case RemotePollReceived received:
                OnRemotePoll(device, received.Outcome, now);
                break;
            case RemotePollDiscarded:
                _devicesToPoll.Add(device);
                break;
            case AttemptAborted:
                // Nothing is recorded. If this goes on, the device becomes overdue and its state unknown.
                device.WasLastAttemptAborted = true;
                break;
            case TablesRead read:
                OnTablesRead(device, read.Reading, now);
                break;
            case TableReadFailed failed:
                WarnOfFailedRead(device, failed.Cause);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(deviceEvent), deviceEvent, "The event is unknown.");
        }

        return true;
    }

    private void OnConfigChanged(ConfigChanged changed, DateTimeOffset now)
    {
        var config = changed.Config;
        _inventory.Settings = config.Discovery;
        _evidence.UseConfig(config);
        _merger.LinksRetiredInConfig =
        [
            .. config.Network.Links.Where(link => link.IsRetired).Select(link => link.Name),
        ];
        _forwarding.UseConfig(config);
        _polls.UseTimeoutsOf(changed.Devices);
        _devices.Replace(changed.Devices);

        var devicesWithTables = _devices.AllEntries.Where(device => device.Reading is not null).ToList();
        if (!_protocols.SetEquals(config.Discovery.Protocols))
        {
            _protocols = config.Discovery.Protocols;
            _devicesToRead.UnionWith(devicesWithTables);
        }

        // Storing a reading again gives its device a name under the new config. Entries that are duplicates go last, so
        // that a device which is listed twice goes on being tracked through the same entry.
        foreach (var device in devicesWithTables.OrderBy(device => device.IsDuplicate).ToList())
        {
            StoreReading(device, device.Reading!, now);
        }

        _topologySchedule.RequestSoon();
        _watchListsMadeFor = null;
        UpdateWatchLists();
        if (changed.SharedReadings is { } sharedReadings)
        {
            UseSharedReadings(sharedReadings, now);
        }
    }

    private void UseSharedReadings(SharedReadings shared, DateTimeOffset now)
    {
        foreach (var device in _devices.AllEntries.Where(device => device.Reading is null))
        {
            var reading = shared.ByDeviceKey.GetValueOrDefault(device.Config.Key);
            if (reading is not null)
            {
                OnTablesRead(device, reading, now);
            }

            if (reading is null || !shared.AreRecent || !reading.Protocols.SetEquals(_protocols))
            {
                _devicesToRead.Add(device);
            }
        }
    }

    private void OnTablesRead(TrackedDevice device, DeviceReading reading, DateTimeOffset now)
    {
        StoreReading(device, reading, now);
        _topologySchedule.RequestSoon();
        if (device.LastPoll is not { IsAnswered: true, AreTablesOutdated: false })
        {
            _devicesToPoll.Add(device);
        }
    }

    private void WarnOfFailedRead(TrackedDevice device, string cause)
    {
        // If the device fails its polls too, the log already says that it is unreachable.
        if (device.Reachable == true)
        {
            _log.DeviceWarning(device.Name, $"its tables could not be read, so the last reading stands: {cause}");
        }
    }

    private void StoreReading(TrackedDevice device, DeviceReading reading, DateTimeOffset now)
    {
        var nameBefore = device.Name;
        if (_devices.StoreReading(device, reading) is { } formerName)
        {
            _inventory.RenameDevice(formerName, device.Name, now);
        }

        if (device.Name != nameBefore)
        {
            _watchListsMadeFor = null;
        }
    }

    private void OnRemotePoll(TrackedDevice device, PollOutcome outcome, DateTimeOffset now)
    {
        if (outcome.Poll is { } poll)
        {
            // The poll carries the table reading that it used. If the ports in that reading are not the ones stored
            // here, the message that announced the reading was lost, so the reading is taken from the poll.
            if (!poll.Reading.Ports.IsSameAs(device.Reading?.Ports))
            {
                OnTablesRead(device, poll.Reading, now);
            }

            // Watch lists are compared by reference, and a message holds a copy.
            if (WatchLists.AreSame(outcome.WatchedPorts, device.WatchedPorts))
            {
                outcome = outcome with { WatchedPorts = device.WatchedPorts };
            }
        }

        if (!LatePollFilter.IsLate(outcome, device, _observations.Evaluator, now))
        {
            OnPoll(device, outcome, now);
        }

        if (device.HasUnpolledPorts)
        {
            _devicesToPoll.Add(device);
        }
    }

    private void OnPoll(TrackedDevice device, PollOutcome outcome, DateTimeOffset now)
    {
        var isReachableAgain = outcome.Poll is not null && device.Reachable == false;
        if (outcome.Failure != device.LastPoll?.Failure)
        {
            var level = isReachableAgain ? LogLevel.Information : LogLevel.Warning;
            _log.DeviceChanged(level, device.Name, device.Config.Target.Address, outcome.Failure ?? "it answers again");
        }

        if (outcome.Poll?.CompareWithPrevious(device.AgentTimestamps) is { } poll)
        {
            outcome = outcome with { Poll = poll };
            device.AgentTimestamps = poll.Timestamps;
            if (isReachableAgain || poll.Ports.MustReadAgain)
            {
                _devicesToRead.Add(device);
            }

            StoreChangedNeighbors(device, poll.Reading, outcome, now);
        }

        var effects = _polls.Record(device, outcome, now);
        device.Routes.Store(outcome.Poll?.Routes ?? RouteAnswers.None);
        if (effects.FarEndsOfFailedLinks.Count > 0)
        {
            // The other end tells whether a port was shut, and whether its own router is still alive.
            var farEnds = _devices.Distinct.Where(other => effects.FarEndsOfFailedLinks.Contains(other.Name));
            _devicesToPoll.UnionWith(farEnds);
        }

        if (effects.HasLagMembershipChanged)
        {
            _watchListsMadeFor = null;
        }
    }

    // When a poll does not find an expected neighbour or routing peer, it walks the neighbour or routing tables. Its
    // reading may then be newer than the stored one.
    private void StoreChangedNeighbors(
        TrackedDevice device,
        DeviceReading reading,
        PollOutcome outcome,
        DateTimeOffset now
    )
    {
        if (
            device.Reading is not { } previous
            || !reading.Ports.IsSameAs(previous.Ports)
            || NeighborComparer.HaveSameNeighbors(reading, previous)
        )
        {
            return;
        }

        StoreReading(device, reading, now);
        if (
            !_state.IsSettled
            || NeighborComparer.MayShowNewLink(reading, previous, outcome.WatchedPorts)
            || _evidence.HasLinkWithSeveralProtocols(device.Name)
        )
        {
            _topologySchedule.RequestSoon();
        }
        else
        {
            _topologySchedule.RequestEventually();
        }
    }

    private TopologyInput? StartTopologyIfDue(DateTimeOffset now)
    {
        if (!_topologySchedule.IsDue(now))
        {
            return null;
        }

        _topologySchedule.OnBuildStarted();
        _lastTopologyAwaitedDevices = _devices.Distinct.Any(device => device.IsUntried);
        return TopologyInput.Create(_devices.Distinct, _inventory, _lastTopologyAwaitedDevices);
    }

    private void OnTopologyBuilt(TopologyBuilt built, DateTimeOffset now)
    {
        _topologySchedule.OnBuildEnded(built.FinishedAt, built.Duration);
        if (built.Topology is null)
        {
            return;
        }

        var devicesWithNewCables = _merger.Merge(built.Topology, built.Input.Devices, now);
        _evidence.UseTopology(built.Topology, built.Input);

        // A cable that appears after start-up may be on a port that was created, put in a LAG or given an adjacency
        // after its device was read.
        if (_state.IsSettled)
        {
            _devicesToRead.UnionWith(_devices.Distinct.Where(device => devicesWithNewCables.Contains(device.Name)));
        }
    }

    private void RebuildState(DateTimeOffset now, bool hasBacklog)
    {
        var devicesByName = _devices.Distinct.ToDictionary(device => device.Name);
        if (_lastTopologyAwaitedDevices && !devicesByName.Values.Any(device => device.IsUntried))
        {
            _topologySchedule.RequestSoon();
        }

        _lifecycle.Review(devicesByName.ContainsKey, now);
        ReviewEvidence(devicesByName, now);
        UpdateWatchLists();

        var isSettled =
            _state.IsSettled
            || (
                !hasBacklog
                && !_topologySchedule.IsPending
                && !_evidence.IsAwaitingLookups
                && !devicesByName.Values.Any(device => device.IsPollAwaited)
            );
        _state = _stateBuilder.BuildNext(_state, devicesByName, _inventory) with
        {
            IsSettled = isSettled,
            UnroutedCables = _merger.UnroutedCables,
            ConfirmedUntil = _observations.ConfirmedUntil,
        };

        // The check needs the new state, and may itself change the conditions in it.
        if (_forwarding.Run(_state, devicesByName, _polls.PollInterval, now))
        {
            _state = _stateBuilder.BuildNext(_state, devicesByName, _inventory) with
            {
                Forwarding = _forwarding.Results,
            };
        }
    }

    private void ReviewEvidence(Dictionary<string, TrackedDevice> devicesByName, DateTimeOffset now)
    {
        var watchedPeers = _evidence.WatchedPeers;
        var requests = _evidence.Review(devicesByName, _state.IsSettled, now);
        _devicesToPoll.UnionWith(FindDevices(requests.DevicesToPoll));
        _devicesToRead.UnionWith(FindDevices(requests.DevicesToRead));
        if (!ReferenceEquals(watchedPeers, _evidence.WatchedPeers))
        {
            _watchListsMadeFor = null;
        }

        IEnumerable<TrackedDevice> FindDevices(IEnumerable<string> names) =>
            names.Select(devicesByName.GetValueOrDefault).OfType<TrackedDevice>();
    }

    private void UpdateWatchLists()
    {
        if (_watchListsMadeFor == _inventory.ChangeCount)
        {
            return;
        }

        _watchListsMadeFor = _inventory.ChangeCount;
        var returningEnds = _inventory.ReturningLinks.SelectMany(link => link.Ends).ToLookup(end => end.Device);
        foreach (var device in _devices.AllEntries)
        {
            var watchedPorts = device.IsDuplicate
                ? []
                : WatchLists.Create(
                    device.Name,
                    _observations.Evaluator,
                    returningEnds[device.Name],
                    _evidence.WatchedPeers[device.Name]
                );
            if (!WatchLists.AreSame(watchedPorts, device.WatchedPorts))
            {
                device.WatchedPorts = watchedPorts;
            }
        }

        _devicesToPoll.UnionWith(_devices.Distinct.Where(device => device.HasUnpolledPorts));
    }

    private void UpdateInstructions()
    {
        var instructions = _devices.AllEntries.Select(device => new PollingInstruction(
            device.Config,
            device.Name,
            device.WatchedPorts,
            _protocols,
            device.Routes.Queries
        ));
        var areUnchanged =
            _instructions.Count == _devices.AllEntries.Count
            && instructions.Zip(_instructions).All(both => both.First.IsSameAs(both.Second));
        if (!areUnchanged)
        {
            _instructions = [.. instructions];
        }
    }

    private List<DeviceConfig> TakeRequests(HashSet<TrackedDevice> requested)
    {
        // A later event of the same step may have removed a device.
        List<DeviceConfig> configs =
        [
            .. requested.Where(device => _devices.Find(device.Config) == device).Select(device => device.Config),
        ];
        requested.Clear();
        return configs;
    }
}
