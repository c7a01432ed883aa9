namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Plans the <see cref="RouteCheck"/>s of a network, and keeps the facts that they decide.</summary>
internal sealed class LookupEvidence(FactEditor facts)
{
    // After start-up, a round of checks is followed by a pause that grows with their number.
    private static readonly TimeSpan PausePerCheck = TimeSpan.FromMilliseconds(2);

    private readonly RouteQueryScheduler _queries = new();
    private readonly FindingApplier _applier = new(facts);
    private Dictionary<string, PlannedCheck> _checks = [];
    private HashSet<RoutingFact> _checkedFacts = [];
    private RoutingGraph? _graph;
    private AddressOwners? _owners;
    private ComponentLineage? _lineageOfChecks;
    private DateTimeOffset _lastRoundAt;
    private bool _isRoundDue;
    private bool _hasNewPlan;

    public bool IsAwaitingAnswers => _queries.IsAwaitingAnswers;

    /// <summary>Tells whether a recorded fact is one that a check decides.</summary>
    public bool IsLookedUp(RoutingFact fact) => _checkedFacts.Contains(fact);

    /// <summary>
    /// Takes the checks that the recorded facts call for as made before, by an earlier run or another name.
    /// </summary>
    /// <remarks>This must precede the changes of a new topology, so that what those bring counts as new.</remarks>
    public void StartFromRecordedFacts(NetworkSpec stated, EvidenceContext context)
    {
        if (_lineageOfChecks == context.Evaluator.Lineage)
        {
            return;
        }

        _lineageOfChecks = context.Evaluator.Lineage;
        var graph = new RoutingGraph(facts.Recorded, context.Inventory.Cables, stated.Nodes);
        foreach (var check in ListChecks(graph, topology: null, stated))
        {
            // A run that ended before it could make a check has left that check's precautions behind.
            var precautions = check.Precautions.ToList();
            var wasNeverMade = precautions.Count > 1 && precautions.TrueForAll(facts.Holds);
            _checks.TryAdd(check.Key, new PlannedCheck(check) { IsNew = wasNeverMade });
        }
    }

    /// <summary>
    /// Plans the checks for the recorded facts, and removes the facts that no check decides any longer.
    /// </summary>
    public void Plan(TopologyFacts? topology, NetworkSpec stated, EvidenceContext context)
    {
        _graph = new RoutingGraph(facts.Recorded, context.Inventory.Cables, stated.Nodes);
        var previous = _checks;
        _checks = ListChecks(_graph, topology, stated)
            .ToDictionary(
                check => check.Key,
                check => PlannedCheck.Continue(previous.GetValueOrDefault(check.Key), check)
            );
        _owners = _checks.Count > 0 ? new AddressOwners(_graph, context) : null;
        _queries.SetQuestions(_checks.Values.SelectMany(planned => planned.Check.Questions), context);
        _hasNewPlan = true;

        _checkedFacts = [.. _checks.Values.SelectMany(planned => planned.Check.ListFacts()).Where(facts.Holds)];
        var obsolete = facts.Recorded.Where(fact => IsFromLookups(fact) && !_checkedFacts.Contains(fact)).ToList();
        foreach (var fact in obsolete)
        {
            facts.Set(fact, holds: false, context.IsFirstDiscovery);
        }

        _applier.Forget(obsolete);
        facts.Record(context.Now);
    }

    /// <summary>Makes the checks again if their answers have changed, and records what follows from them.</summary>
    public void Review(EvidenceContext context, EvidenceRequests requests)
    {
        _isRoundDue |= _queries.Review(context, requests);
        var hasPaused = !context.IsSettled || (context.Now - _lastRoundAt).Duration() >= _checks.Count * PausePerCheck;
        if (_owners is null || !(_hasNewPlan || (hasPaused && (_isRoundDue || _applier.IsWaiting))))
        {
            return;
        }

        _lastRoundAt = context.Now;
        _hasNewPlan = false;
        var tables = new RouteTables(_graph!, _owners, context);
        var findings = new Dictionary<RoutingFact, CheckFinding>();
        foreach (var planned in _checks.Values)
        {
            var isFirstOfRun = !planned.HasBeenMade;
            foreach (var finding in planned.Make(tables, facts.Recorded))
            {
                if (!findings.TryGetValue(finding.Fact, out var other) || Rank(finding) > Rank(other.Finding))
                {
                    findings[finding.Fact] = new CheckFinding(finding, planned.Check, isFirstOfRun);
                }
            }
        }

        foreach (var (finding, check, isFirstOfRun) in findings.Values)
        {
            // A full reading makes a router's polls search its tables again.
            if (_applier.Apply(finding, isFirstOfRun, context))
            {
                requests.DevicesToRead.UnionWith(check.Questions.Select(question => question.Router));
            }
        }

        _applier.EndRound();
        facts.Record(context.Now);
        _checkedFacts.UnionWith(findings.Keys.Where(facts.Holds));

        // A new check may be waiting for a link to come up, which changes no answer.
        _isRoundDue = _checks.Values.Any(planned => planned.IsNew);
    }

    private static IEnumerable<RouteCheck> ListChecks(RoutingGraph graph, TopologyFacts? topology, NetworkSpec stated)
    {
        var pairs = stated.Pairs.Select(entry => entry.Pair).ToList();
        var borders = graph.Routers.Where(router => graph.GetAreas(router).Skip(1).Any()).ToList();
        return
        [
            .. new BgpCheckPlanner(graph, topology, pairs).Plan(),
            .. borders.SelectMany(router => AreaCrossingCheck.Plan(graph, router)),
            .. borders.SelectMany(router => RedistributionCheck.Plan(graph, router)),
            .. graph.Routers.SelectMany(router => AddressRedistributionCheck.Plan(graph, topology, router)),
        ];
    }

    // A shared fact holds if any check finds so, and is refuted only if all checks can be made. A precaution must not
    // displace a finding that rests on answers.
    private static int Rank(Finding finding) =>
        finding switch
        {
            { Holds: true, Basis: not FindingBasis.Presumption } => 3,
            { Holds: true } => 2,
            { Basis: FindingBasis.NotChecked } => 1,
            _ => 0,
        };

    private bool IsFromLookups(RoutingFact fact) =>
        fact switch
        {
            PassesOnRoutes or NoTransit or WithheldRoute or AcceptsOwnAs or DefaultRouteToNeighbor => true,
            Redistribution or NoAreaCrossing => true,
            UnknownTransit doubt => !UnreadDevices.IsInDoubt(doubt.Router, facts),
            _ => false,
        };

    /// <summary>
    /// A finding, with the check that made it and whether that check had been made in this run before.
    /// </summary>
    private sealed record CheckFinding(Finding Finding, RouteCheck Check, bool IsFirstOfRun);
}
