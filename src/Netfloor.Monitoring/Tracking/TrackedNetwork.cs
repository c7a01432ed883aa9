using Microsoft.Extensions.Logging;
using Netfloor.Discovery.Reading;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The devices to build a topology from, as they stood at one moment. It can be built on any thread.</summary>
internal sealed record TopologyInput(
    Dictionary<string, Device> Devices,
    PortRules Rules,
    IReadOnlyList<KnownCable> Known,
    bool AwaitsDevices
)
{
    public Topology Build() => TopologyBuilder.Rebuild([.. Devices.Values], Rules, Known, AwaitsDevices);
}

/// <summary>Takes readings and polls, and gives states. It has no thread, timer or socket, and serves one caller at a time.</summary>
internal sealed class TrackedNetwork
{
    private const int MostUnrouted = 100;

    private readonly IHistoryStore _store;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly ObservationLog _observations;
    private readonly PolledDevices _devices;
    private readonly LinkInventory _inventory;
    private readonly NetworkStateBuilder _states;
    private IReadOnlyList<string> _retiredByHand = [];
    private TimeSpan _longestGap;
    private DateTimeOffset _clockSetAt;
    private long? _wiredFor;
    private bool _awaitsDevices;
    private List<ExcludedLink> _unrouted = [];

    /// <param name="store">The history.</param>
    /// <param name="connect">Gives the way to a device.</param>
    /// <param name="time">The clock.</param>
    /// <param name="log">The service's.</param>
    /// <param name="write">Takes the changes in place of the store. The caller must store them before it shows the state.</param>
    public TrackedNetwork(
        IHistoryStore store,
        Func<DeviceConfig, ISnmpClient> connect,
        TimeProvider time,
        ILogger log,
        Action<IReadOnlyCollection<Change>>? write = null
    )
    {
        _store = store;
        _time = time;
        _log = log;
        var (counts, stored) = (store.StartRun().OutageCounts, store.ReadTopology());
        _observations = new ObservationLog(store, new Journal(write ?? store.Apply), Now);
        _states = new NetworkStateBuilder(Judgement, log);
        _states.Counters.Use(counts);
        _inventory = new LinkInventory(stored.Links, _observations, log, Now);
        _devices = new PolledDevices(
            stored.DeviceNames,
            config => new DeviceProbe(config, connect(config), time),
            _observations,
            log
        );
    }

    public NetworkState State { get; private set; } = NetworkState.Empty;

    public IReadOnlyCollection<TrackedDevice> Devices => _devices.All;

    /// <summary>The devices that should be polled out of turn. The caller empties it, as it does the next.</summary>
    public HashSet<TrackedDevice> ToPoll { get; } = [];

    public HashSet<TrackedDevice> ToRead { get; } = [];

    public bool WantsTopology { get; private set; }

    /// <summary>All that it wants one for is that links have lost or regained the neighbours that they had, which their states show already.</summary>
    public bool CanTopologyWait { get; private set; }

    /// <summary>Whether anything waits to be stored, or any device to be asked.</summary>
    public bool HasNews => _observations.Journal.Waiting + ToPoll.Count + ToRead.Count > 0;

    public DateTimeOffset ConfirmedUntil => _observations.ConfirmedUntil;

    public LinkStateEvaluator Judgement => _observations.Judgement;

    private DateTimeOffset Now => TimeMath.TruncateToMilliseconds(_time.GetUtcNow());

    public void Configure(ServiceConfig config, IReadOnlyList<DeviceConfig> devices)
    {
        // A poll may be late by its own retries, or by a whole turn if the one before it ran long.
        var longestPoll = devices
            .Select(device => device.Target.Limits.Timeout * (device.Target.Limits.Retries + 2))
            .DefaultIfEmpty()
            .Max();
        _longestGap = (2.5 * config.Schedules.Poll.Interval) + longestPoll;
        _inventory.Settings = config.Discovery;
        _retiredByHand = [.. config.Network.Links.Where(link => link.IsRetired).Select(link => link.Name)];
        _devices.Set(devices);
        foreach (
            var device in _devices.All.Where(device => !device.Probe.Protocols.SetEquals(config.Discovery.Protocols))
        )
        {
            device.Probe.Protocols = config.Discovery.Protocols;
            ToRead.UnionWith(device.Reading is null ? [] : [device]);
        }

        foreach (
            var device in _devices
                .All.Where(device => device.Reading is not null)
                .OrderBy(device => device.IsTwin)
                .ToList()
        )
        {
            Learn(device, device.Reading!);
        }

        (WantsTopology, CanTopologyWait, _wiredFor) = (true, false, null);
        Rewire();
    }

    public void Take(TrackedDevice device, DeviceReading reading)
    {
        if (_devices.Has(device))
        {
            Learn(device, reading);
            if (device.Outcome is not { IsAnswered: true, MustReadAgain: false })
            {
                ToPoll.Add(device);
            }
        }
    }

    public void Take(TrackedDevice device, PollOutcome outcome)
    {
        if (!_devices.Has(device))
        {
            return;
        }

        outcome = outcome with { Poll = outcome.Poll?.CompareWithPrevious(device.Clocks) };
        device.Clocks = outcome.Poll?.Timestamps ?? device.Clocks;
        var isBack = outcome.Poll is not null && device.Reachable == false;
        if (outcome.Failure != device.Outcome?.Failure)
        {
            _log.DeviceChanged(
                isBack ? LogLevel.Information : LogLevel.Warning,
                device.Name,
                device.Probe.Config.Target.Address,
                outcome.Failure ?? "it answers again"
            );
        }

        if (isBack || outcome.Poll is { Ports.MustReadAgain: true })
        {
            ToRead.Add(device);
        }

        if (
            outcome.Poll?.Reading is { } walked
            && device.Reading is not null
            && walked.Ports.IsSameAs(device.Reading.Ports)
            && !HaveSameNeighbors(walked, device.Reading)
        )
        {
            var canWait =
                State.IsSettled
                && (CanTopologyWait || !WantsTopology)
                && ShowsNothingNew(walked, device.Reading, outcome.WatchedPorts);
            Learn(device, walked);
            CanTopologyWait = canWait;
        }

        // A poll that was under way when the clock was set is dated by the old clock.
        var at = TimeMath.Earlier(
            TimeMath.Later(
                TimeMath.TruncateToMilliseconds(outcome.Poll?.Ports.At ?? outcome.FailedAt ?? Now),
                _clockSetAt
            ),
            Now
        );
        if (at - device.PolledAt > _longestGap)
        {
            _devices.Pause(device);
        }

        if (!device.IsTwin)
        {
            Observe(device, outcome, at);
        }

        device.Outcome = LastPoll.Of(outcome);
        device.PolledAt = at;
        device.AnsweredAt = outcome.Poll is null
            ? device.AnsweredAt
            : TimeMath.Later(TimeMath.TruncateToMilliseconds(at - outcome.Duration), _clockSetAt);
    }

    public void WarnOfFailedReading(TrackedDevice device, string cause)
    {
        if (device.Reachable == true)
        {
            _log.DeviceWarning(device.Name, $"its tables could not be read, so the last reading stands: {cause}");
        }
    }

    // What a silent device once said of its neighbours may no longer be true.
    public TopologyInput StartTopology()
    {
        WantsTopology = CanTopologyWait = false;
        _awaitsDevices = _devices.Devices.Any(IsUntried);

        var read =
            from device in _devices.Devices
            where device.Reading is not null
            let reading = device.Reachable == false
                ? device.Reading! with
                {
                    Neighbors = [],
                    KnowsNeighbors = false,
                    Routing = device.Reading!.Routing with { Peers = [] },
                }
                : device.Reading!
            select new Device(device.Name, reading) { Aliases = device.Probe.Config.Aliases };
        return new TopologyInput(
            read.ToDictionary(device => device.Name),
            _inventory.Settings.Rules,
            _inventory.Known,
            _awaitsDevices
        );
    }

    public void Take(Topology topology, TopologyInput input)
    {
        // A link that turns up later may be on a port that was made, or put in a LAG, since its device was read.
        var ends = _inventory
            .Merge(topology, input.Devices, _retiredByHand, Now)
            .SelectMany(link => link.Ends)
            .Select(end => end.Device)
            .ToHashSet();

        // The reading of one end may be older than the adjacency.
        var unrouted = topology.Excluded.Where(link => link.IsUnrouted).ToList();
        foreach (
            var (link, reason) in unrouted.ExceptBy(_unrouted.Select(known => known.Link.Cable), cable =>
                cable.Link.Cable
            )
        )
        {
            _log.Warning($"{link.Cable.Name} is no path: {reason}");
            ends.UnionWith(link.Cable.Ports.Select(end => end.Device));
        }

        _unrouted = unrouted;
        ToRead.UnionWith(_devices.Devices.Where(device => State.IsSettled && ends.Contains(device.Name)));
    }

    /// <summary>No record may span a step of the clock, so all end where they were last seen, and the next polls start new ones.</summary>
    public void StartAnew()
    {
        _observations.PauseAll(isClockSet: true);
        _clockSetAt = Now;
        foreach (var device in _devices.All)
        {
            (device.PolledAt, device.AnsweredAt) = (null, null);
            ToPoll.Add(device);
        }
    }

    /// <summary>Stops vouching for the devices that nobody has asked for too long.</summary>
    public void PauseOverdue()
    {
        var overdue = _devices
            .Devices.Where(device => device.Outcome is not null && Now - device.PolledAt > _longestGap)
            .ToList();
        foreach (var device in overdue)
        {
            _devices.Pause(device);
            device.Outcome = null;
        }
    }

    /// <summary>Confirms all that stands, up to the oldest of the last answers.</summary>
    public void Confirm()
    {
        if (
            _devices
                .Devices.Where(device => Judgement.GetDevice(device.Name).IsAnswering)
                .Min(device => device.AnsweredAt) is
            { } oldest
        )
        {
            _observations.Confirm(oldest);
        }
    }

    /// <summary>Whether another process has written to the history.</summary>
    public bool TakeInImports()
    {
        try
        {
            if (_observations.Journal.Waiting == 0 && _store.RecountIfImported() is { } counts)
            {
                _states.Counters.Use(counts);
                State = State with { Imports = State.Imports + 1, Version = State.Version + 1 };
                return true;
            }
        }
        catch (HistoryException)
        {
            // It is asked again soon, and the journal reports a disk that fails.
        }

        return false;
    }

    /// <summary>Stores what has come in, and only then makes it the <see cref="State"/>.</summary>
    /// <param name="isBuilding">Whether a topology is still on its way.</param>
    public void Conclude(bool isBuilding)
    {
        var devices = _devices.Devices.ToDictionary(device => device.Name);
        WantsTopology |= _awaitsDevices && !devices.Values.Any(IsUntried);
        _inventory.Review(devices.ContainsKey, Now);
        Rewire();
        Flush();
        var before = State;
        State = _states.Next(before, devices, _inventory) with
        {
            IsSettled =
                before.IsSettled
                || (
                    !isBuilding
                    && !WantsTopology
                    && devices.Values.All(device => device.Reachable is not null && !device.OwesPoll)
                ),
            UnroutedCables =
            [
                .. _unrouted.Take(MostUnrouted).Select(cable => new UnroutedCable(cable.Link.Cable.Name, cable.Reason)),
            ],
            ConfirmedUntil = ConfirmedUntil,
            Unwritten = (_observations.Journal.Waiting, _observations.Journal.Failure),
        };
    }

    public void Flush()
    {
        var (journal, before) = (_observations.Journal, _observations.Journal.Failure);
        journal.Flush();
        if (journal.Failure != before)
        {
            _log.StorageChanged(
                journal.Failure is null ? LogLevel.Information : LogLevel.Error,
                journal.Failure is { } cause ? $"{cause} Records wait in memory" : "written again, with nothing lost"
            );
        }
    }

    private static bool IsUntried(TrackedDevice device) => device is { Reading: null, Outcome: null };

    private static bool HaveSameNeighbors(DeviceReading one, DeviceReading other) =>
        one == other
        || (
            one.KnowsNeighbors == other.KnowsNeighbors
            && one.Neighbors.Select(row => row.Key).SequenceEqual(other.Neighbors.Select(row => row.Key))
            && one.Routing.HasSamePeerStatesAs(other.Routing)
        );

    private static bool ShowsNothingNew(DeviceReading now, DeviceReading before, IReadOnlyList<WatchedPort> watched)
    {
        static IEnumerable<string> Keys(DeviceReading reading) =>
            reading
                .Neighbors.Select(row => row.Key)
                .Concat(reading.Routing.Peers.Where(peer => peer.IsUp).Select(peer => peer.Key));
        return now.KnowsNeighbors == before.KnowsNeighbors
            && now.Routing.Processes.SequenceEqual(before.Routing.Processes)
            && !Keys(now)
                .Except(Keys(before))
                .Except(watched.SelectMany(port => port.NeighborKeys.Concat(port.PeerKeys)))
                .Any();
    }

    private void Learn(TrackedDevice device, DeviceReading reading)
    {
        var name = device.Name;
        if (_devices.Take(device, reading) is { } former)
        {
            _inventory.Rename(former, device.Name, Now);
        }

        (WantsTopology, CanTopologyWait) = (true, false);
        _wiredFor = device.Name == name ? _wiredFor : null;
    }

    private void Observe(TrackedDevice device, PollOutcome outcome, DateTimeOffset at)
    {
        var view = Judgement.GetDevice(device.Name);
        var since = TimeMath.Earlier((view.IsAnswering ? device.AnsweredAt : view.LastAnswerAt) ?? at, at);
        Observation? news =
            outcome.Poll is { } poll
                ? PollComparer.Changes(new PollDelta(device.Name, since, at), view, poll, outcome.WatchedPorts)
            : view.PollingState != DevicePollingState.Silent
            && (view.Properties is not null || Judgement.GetLinksAt(device.Name).Any())
                ? new DeviceUnreachable(device.Name, view.IsAnswering ? since : at, at)
            : null;
        if (news is null)
        {
            return;
        }

        var before = Judgement.GetLinksAt(device.Name).Select(link => link.Evaluation.State).ToList();
        _observations.Add(news);

        // The other end tells whether a port was shut, and whether its router still lives.
        var farEnds = Judgement
            .GetLinksAt(device.Name)
            .Where((link, i) => link.Evaluation.IsDown && link.Evaluation.State != before[i])
            .SelectMany(link => link.Definition.Ends, (_, end) => end.Device)
            .Where(name => name != device.Name)
            .ToHashSet();
        ToPoll.UnionWith(farEnds.Count == 0 ? [] : _devices.Devices.Where(other => farEnds.Contains(other.Name)));
        _wiredFor =
            (news as PollDelta)?.Ports?.Any(port =>
                port.Value?.Bundle != view.Ports.GetValueOrDefault(port.Key)?.Value.Bundle
            ) == true
                ? null
                : _wiredFor;
    }

    private void Rewire()
    {
        if (_wiredFor == _inventory.Version)
        {
            return;
        }

        _wiredFor = _inventory.Version;
        var returning = _inventory.Returning.SelectMany(link => link.Ends).ToLookup(end => end.Device);
        foreach (var device in _devices.All)
        {
            var watched = device.IsTwin ? [] : WatchLists.Of(device.Name, Judgement, returning[device.Name]);
            device.Probe.Watched = WatchLists.AreSame(watched, device.Probe.Watched) ? device.Probe.Watched : watched;
        }

        ToPoll.UnionWith(_devices.Devices.Where(device => device.OwesPoll));
    }
}
