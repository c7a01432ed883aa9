using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Review;

/// <summary>
/// Measures the uptime and downtime that each pair really had, by replaying the components' outages. The replay
/// includes the links that have since been retired, because they carried traffic at the time, and it follows the
/// routing rules as they were at each moment.
/// </summary>
internal static class PairHistoryReplay
{
    /// <param name="history">The outages to replay, and the time window.</param>
    /// <param name="topology">The stored links, including the retired ones, and the history of the routing.</param>
    /// <param name="solver">Supplies the current network, the pairs and the thread limit.</param>
    /// <param name="days">The periods for which each record also gives separate totals.</param>
    /// <returns>
    /// A record for each pair, in order. It is null for a pair with an end that is not in the network.
    /// </returns>
    public static PairRecord?[] Run(
        NetworkHistory history,
        StoredTopology topology,
        ScenarioSolver solver,
        IReadOnlyList<Period>? days = null
    )
    {
        var spec = solver.Model.Spec;
        var histories = history.Histories.ToDictionary();
        var retiredLinks = FindRetiredLinks(topology, solver.Model.Network, history.Rules.Window.Start);
        if (retiredLinks.Count > 0)
        {
            MarkDownAfterRetirement(histories, retiredLinks);
            spec = spec with { Links = [.. spec.Links, .. retiredLinks.Select(link => link.Spec)] };
        }

        var stages = PlanRoutingStages(spec, topology, history.Rules.Window);
        var replay = new Replay(stages, histories, topology.ConditionHistories, history.Rules);
        return SolverThreads.Map(solver.Pairs, solver.MaxThreads, pair =>
        {
            solver.CancellationToken.ThrowIfCancellationRequested();
            return ScenarioSolver.HasAllEnds(stages[0].Network, pair)
                ? replay.Of(pair, days ?? [], solver.CancellationToken)
                : null;
        });
    }

    private static List<RoutingStage> PlanRoutingStages(NetworkSpec spec, StoredTopology topology, Period window)
    {
        // An adjacency that has since been removed still needs its group, for the outages that it had.
        var formerConditions = topology
            .ConditionHistories.Keys.Where(name => !RoutingConditions.IsForwarding(ComponentId.Group(name)))
            .Except(spec.RiskGroups.Select(group => group.Name))
            .Order(StringComparer.Ordinal)
            .Select(name => new GroupSpec(name));
        var withConditions = spec with { RiskGroups = [.. spec.RiskGroups, .. formerConditions] };

        // A fact that was not discovered comes from the config, which has no history.
        var statedFacts = spec.Routing.Where(fact => !topology.Routing.Contains(fact)).ToList();
        var planner = new RoutingStagePlanner(
            facts => (withConditions with { Routing = facts.Union(statedFacts) }).ToNetwork(),
            topology.Lineage.GetCurrentId
        );
        return planner.Plan(topology.RoutingHistory.GetVersions(window), topology.RoutingHistory.FirstRecordedAt);
    }

    /// <summary>Finds the links that were retired after a time, and do not live on under any name.</summary>
    private static List<RetiredLink> FindRetiredLinks(StoredTopology topology, Network network, DateTimeOffset since)
    {
        string GetCurrentName(string node) => topology.Lineage.GetCurrentId(ComponentId.Node(node)).Name;

        var retiredLinks = new List<RetiredLink>();
        foreach (var link in topology.Links.Where(link => link.RetiredAt > since))
        {
            var id = ComponentId.Link(link.Name);
            if (!network.Contains(id) && topology.Lineage.GetCurrentId(id) == id)
            {
                var spec = new LinkSpec(link.Name, GetCurrentName(link.From), GetCurrentName(link.To));
                retiredLinks.Add(new RetiredLink(spec, link.RetiredAt!.Value));
            }
        }

        return retiredLinks;
    }

    /// <summary>
    /// Records each link as observed and down from its retirement onwards. A retired link is known to be absent,
    /// whereas an unobserved link might have been working.
    /// </summary>
    private static void MarkDownAfterRetirement(
        Dictionary<ComponentId, ComponentHistory> histories,
        List<RetiredLink> retiredLinks
    )
    {
        var monitoredPeriods = Periods.Union(histories.Values.SelectMany(history => history.Observed));
        foreach (var (link, retiredAt) in retiredLinks)
        {
            var absence = new Period(retiredAt, DateTimeOffset.MaxValue);
            var history = histories.GetValueOrDefault(link.Id, ComponentHistory.Empty);
            histories[link.Id] = new ComponentHistory(
                Periods.Union([.. history.Observed, .. monitoredPeriods.Within(absence)]),
                [.. history.Outages, new Outage(absence)]
            );
        }
    }

    private sealed record RetiredLink(LinkSpec Spec, DateTimeOffset RetiredAt);
}
