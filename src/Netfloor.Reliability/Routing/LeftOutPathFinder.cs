namespace Netfloor.Reliability.Routing;

/// <summary>A chain of links between a pair's ends that does not count, since routing would not use it.</summary>
/// <param name="Nodes">The names of the nodes along it.</param>
/// <param name="Reason">The rule that forbids it, or the evidence that is lacking.</param>
/// <param name="Remedy">How the user can vouch for it, or null if the protocol itself forbids it.</param>
internal sealed record LeftOutPath(IReadOnlyList<string> Nodes, string Reason, string? Remedy);

/// <summary>Finds examples of the paths that the routing rules leave out, and says why each is.</summary>
internal static class LeftOutPathFinder
{
    private const int MaxStepsExamined = 200;

    /// <summary>Yields one path for each rule and node, those for which only evidence is lacking first.</summary>
    public static IEnumerable<LeftOutPath> Find(RoutedNetwork routing, SitePair sites)
    {
        var explored = new RouteExplorer(routing, sites.Sources, sites.Targets);
        var shown = new HashSet<(RefusalKind, int Node)>();
        var steps = explored
            .RefusedSteps.Where(step => MayBeOnSimplePath(explored, step))
            .OrderByDescending(step => step.Refusal.IsForLackOfEvidence)
            .Take(MaxStepsExamined);
        foreach (var step in steps)
        {
            var key = (step.Refusal.Kind, step.Refusal.Node);
            if (!shown.Contains(key) && CompletePath(explored, step, sites) is { } nodes && !IsLegal(explored, nodes))
            {
                shown.Add(key);
                var (reason, remedy) = Explain(routing, step.Refusal);
                yield return new LeftOutPath([.. nodes.Select(routing.GetName)], reason, remedy);
            }
        }
    }

    private static bool MayBeOnSimplePath(RouteExplorer explored, RefusedStep step) =>
        step.Arc is not { } arc || !GetNodesUpTo(explored, step.State).Contains(arc.Node);

    private static List<int> GetNodesUpTo(RouteExplorer explored, int last)
    {
        var nodes = new List<int>();
        for (var state = last; state != RouteState.None; state = explored.Parents[state])
        {
            nodes.Insert(0, explored.States[state].Node);
        }

        return nodes;
    }

    /// <summary>Continues the path of a refused step to a target, by the fewest links and with no node twice.</summary>
    private static List<int>? CompletePath(RouteExplorer explored, RefusedStep step, SitePair sites)
    {
        var nodes = GetNodesUpTo(explored, step.State);
        if (nodes.Distinct().Count() < nodes.Count)
        {
            return null;
        }

        if (step.Arc is not { } arc)
        {
            return nodes;
        }

        var previous = nodes.Union(sites.Sources).ToDictionary(node => node, _ => RouteState.None);
        var queue = new Queue<int>();
        if (previous.TryAdd(arc.Node, RouteState.None))
        {
            queue.Enqueue(arc.Node);
        }

        while (queue.TryDequeue(out var node))
        {
            if (sites.Targets.Contains(node))
            {
                var position = nodes.Count;
                for (var back = node; back != RouteState.None; back = previous[back])
                {
                    nodes.Insert(position, back);
                }

                return nodes;
            }

            var arcs = explored.Routing.Network.Nodes[node].Transit ? explored.PhysicalArcs[node] : [];
            foreach (var next in arcs.Where(next => previous.TryAdd(next.Node, node)))
            {
                queue.Enqueue(next.Node);
            }
        }

        return null;
    }

    // A link may run several protocols, or have a parallel link, so a step that one rule refuses may still be possible.
    private static bool IsLegal(RouteExplorer explored, List<int> nodes)
    {
        var states = explored.SourceStates.FindAll(state => explored.States[state].Node == nodes[0]);
        foreach (var node in nodes.Skip(1))
        {
            var successors = states.SelectMany(state => explored.Arcs[state]).Select(arc => arc.Node);
            states = [.. successors.Where(state => explored.States[state].Node == node).Distinct()];
        }

        return states.Exists(explored.TargetStates.Contains);
    }

    private static (string Reason, string? Remedy) Explain(RoutedNetwork routing, Refusal refusal)
    {
        var node = routing.GetName(refusal.Node);
        var from = refusal.From?.Describe();
        var to = refusal.To?.Describe();
        var vouch = $"If it does, give {node} 'transit: true'";
        return refusal.Kind switch
        {
            RefusalKind.ThroughOtherArea => (
                $"it runs through {from}, which carries no traffic between border routers such as {node}",
                null
            ),
            RefusalKind.BetweenAreas => ($"it goes from {from} to {to} at {node}, without the backbone", null),
            RefusalKind.InsideRange => ($"{node} announces the ends' area as a range, and discards that traffic", null),
            RefusalKind.NoAreaCrossing => ($"{node} does not pass routes between {from} and {to}", vouch),
            RefusalKind.AddressNotAnnounced => (
                $"the address of {node} is not known to be announced in {from}",
                $"If it is, list that under the 'area' of {node}"
            ),
            RefusalKind.NoRedistribution => ($"{node} has not been seen to pass routes between {from} and {to}", vouch),
            RefusalKind.ProtocolTwice => ($"it would change protocol twice at {node}", null),
            RefusalKind.NoInternalBgp => (
                $"{node} is not known to have the routes that its AS learns from BGP",
                $"If it has them, or carries the traffic in MPLS, give {node} its 'asn' and 'transit: true'"
            ),
            RefusalKind.NoTransitSeen => ($"{node} has not been seen to pass on other ASes' routes that way", vouch),
            RefusalKind.RouteWithheld => (
                $"{node} does not announce the address of an end to its neighbour there",
                null
            ),
            RefusalKind.AsTwice => (
                FormattableString.Invariant($"it would enter AS {routing.Profiles[refusal.Node].Asn} again at {node}"),
                null
            ),
            _ => (
                $"no routing adjacency has been seen through {node}, which is not a router",
                $"If it carries traffic between those routers anyway, give {node} 'transit: true'"
            ),
        };
    }
}
