using Netfloor.Analysis.Views;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>Runs netfloor on a routed network, and compares its answers with what the routers would deliver.</summary>
/// <remarks>
/// The truth is that of converged routing. netfloor gets <see cref="NoticeDelay"/> to follow a change, and may date the
/// ends of an outage outwards by <see cref="DatingMargin"/>, but never inwards.
/// </remarks>
internal sealed class RoutedScenario : IDisposable
{
    // ifLastChange counts hundredths of a second, so the ends of an outage are known no better than that.
    private const double RoundingSeconds = 0.03;
    private const int PollsPerChange = 7;

    private static readonly TimeSpan NoticeDelay = TimeSpan.FromSeconds(SimulatedRouting.HoldSeconds) + Watcher.Poll;
    private static readonly TimeSpan DatingMargin = PairTruth.HiddenFaultDelay;
    private static readonly TimeSpan QuietTime = TimeSpan.FromHours(1);

    private readonly RoutingDesign _design;
    private readonly List<RouterPair> _pairs;
    private readonly Watcher _watcher;
    private readonly CachingSolver _solver;
    private readonly List<string> _transcript = [];
    private readonly List<TrueState> _states = [];

    public RoutedScenario(RoutingDesign design, List<RouterPair> pairs, Random random)
    {
        _design = design;
        _pairs = pairs;
        DescribeDesign();
        var entries = pairs.Select((pair, index) => $"{{name: p{index}, from: {pair.From}, to: {pair.To}}}");
        _watcher = new Watcher(
            design.Network,
            $"pairs: [{string.Join(", ", entries)}]",
            random,
            time => new TranscriptLogger(_transcript, time)
        );
        _solver = new CachingSolver(_watcher, _transcript);
        RecordTruth();
    }

    /// <summary>The network, the changes with netfloor's log in between, and the latest routing facts.</summary>
    public string Transcript =>
        string.Join('\n', [.. _transcript, .. _watcher.State.Routing.Select(fact => $"{fact}").Order()]);

    /// <summary>How often a pair that could ping was checked, and how often its live lower bound was 0 then.</summary>
    public (int Checks, int ZeroBounds) WhileUp { get; private set; }

    /// <summary>Changes the network between two polls.</summary>
    public void Change(string description, Action change)
    {
        _watcher.Time.Advance(TimeSpan.FromSeconds(1));
        _transcript.Add($"{_watcher.Now:MM-dd HH:mm:ss} {description}");
        change();
        _watcher.Agents.Update();
        RecordTruth();
    }

    public void RestartNetfloor()
    {
        _transcript.Add($"{_watcher.Now:MM-dd HH:mm:ss} restart of netfloor");
        _watcher.Kill();
        _watcher.Start();
    }

    /// <summary>Polls for a few minutes, and checks the live view after each poll.</summary>
    public void PollAndCheck()
    {
        for (var count = 0; count < PollsPerChange; count++)
        {
            _watcher.Time.Advance(Watcher.Poll);
            _watcher.Round();
            CheckLiveView();
        }
    }

    /// <summary>Polls every device once after a delay, and returns the first pair's unavailability.</summary>
    public Bounds PollAfter(TimeSpan delay)
    {
        _watcher.Time.Advance(delay);
        _watcher.Round();
        return _solver.Solve(View.Live).Result.Unavailability;
    }

    /// <summary>Lets an hour pass, reads every device, and checks the live view.</summary>
    public void WaitAndCheck()
    {
        _watcher.Wait(QuietTime);
        CheckLiveView();
    }

    /// <summary>Checks that no downtime is on record as uptime, and that every certain outage did happen.</summary>
    public void CheckHistory()
    {
        _solver.Solve(View.Live);
        for (var pair = 0; pair < _pairs.Count; pair++)
        {
            var getRecord = _watcher.Records(_solver.Model, pair);
            foreach (var outage in GetPeriods(pair, canPing: false))
            {
                var upSeconds = getRecord(outage).UpSeconds;
                Assert.True(
                    upSeconds <= RoundingSeconds,
                    $"{_pairs[pair]} was down {Describe(outage)}, and is on record as up for {upSeconds} s of that."
                );
            }

            foreach (var uptime in GetPeriods(pair, canPing: true).Where(up => up.End - up.Start > 2 * DatingMargin))
            {
                var record = getRecord(new Period(uptime.Start + DatingMargin, uptime.End - DatingMargin));
                var certainSeconds = record.DownSeconds - record.DoubtfulSeconds;
                Assert.True(
                    certainSeconds <= RoundingSeconds,
                    $"{_pairs[pair]} was up {Describe(uptime)}, and has {certainSeconds} s of certain downtime then."
                );
            }
        }
    }

    public void Dispose() => _watcher.Dispose();

    private static string Describe(Period period) => $"from {period.Start:HH:mm:ss} to {period.End:HH:mm:ss}";

    private void RecordTruth()
    {
        var routes = new ConvergedRoutes(_design);
        _states.Add(new TrueState(_watcher.Now, _pairs.ConvertAll(pair => routes.CanPing(pair.From, pair.To))));
    }

    private void CheckLiveView()
    {
        var (changedAt, canPing) = _states[^1];
        var age = _watcher.Now - changedAt;
        if (age < NoticeDelay)
        {
            return;
        }

        foreach (var (index, pair) in _pairs.Index())
        {
            var unavailability = _solver.Solve(View.Live, index).Result.Unavailability;
            var isLowerBoundZero = unavailability.Max == 1;
            if (!canPing[index])
            {
                Assert.True(isLowerBoundZero, $"At {_watcher.Now:T} {pair} is down, and is still promised something.");
            }
            else if (age >= DatingMargin)
            {
                Assert.True(unavailability.Min < 1, $"At {_watcher.Now:T} {pair} is up, and is called disconnected.");
                WhileUp = (WhileUp.Checks + 1, WhileUp.ZeroBounds + (isLowerBoundZero ? 1 : 0));
            }
        }
    }

    // Each state lasts until the next begins, and the last one until the present.
    private List<Period> GetPeriods(int pair, bool canPing)
    {
        var ends = _states.Skip(1).Select(state => state.Start).Append(_watcher.Now);
        var periods = _states
            .Zip(ends, (state, end) => (state.CanPing, Period: new Period(state.Start, end)))
            .Where(entry => entry.CanPing[pair] == canPing)
            .Select(entry => entry.Period);
        return Periods.Union(periods);
    }

    private void DescribeDesign()
    {
        _transcript.Add(
            $"{_design.OspfAreas}; forwarding tables: {_design.ServesForwardingTables}, "
                + $"cached for {_design.CacheTime}; BGP tables: {_design.ServesBgpTables}"
        );
        foreach (var router in _design.Routers)
        {
            var policy = router.AnnouncesOnlyItself ? ", announces only itself" : "";
            _transcript.Add($"{router}: area {router.HomeArea}, AS {router.Asn}{policy}");
        }

        foreach (var subnet in _design.Subnets)
        {
            var protocols = string.Join(' ', subnet.ProtocolFaults.Keys);
            var vlanNote = subnet.HasVlanInterfaces ? ", VLAN interfaces" : "";
            _transcript.Add($"{subnet}: {protocols}, area {subnet.Area}, cost {subnet.Cost}{vlanNote}");
        }

        _transcript.Add(string.Join(", ", _design.Network.Media.Select(medium => medium.LinkName)));
    }

    /// <summary>Whether each pair can ping, from one change until the next.</summary>
    private sealed record TrueState(DateTimeOffset Start, List<bool> CanPing);
}

/// <summary>Two routers whose availability netfloor is asked for.</summary>
internal sealed record RouterPair(Router From, Router To)
{
    public override string ToString() => $"{From}-{To}";
}
