namespace Netfloor.Reliability.Structure;

/// <summary>Counts hops between nodes by breadth-first search.</summary>
internal static class HopDistances
{
    /// <summary>The hop count that <see cref="CountWorkingHops"/> gives to a node that it cannot reach.</summary>
    public const int Unreachable = -1;

    /// <summary>Returns a test of whether a link is close enough to the pair's ends to keep to the hop limit.</summary>
    /// <remarks>
    /// A link that fails the test lies on no permitted path, so a solver may ignore it. A link that passes may still
    /// lie on none. Every link passes if the pair has no hop limit or is an <c>among</c> pair.
    /// </remarks>
    public static Func<int, bool> CreateHopLimitFilter(ResolvedPair pair)
    {
        if (pair.Condition.MaxHops is not { } maxHops || pair.IsAmong)
        {
            return _ => true;
        }

        var network = pair.Network;
        var hopsFromSources = CountHops(network.Outgoing, pair.Sources, maxHops);
        var hopsToTargets = CountHops(network.Incoming, pair.Targets, maxHops);

        // The comparison is strict because the link itself is one more hop.
        bool IsWithinLimit(int from, int to) => hopsFromSources[from] + hopsToTargets[to] < maxHops;

        return link =>
            IsWithinLimit(network.From(link), network.To(link))
            || (!network.IsDirected(link) && IsWithinLimit(network.To(link), network.From(link)));
    }

    /// <summary>Returns, for each node, the fewest hops from any start node while everything works.</summary>
    /// <param name="arcs">The arcs to follow from each node.</param>
    /// <param name="starts">The nodes at zero hops.</param>
    /// <param name="maxHops">The count given to every node that is at least this far away, or unreachable.</param>
    public static int[] CountHops(Arc[][] arcs, int[] starts, int maxHops)
    {
        var hops = new int[arcs.Length];
        Array.Fill(hops, maxHops);
        foreach (var start in starts)
        {
            hops[start] = 0;
        }

        var queue = new Queue<int>(starts);
        while (queue.TryDequeue(out var node))
        {
            foreach (var (_, neighbor) in arcs[node])
            {
                if (hops[node] + 1 < hops[neighbor])
                {
                    hops[neighbor] = hops[node] + 1;
                    queue.Enqueue(neighbor);
                }
            }
        }

        return hops;
    }

    /// <summary>
    /// Returns, for each node, the fewest hops from any start node over working nodes and links only, or
    /// <see cref="Unreachable"/>.
    /// </summary>
    /// <param name="arcs">The arcs to follow from each node.</param>
    /// <param name="starts">The nodes at zero hops, provided that they work.</param>
    /// <param name="isWorking">Tells whether a node or link works.</param>
    public static int[] CountWorkingHops(Arc[][] arcs, int[] starts, Func<int, bool> isWorking)
    {
        var hops = new int[arcs.Length];
        Array.Fill(hops, Unreachable);
        var queue = new Queue<int>(starts.Where(isWorking));
        foreach (var start in queue)
        {
            hops[start] = 0;
        }

        while (queue.TryDequeue(out var node))
        {
            foreach (var (link, neighbor) in arcs[node])
            {
                if (hops[neighbor] == Unreachable && isWorking(link) && isWorking(neighbor))
                {
                    hops[neighbor] = hops[node] + 1;
                    queue.Enqueue(neighbor);
                }
            }
        }

        return hops;
    }
}
