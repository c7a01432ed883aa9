using Netfloor.Analysis.Models;
using Netfloor.Analysis.Review;
using Netfloor.Analysis.Solving;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Review;

/// <summary>A small network with a history that a test writes. Times are in minutes.</summary>
/// <remarks>Each link is named by the one-letter names of its two ends. All components are always observed.</remarks>
internal sealed class RecordedNetwork
{
    private readonly LinkStateEvaluator _evaluator = new();
    private readonly Dictionary<ComponentId, ComponentHistory> _histories;
    private readonly List<StoredLink> _retiredLinks = [];
    private readonly Period _window;

    public RecordedNetwork(string links, int minutes = 1000)
    {
        _window = Between(0, minutes);
        Spec = new NetworkSpec([], [.. links.Split(' ').Select(name => new LinkSpec(name, name[..1], name[1..]))], []);
        _histories = Spec.ToNetwork().Components.ToDictionary(id => id, _ => new ComponentHistory([_window], []));
    }

    public NetworkSpec Spec { get; set; }

    public bool CountsPlanned { get; init; } = true;

    private NetworkHistory History => new(_histories, new CountingRules(_window, CountsPlanned), Confidence: 0.95);

    public static Pair CreatePair(string ends) => new(ends) { From = [ends[..1]], To = [ends[1..]] };

    public void AddOutage(string name, int start, int end, OutageCause cause = default, OutageKind kind = default)
    {
        var id = name.Length == 1 ? ComponentId.Node(name) : ComponentId.Link(name);
        var outage = new Outage(Between(start, end), kind) { Cause = cause };
        _histories[id] = _histories[id] with { Outages = [.. _histories[id].Outages, outage] };
    }

    /// <summary>Puts a condition in a state for a period, after which it is up.</summary>
    public void SetCondition(string name, ConditionState state, int start, int end)
    {
        _evaluator.Apply(new ConditionChanged(name, state, At(start), At(start)));
        _evaluator.Apply(new ConditionChanged(name, ConditionState.Up, At(end), At(end)));
    }

    /// <summary>Adds the facts that follow a plus sign, and removes those that follow a minus sign.</summary>
    public void ChangeRouting(int minute, string facts)
    {
        var bySign = facts.Split(", ").ToLookup(fact => fact[0], fact => fact[1..].Split(' '));
        _evaluator.Apply(new RoutingChanged([.. bySign['+']], [.. bySign['-']], IsRetroactive: false, At(minute)));
    }

    public void Retire(string link, int minute)
    {
        Spec = Spec with { Links = [.. Spec.Links.Where(spec => spec.Name != link)] };
        _retiredLinks.Add(new StoredLink(link, link[..1], "1", link[1..], "1") { RetiredAt = At(minute) });
    }

    public ScenarioSolver CreateSolver(Pair pair)
    {
        var model = History.BuildModel(Spec with { Routing = _evaluator.Routing });
        return new ScenarioSolver(model, [pair], new AnalysisSettings(), TimeProvider.System, CancellationToken.None);
    }

    public PairRecord Replay(Pair pair)
    {
        var topology = new StoredTopology(new Dictionary<string, string>(), _retiredLinks)
        {
            RoutingHistory = _evaluator.RoutingHistory,
            ConditionHistories =
            [
                .. _evaluator.AllConditions.Select(entry =>
                    KeyValuePair.Create(entry.Key, entry.Value.BuildHistory(_window.End))
                ),
            ],
        };
        return PairHistoryReplay.Run(History, topology, CreateSolver(pair), days: [_window])[0]!;
    }

    /// <summary>Replays a pair, and gives its minutes up, down and doubtful, and then its incidents.</summary>
    public string Describe(Pair pair)
    {
        var record = Replay(pair);
        Assert.Equal([(record.UpSeconds, record.DownSeconds)], record.PeriodTotals);
        var incidents = record.Incidents.Select(incident =>
            $"; {ToMinute(incident.Period.Start)}-{ToMinute(incident.Period.End)} {string.Join('+', incident.Cause)}"
        );
        var totals = $"{record.UpSeconds / 60} {record.DownSeconds / 60} {record.DoubtfulSeconds / 60}";
        return totals + string.Concat(incidents);
    }

    public string Describe(string ends) => Describe(CreatePair(ends));

    private static DateTimeOffset At(int minute) => SimulatedHistory.Epoch.AddMinutes(minute);

    private static Period Between(int start, int end) => new(At(start), At(end));

    private static double ToMinute(DateTimeOffset time) => (time - At(0)).TotalMinutes;
}
