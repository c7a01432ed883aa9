using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>The two parts into which a cut divides a network: one around each end of a pair.</summary>
/// <remarks>
/// A new link from the near part to the far part would bridge the cut, unless a hop limit or routing forbids it or the
/// cut leaves the nodes of an <c>among</c> pair in more than two parts.
/// </remarks>
/// <param name="Near">For each node, whether the pair's first end still reaches it.</param>
/// <param name="Far">For each node, whether it still reaches the pair's other end.</param>
public sealed record CutSides(IReadOnlyList<bool> Near, IReadOnlyList<bool> Far)
{
    /// <summary>Returns the two sides of each cut.</summary>
    /// <param name="figures">The figures. A component with an unavailability of 1 is down along with every cut.</param>
    /// <param name="pair">The pair that the cuts disconnect.</param>
    /// <param name="cuts">The components of each cut.</param>
    public static IEnumerable<CutSides> Of(Figures figures, Pair pair, IEnumerable<IReadOnlyList<ComponentId>> cuts)
    {
        var network = figures.Network;
        var resolvedPair = new ResolvedPair(network, pair);
        var unavailabilities = resolvedPair.GetUnavailabilities(figures);
        foreach (var cut in cuts)
        {
            var isWorking = CreateWorkingTest(network, unavailabilities, cut);
            var isNear = FindReachableNodes(network.Outgoing, GetNearEnds(resolvedPair), isWorking);
            var farEnds = resolvedPair.IsAmong
                ? [.. resolvedPair.Terminals.Where(terminal => !isNear[terminal]).Take(1)]
                : resolvedPair.Targets;
            yield return new CutSides(isNear, FindReachableNodes(network.Incoming, farEnds, isWorking));
        }
    }

    /// <summary>
    /// Returns the components with an unavailability of 1 that would bridge this cut if they worked. These are the
    /// failures that have made it a cut.
    /// </summary>
    /// <remarks>Where a link is down along with its far node or a risk group, that node or group is named.</remarks>
    public static IEnumerable<ComponentId> TakenOutAt(Figures figures, Pair pair, IReadOnlyList<ComponentId> cut)
    {
        var network = figures.Network;
        var resolvedPair = new ResolvedPair(network, pair);
        if (resolvedPair.Condition.RouteGraphs.Count > 0 || IsForwardingBroken(resolvedPair, figures))
        {
            return FindFailuresOnLegalPaths(resolvedPair, figures, cut);
        }

        var nearEnds = GetNearEnds(resolvedPair);
        var isWorking = CreateWorkingTest(network, resolvedPair.GetUnavailabilities(figures), cut);
        var isNear = FindReachableNodes(network.Outgoing, nearEnds, isWorking);

        // These nodes would reach a far end, without passing through the near side, if everything worked.
        var farEnds = resolvedPair.IsAmong ? resolvedPair.Terminals : resolvedPair.Targets;
        var leadsToFarEnd = FindReachableNodes(network.Incoming, farEnds, element =>
            element >= network.NodeCount || !isNear[element]
        );

        var causes = nearEnds.SelectMany(node => FindOutageCauses(figures, node).Take(1)).ToList();
        foreach (var node in Enumerable.Range(0, network.NodeCount).Where(node => isNear[node]))
        {
            foreach (var (link, neighbor) in network.Outgoing[node])
            {
                if (leadsToFarEnd[neighbor])
                {
                    causes.AddRange(
                        FindOutageCauses(figures, neighbor).Concat(FindOutageCauses(figures, link)).Take(1)
                    );
                }
            }
        }

        return causes.Distinct().Select(component => network.Components[component]);
    }

    private static bool IsForwardingBroken(ResolvedPair pair, Figures figures) =>
        pair.Condition.ForwardingCondition is { } check && figures[check].Unavailability >= 1;

    // Under routing rules a cut has no two sides, so the failures are those at which a search for legal paths stops.
    private static IEnumerable<ComponentId> FindFailuresOnLegalPaths(
        ResolvedPair pair,
        Figures figures,
        IReadOnlyList<ComponentId> cut
    )
    {
        var network = pair.Network;
        bool IsDown(int component) => figures[component].Unavailability >= 1;
        var isBlocked = cut.Select(network.IndexOf).Concat(pair.Condition.UnusableLinks).ToHashSet();
        var (_, blocking) = new PathFinder(pair).FindPathOrCut(component =>
            IsDown(component) || isBlocked.Contains(component) ? double.PositiveInfinity : 1
        );

        // A link that is down along with its node or risk group is not named beside that.
        var failures = blocking
            .Where(IsDown)
            .Except(pair.Condition.UnusableLinks)
            .Select(component => network.Components[component])
            .Where(id => !network.GetDependencies(id).Select(network.IndexOf).Any(IsDown));
        return IsForwardingBroken(pair, figures)
            ? failures.Append(network.Components[pair.Condition.ForwardingCondition!.Value])
            : failures;
    }

    private static int[] GetNearEnds(ResolvedPair pair) => pair.IsAmong ? pair.Terminals[..1] : pair.Sources;

    /// <summary>Returns those of an element's risk groups, and then the element, that are certainly down.</summary>
    private static IEnumerable<int> FindOutageCauses(Figures figures, int element) =>
        figures.Network.GroupsOf[element].Append(element).Where(component => figures[component].Unavailability >= 1);

    private static bool[] FindReachableNodes(Arc[][] arcs, int[] starts, Func<int, bool> isWorking)
    {
        var hopsByNode = HopDistances.CountWorkingHops(arcs, starts, isWorking);
        return Array.ConvertAll(hopsByNode, hops => hops != HopDistances.Unreachable);
    }

    /// <summary>Returns a test of whether a node or link works while the cut is down.</summary>
    private static Func<int, bool> CreateWorkingTest(
        Network network,
        double[] unavailabilities,
        IReadOnlyList<ComponentId> cut
    )
    {
        int[] members = [.. cut.Select(network.IndexOf)];
        Predicate<int> hasFailed = component =>
            unavailabilities[component] >= 1 || members.AsSpan().Contains(component);
        return element => !hasFailed(element) && !Array.Exists(network.GroupsOf[element], hasFailed);
    }
}
