using Netfloor.History;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Runs netfloor on one seeded random network through months of events, and checks its answers.</summary>
/// <remarks>
/// Time is counted in polls. Only the polls around each change are run, and the quiet time in between is skipped.
/// A change to the order or the number of random draws gives every seed another meaning.
/// </remarks>
internal sealed class Scenario : IDisposable
{
    private const int EventCount = 12;
    private const int PollsPerDiscovery = 20;
    private const int MaxPollsMissedUnnoticed = 4;

    // These are in polls. The first is the least that a fault behind ports that stay up must last to be seen at all,
    // and the last is longer than retire_after.
    private static readonly int[] EventDurations = [7, 7, 12, 40, 300, 2880, 2880, 70_000];
    private static readonly int PollsToSettle = (int)(PairTruth.HiddenFaultDelay / Watcher.Poll) + 2;

    private readonly Random _random;
    private readonly PhysicalNetwork _network;
    private readonly Watcher _watcher;
    private readonly RandomEvents _events;
    private readonly PairTruth _truth;
    private readonly AnswerChecker _checker;
    private readonly List<string> _transcript = [];

    // The key is the number of a poll. The value is the event that ends after that poll, or null if a new one begins.
    private readonly SortedDictionary<int, ScenarioEvent> _schedule = [];
    private readonly List<Period> _unpolledPeriods = [];
    private DateTimeOffset _runningSince = Watcher.Zero;
    private DateTimeOffset _stoppedAt;
    private int _eventsInProgress;
    private bool _hasHadAmbiguousEvent;

    /// <param name="seed">Decides the network, the pair and the events.</param>
    /// <param name="isRouted">Whether the network has OSPF, line cards and media that block LLDP.</param>
    public Scenario(int seed, bool isRouted)
    {
        _random = new Random(seed);
        _network = RandomNetwork.Create(_random);
        if (isRouted)
        {
            RandomNetwork.AddRouting(_network, _random);
        }

        var from = _random.Pick(_network.Devices);
        var to = _random.Pick(_network.Devices.Where(device => device != from));
        DescribeNetwork(from, to);

        var configSections = RandomNetwork.FormatConfigSections(_network, from, to);
        _watcher = new Watcher(_network, configSections, _random, time => new TranscriptLogger(_transcript, time));
        _events = new RandomEvents(_network, _watcher, _random, freezesNetfloor: int.IsOddInteger(seed));
        _truth = new PairTruth(_network, _watcher, from, to);
        _checker = new AnswerChecker(_network, _watcher, _truth, new CachingSolver(_watcher, _transcript));
    }

    /// <summary>The network, and then the events with netfloor's log in between.</summary>
    public string Transcript => string.Join('\n', _transcript);

    /// <exception cref="Xunit.Sdk.XunitException">An answer of netfloor's does not fit the truth.</exception>
    public void Run()
    {
        ScheduleEventStarts();
        _truth.Update(hasEventsInProgress: false);
        while (_schedule.Count > 0)
        {
            var (poll, endingEvent) = _schedule.First();
            _schedule.Remove(poll);
            PollAndCheck(poll);
            WaitSomeSeconds();
            if (endingEvent is null)
            {
                BeginEvent(poll);
            }
            else
            {
                EndEvent(endingEvent);
            }

            PollUntilSettled(poll);
        }

        _checker.CheckRecordedHistory();
        _checker.CheckNotRecordedAsUp(_unpolledPeriods);
    }

    public void Dispose() => _watcher.Dispose();

    private void DescribeNetwork(PhysicalDevice from, PhysicalDevice to)
    {
        var inBand = _network.Devices.Where(device => device.IsManagedInBand).Select(device => device.Name);
        _transcript.Add($"{from.Name} to {to.Name}; in band: {string.Join(' ', inBand)}");
        foreach (var medium in _network.Media)
        {
            var ports = string.Join(' ', medium.Ports.Select(port => $"{port.Device.Name}:{port.Name}"));
            var lagNote = medium.Lag is null ? "" : "LAG";
            var lldpNote = medium.BlocksLldp ? " no LLDP" : "";
            _transcript.Add($"{medium.Kind} {ports} {medium.Duct?.Name} {lagNote}{lldpNote}");
        }
    }

    // A third of the events follow the one before within minutes. The others follow within two weeks.
    private void ScheduleEventStarts()
    {
        var poll = 2;
        for (var count = 0; count < EventCount; count++)
        {
            poll += _random.OneIn(3) ? _random.Next(1, 9) : _random.Next(20, 40_000);
            _schedule[poll] = null;
        }
    }

    // Two such waits fit between one poll and the next.
    private void WaitSomeSeconds() => _watcher.Time.Advance(TimeSpan.FromSeconds(_random.Next(1, 12)));

    private void BeginEvent(int poll)
    {
        var newEvent = _events.Next();
        _hasHadAmbiguousEvent |= newEvent.IsAmbiguous;
        _eventsInProgress++;
        Apply(newEvent.Name, newEvent.Begin);

        var endsBeforeNextPoll = newEvent.MayFlap && _random.OneIn(3);
        if (endsBeforeNextPoll)
        {
            WaitSomeSeconds();
            EndEvent(newEvent);
            return;
        }

        var endPoll = poll + _random.Pick(EventDurations);
        while (_schedule.ContainsKey(endPoll))
        {
            endPoll++;
        }

        _schedule[endPoll] = newEvent;
    }

    private void EndEvent(ScenarioEvent endingEvent)
    {
        _eventsInProgress--;
        Apply($"end of {endingEvent.Name}", endingEvent.End);
    }

    private void Apply(string description, Action change)
    {
        _transcript.Add($"{_watcher.Now:MM-dd HH:mm:ss} {description}");
        var wasRunning = _watcher.IsRunning;
        var changedAt = _watcher.Now;
        change();
        if (wasRunning)
        {
            _stoppedAt = changedAt;
        }
        else
        {
            _runningSince = _watcher.Now;
            if (_watcher.IsRunning && changedAt - _stoppedAt > MaxPollsMissedUnnoticed * Watcher.Poll)
            {
                _unpolledPeriods.Add(new Period(_stoppedAt, changedAt));
            }
        }

        _watcher.Agents.Update();
        _truth.Update(hasEventsInProgress: _eventsInProgress > 0);
    }

    /// <summary>Polls until a change must have been noticed, or until the next change is due.</summary>
    private void PollUntilSettled(int pollBeforeChange)
    {
        var quietPolls = _schedule.Count == 0 ? int.MaxValue : _schedule.Keys.First() - pollBeforeChange - 1;
        for (var offset = 1; offset <= Math.Min(quietPolls, PollsToSettle); offset++)
        {
            PollAndCheck(pollBeforeChange + offset);
        }

        var hasTimeForDiscoveries = quietPolls > PollsToSettle + 3;
        if (_eventsInProgress == 0 && hasTimeForDiscoveries && _network.Devices.TrueForAll(_watcher.Agents.IsReachable))
        {
            // A device's new name takes one discovery to be read, and another to be matched.
            _watcher.Wait(Watcher.Poll);
            _watcher.Wait(Watcher.Poll);
            _checker.CheckNotNeedlesslyLow(_hasHadAmbiguousEvent);
        }
    }

    private void PollAndCheck(int poll)
    {
        _watcher.SkipTo(Watcher.Zero + (poll * Watcher.Poll));
        _watcher.Round(discovers: _random.OneIn(PollsPerDiscovery));
        if (_watcher.IsRunning)
        {
            _checker.CheckLiveViewNotTooHigh();
            _checker.CheckDesignViewNotTooHigh(_runningSince);
        }
    }
}
