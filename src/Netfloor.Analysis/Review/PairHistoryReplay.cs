using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Review;

/// <summary>Replays the history on the network as it was cabled, with the links that have since been retired.</summary>
internal static class PairHistoryReplay
{
    /// <returns>For each pair. Null for one whose ends the network lacks.</returns>
    public static PairRecord?[] Run(
        NetworkHistory past,
        StoredTopology topology,
        ScenarioSolver solvers,
        IReadOnlyList<Period>? days = null
    )
    {
        var (spec, histories) = (solvers.Model.Spec, past.Histories.ToDictionary());
        var retired = topology
            .Links.Where(link =>
                link.RetiredAt > past.Rules.Window.Start
                && ComponentId.Link(link.Name) is var id
                && !solvers.Model.Network.Contains(id)
                && topology.Lineage.GetCurrentId(id) == id
            )
            .ToList();
        var watched =
            retired.Count == 0 ? [] : Periods.Union(past.Histories.Values.SelectMany(history => history.Observed));
        foreach (var link in retired)
        {
            // From then on it is known not to be there, which is not the same as unobserved.
            var (id, gone) = (ComponentId.Link(link.Name), new Period(link.RetiredAt!.Value, DateTimeOffset.MaxValue));
            var (observed, outages) = histories.GetValueOrDefault(id, ComponentHistory.Empty);
            histories[id] = new ComponentHistory(
                Periods.Union([.. observed, .. watched.Within(gone)]),
                [.. outages, new Outage(gone)]
            );
        }

        var network =
            retired.Count == 0
                ? solvers.Model.Network
                : (
                    spec with
                    {
                        Links =
                        [
                            .. spec.Links,
                            .. retired.Select(link => new LinkSpec(link.Name, Current(link.From), Current(link.To))),
                        ],
                    }
                ).ToNetwork();
        string Current(string node) => topology.Lineage.GetCurrentId(ComponentId.Node(node)).Name;
        var replay = new Replay(network, histories, past.Rules);
        return SolverThreads.Map(solvers.Pairs, solvers.MaxThreads, pair =>
        {
            solvers.CancellationToken.ThrowIfCancellationRequested();
            return ScenarioSolver.HasAllEnds(network, pair)
                ? replay.Of(pair, days ?? [], solvers.CancellationToken)
                : null;
        });
    }
}
