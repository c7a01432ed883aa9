using Microsoft.Extensions.Logging;
using Netfloor.Analysis.Models;
using Netfloor.Analysis.Views;
using Netfloor.Formats.Input;
using Netfloor.History;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>One seeded network and some months of events, with netfloor's answers held against the truth all along.</summary>
internal sealed class Scenario : IDisposable, ILogger
{
    private const int Events = 12;

    // In polls. The first is the least that a hidden fault must last to be seen at all, and the last outlasts retire_after.
    private static readonly int[] Lengths = [7, 7, 12, 40, 300, 2880, 2880, 70_000];
    private static readonly int PollsToSettle = (int)(Truth.HiddenDelay / Watcher.Poll) + 2;

    private readonly Random _random;
    private readonly bool _freezesNetfloor;
    private readonly Plant _plant;
    private readonly Box _from;
    private readonly Box _to;
    private readonly Watcher _watcher;
    private readonly Truth _truth;
    private readonly List<string> _story = [];
    private readonly Dictionary<string, ViewReport> _solved = [];
    private (NetworkState State, NetworkModel Model, bool IsAsking)? _model;
    private (ViewReport Report, List<Span> Spans)? _checked;
    private TimeProvider _time;
    private DateTimeOffset _watchedSince = Watcher.Zero;
    private bool _isAmbiguous;

    public Scenario(int seed, bool isRouted)
    {
        _random = new Random(seed);
        _freezesNetfloor = int.IsOddInteger(seed);
        _plant = RandomPlant.Of(_random);
        if (isRouted)
        {
            RandomPlant.Route(_plant, _random);
        }

        _from = _random.Pick(_plant.Boxes);
        _to = _random.Pick(_plant.Boxes.Where(box => box != _from));
        _story.Add(
            $"{_from.Name} to {_to.Name}; in band: {string.Join(' ', _plant.Boxes.Where(box => box.IsManagedInBand).Select(box => box.Name))}"
        );
        _story.AddRange(
            _plant.Media.Select(medium =>
                $"{medium.Kind} {string.Join(' ', medium.Ports.Select(port => $"{port.Box.Name}:{port.Name}"))} {medium.Duct?.Name} {(medium.Lag is null ? "" : "LAG")}"
                + (medium.BlocksLldp ? " no LLDP" : "")
            )
        );
        _watcher = new Watcher(_plant, RandomPlant.Declarations(_plant, _from, _to), _random, time =>
            (_time = time) is null ? null : this
        );
        _truth = new Truth(_plant, _watcher, _from, _to);
    }

    /// <summary>What happened, with netfloor's log in between.</summary>
    public string Story => string.Join('\n', _story);

    /// <exception cref="Xunit.Sdk.XunitException">A promise was broken.</exception>
    public void Run()
    {
        var (events, going) = (new RandomEvents(_plant, _watcher, _random, _freezesNetfloor), 0);
        var changes = new SortedDictionary<int, Event>();
        for (var (count, turn) = (0, 2); count < Events; count++)
        {
            changes[turn += _random.OneIn(3) ? _random.Next(1, 9) : _random.Next(20, 40_000)] = null;
        }

        _truth.Update(isFlawless: true);
        while (changes.Count > 0)
        {
            var (turn, ending) = changes.First();
            changes.Remove(turn);
            PollAt(turn);
            _watcher.Time.Advance(TimeSpan.FromSeconds(_random.Next(1, 12)));
            var next = ending ?? events.Next();
            var isOver = ending is not null;
            if (ending is null)
            {
                _isAmbiguous |= next.IsAmbiguous;
                Apply("", next.Name, next.Begin, isFlawless: ++going == 0);
                isOver = next.MayFlap && _random.OneIn(3);
                _watcher.Time.Advance(TimeSpan.FromSeconds(isOver ? _random.Next(1, 12) : 0));
            }

            if (isOver)
            {
                Apply("end of ", next.Name, next.End, isFlawless: --going == 0);
            }
            else
            {
                changes[Enumerable.Range(turn + _random.Pick(Lengths), 99).First(end => !changes.ContainsKey(end))] =
                    next;
            }

            var free = changes.Count == 0 ? int.MaxValue : changes.Keys.First() - turn - 1;
            Enumerable.Range(turn + 1, Math.Min(free, PollsToSettle)).ToList().ForEach(PollAt);
            if (going == 0 && free > PollsToSettle + 3 && _plant.Boxes.TrueForAll(_watcher.Agents.Answers))
            {
                // Two discoveries, since a device's new name takes one to be read and another to be matched.
                Enumerable.Range(1, 2).ToList().ForEach(_ => _watcher.Wait(Watcher.Poll));
                CheckNotNeedlesslyLow();
            }
        }

        CheckRecord();
    }

    public void Dispose() => _watcher.Dispose();

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception exception,
        Func<TState, Exception, string> formatter
    ) => _story.Add($"{_time.GetUtcNow():MM-dd HH:mm:ss}     {formatter(state, exception)}");

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable ILogger.BeginScope<TState>(TState state) => null;

    private void Apply(string prefix, string name, Action change, bool isFlawless)
    {
        _story.Add($"{_watcher.Now:MM-dd HH:mm:ss} {prefix}{name}");
        var wasRunning = _watcher.IsRunning;
        change();
        _watchedSince = wasRunning ? _watchedSince : _watcher.Now;
        _watcher.Agents.Update();
        _truth.Update(isFlawless);
    }

    private void PollAt(int turn)
    {
        _watcher.SkipTo(Watcher.Zero + (turn * Watcher.Poll));
        _watcher.Round(discovers: _random.OneIn(20));
        if (!_watcher.IsRunning)
        {
            return;
        }

        var (live, believed) = (Solve(View.Live), _truth.MayBeBelieved);
        Assert.True(
            live.Result.Unavailability.Max == 1 || Plant.Joins(believed, _from, _to),
            $"At {_watcher.Now:u} the pair is cut, and is still promised something."
        );
        CheckMinCut("live", live, believed);
        var retiredBy = _watcher.Now - Watcher.RetireAfter - TimeSpan.FromHours(1);
        if (
            retiredBy > _watchedSince
            && _truth.WorkedSince(retiredBy) is var recent
            && recent.Count < _plant.Spans.Count()
        )
        {
            CheckMinCut("design", Solve(View.Design), recent);
        }
    }

    private void CheckMinCut(string view, ViewReport report, List<Span> spans)
    {
        if (_checked is var (last, over) && ReferenceEquals(last, report) && over.SequenceEqual(spans))
        {
            return;
        }

        _checked = (report, spans);
        var (claimed, truth) = (report.MinCutSize ?? 0, Plant.MinCut(spans, _from, _to, most: report.MinCutSize ?? 0));
        Assert.True(
            claimed <= truth,
            $"At {_watcher.Now:u} the {view} min cut is {claimed}, and the true one {truth}."
        );
    }

    private void CheckNotNeedlesslyLow()
    {
        var (live, working) = (Solve(View.Live), _truth.Working);
        var least = Plant.MinCut(working, _from, _to, most: _isAmbiguous || _model.Value.IsAsking ? 1 : 3);
        Assert.True(
            live.MinCutSize >= least,
            $"At {_watcher.Now:u} all is well, but the live min cut is {live.MinCutSize} and the true one {least}."
        );
        Assert.True(
            least == 0 || live.Result.Unavailability.LowerAvailability > 0.97,
            $"At {_watcher.Now:u} all is well, but the bound is low."
        );
    }

    private void CheckRecord()
    {
        var during = _watcher.Records(_model.Value.Model, pair: 1);
        foreach (var cut in _truth.Cuts)
        {
            // ifLastChange counts hundredths of a second.
            Assert.True(
                during(cut).UpSeconds <= 0.03,
                $"The pair was cut from {cut.Start:u} to {cut.End:u}, and is on record as up for {during(cut).UpSeconds} s of that."
            );
        }

        // With no uptime to spare and no downtime missing, the observed availability cannot be above the true one.
        var whole = during(new Period(Watcher.Zero, _watcher.Now));
        Assert.True(
            whole.DownSeconds >= _truth.ShownCutSeconds,
            $"The devices showed {_truth.ShownCutSeconds} s of downtime, and {whole.DownSeconds} s are on record."
        );
        Assert.True(
            whole.UpSeconds >= _truth.FlawlessSeconds,
            $"All was well for {_truth.FlawlessSeconds} s, and {whole.UpSeconds} s are on record as up."
        );
    }

    // Every component gets one figure, which is far quicker than estimating. No check here depends on the figures.
    private ViewReport Solve(View view)
    {
        var state = _watcher.State;
        if (
            _model?.State is not { } last
            || !last.Version.HasSameModelAs(state.Version)
            || last.Lineage != state.Lineage
            || !ReferenceEquals(last.RetiredLinks, state.RetiredLinks)
        )
        {
            var (problems, unapplied) = (new ProblemCollector("config"), new ProblemCollector("config"));
            var spec = LiveSpecBuilder.Build(
                DiscoveredNetwork.FromState(state, _watcher.Now),
                _watcher.Config,
                problems,
                unapplied
            );
            _story.AddRange(unapplied.Warnings.Select(warning => $"        {warning.Description}"));
            _model = (
                state,
                NetworkModel.Create(
                    spec.WithAllNodes().MapComponents(component => component with { Unavailability = 0.001 })
                ),
                unapplied.Warnings.Count > 0
            );
            _solved.Clear();
        }

        var key = view == View.Design ? "" : string.Join(' ', state.ToLiveFaults([]).States);
        return _solved.GetValueOrDefault(key) ?? (_solved[key] = _watcher.Solve(_model.Value.Model, view));
    }
}
