using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Feeds events to a <see cref="TrackedNetwork"/>, and carries out what each step requests.</summary>
/// <remarks>
/// A single service, a cluster's leader and the ground-truth tests all track through this class. They differ only
/// in who polls the devices, where results are stored, and when <see cref="Step"/> is called. Any thread may post
/// events and read <see cref="State"/>, but only one may call <see cref="Step"/>.
/// </remarks>
internal sealed class TrackingDriver
{
    private static readonly TimeSpan TimerInterval = TimeSpan.FromSeconds(1);

    private readonly ConcurrentQueue<TrackingEvent> _postedEvents = new();
    private readonly IHistoryStore _history;
    private readonly ITrackingStorage _storage;
    private readonly IDevicePollers _pollers;
    private readonly JobHealth _health;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly ClockStepDetector _clock;
    private readonly TrackedNetwork _network;
    private IReadOnlyList<PollingInstruction>? _lastInstructions;
    private long _lastTimerTimestamp;
    private long _lastImportCheckTimestamp;

    public TrackingDriver(
        IHistoryStore history,
        ITrackingStorage storage,
        IDevicePollers pollers,
        JobHealth health,
        TimeProvider time,
        ILogger log
    )
    {
        _history = history;
        _storage = storage;
        _pollers = pollers;
        _health = health;
        _time = time;
        _log = log;
        _clock = new ClockStepDetector(time);
        _lastTimerTimestamp = time.GetTimestamp();
        _lastImportCheckTimestamp = _lastTimerTimestamp;

        var start = TrackingStart.Load(history);
        _network = new TrackedNetwork(start, time.GetUtcNow(), log);
        State = NetworkState.Empty with { ConfirmedUntil = start.ConfirmedUntil };
    }

    /// <summary>Raised on the posting thread, to tell the owner that a step has work to do.</summary>
    public event Action? EventPosted;

    /// <summary>Raised by a step after which the state has another version, or has settled.</summary>
    public event Action? StateChanged;

    /// <summary>Raised by a step that finds the wall clock set, since schedules go by that clock.</summary>
    public event Action? ClockStepDetected;

    /// <summary>The latest state whose changes have been handed to storage.</summary>
    public NetworkState State { get; private set; }

    /// <summary>How often the history is checked for outages that another process has imported.</summary>
    public TimeSpan ImportCheckInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Starts a topology build. It runs on the thread pool, so that states keep flowing meanwhile.</summary>
    public Action<Action> StartInBackground { get; init; } = work => _ = Task.Run(work);

    public bool HasPostedEvents => !_postedEvents.IsEmpty;

    /// <summary>Queues an event for the next step.</summary>
    public void Post(TrackingEvent trackingEvent)
    {
        _postedEvents.Enqueue(trackingEvent);
        EventPosted?.Invoke();
    }

    /// <summary>Queues the events that put a config and a list of devices to use.</summary>
    public void PostConfig(
        ServiceConfig config,
        IReadOnlyList<DeviceConfig> devices,
        SharedReadings? sharedReadings = null
    )
    {
        Post(new PollIntervalChanged(config.Schedules.Poll.Interval));
        Post(new ConfigChanged(config, devices) { SharedReadings = sharedReadings });
    }

    /// <summary>Applies the queued events, stores the result, shows the new state, and makes its requests.</summary>
    /// <param name="hasBacklog">Whether the caller has further polls that it has not posted yet.</param>
    /// <returns>Whether the state was rebuilt.</returns>
    /// <exception cref="HistoryException">Storage has failed, and this driver must not be used again.</exception>
    public bool Step(bool hasBacklog = false)
    {
        var events = new List<TrackingEvent>();
        AddImportedOutages(events);
        var postedEvents = TakePostedEvents();

        // The clock is read after the queue, so that no event is later than the step that applies it.
        var now = ReadClock(events);
        events.AddRange(postedEvents);
        AddTimerEvent(events);

        var result = _network.Apply(events, now, hasBacklog);
        if (!ReferenceEquals(result.Instructions, _lastInstructions))
        {
            _lastInstructions = result.Instructions;
            _pollers.UseInstructions(result.Instructions);
        }

        _storage.Store(result);
        if (result.IsStateRebuilt)
        {
            Publish(result);
        }

        return result.IsStateRebuilt;
    }

    /// <summary>Stores what a step that threw had recorded until then, and whatever else waits to be written.</summary>
    /// <remarks>A cluster's leader must not call this, since the next leader applies its queued polls.</remarks>
    public void StoreFailedStep()
    {
        var changes = _network.TakeChangesOfFailedStep();
        _storage.Store(new TrackingResult(State, _lastInstructions ?? []) { IsStateRebuilt = true, Changes = changes });
    }

    private void Publish(TrackingResult result)
    {
        var previous = State;
        State = result.State with { Unwritten = _storage.Unwritten };
        _pollers.RequestReads(result.DevicesToRead);
        _pollers.RequestPolls(result.DevicesToPoll);
        if (result.TopologyToBuild is { } input)
        {
            StartInBackground(() => BuildTopology(input));
        }

        if (State.Version != previous.Version || State.IsSettled != previous.IsSettled)
        {
            StateChanged?.Invoke();
        }
    }

    private List<TrackingEvent> TakePostedEvents()
    {
        var events = new List<TrackingEvent>();
        while (_postedEvents.TryDequeue(out var posted))
        {
            events.Add(posted);
        }

        return events;
    }

    private void AddImportedOutages(List<TrackingEvent> events)
    {
        // The stored totals must rest on the same observations as the tracked state. So they are read only while
        // everything is stored, and applied before any other event.
        var isEverythingStored = _lastInstructions is not null && _storage.Unwritten.Count == 0;
        if (!isEverythingStored || _time.GetElapsedTime(_lastImportCheckTimestamp) < ImportCheckInterval)
        {
            return;
        }

        _lastImportCheckTimestamp = _time.GetTimestamp();
        try
        {
            if (_history.RecountIfImported() is { } outageCounts)
            {
                events.Add(new OutagesImported(outageCounts));
            }
        }
        catch (HistoryException)
        {
            // The check is repeated soon, and the next write reports a database that fails.
        }
    }

    private DateTimeOffset ReadClock(List<TrackingEvent> events)
    {
        var reading = _clock.Read();
        if (reading.Step is { } step)
        {
            events.Add(new ClockStepped());
            _log.ClockStepped(step.TotalSeconds);
            ClockStepDetected?.Invoke();
        }

        return reading.Now;
    }

    private void AddTimerEvent(List<TrackingEvent> events)
    {
        if (_time.GetElapsedTime(_lastTimerTimestamp) >= TimerInterval)
        {
            _lastTimerTimestamp = _time.GetTimestamp();
            events.Add(new TimerElapsed());
        }
    }

    private void BuildTopology(TopologyInput input)
    {
        var startTimestamp = _time.GetTimestamp();
        Topology? topology = null;
        try
        {
            topology = input.Build();
        }
        catch (Exception exception)
        {
            _health.ReportUnexpectedError(JobHealth.Discovery, "building the topology", exception);
        }

        Post(new TopologyBuilt(input, topology, _time.GetUtcNow(), _time.GetElapsedTime(startTimestamp)));
    }
}
