namespace Netfloor.Reliability.Structure;

internal static class HopDistances
{
    /// <summary>Tells whether a link can lie on a path that keeps to the pair's hop limit.</summary>
    public static Func<int, bool> CreateHopLimitFilter(ResolvedPair shape)
    {
        if (shape.MaxHops is not { } limit || shape.IsAmong)
        {
            return _ => true;
        }

        var network = shape.Network;
        var (fromSources, toTargets) = (
            CountHops(network.Outgoing, shape.Sources, limit),
            CountHops(network.Incoming, shape.Targets, limit)
        );
        return link =>
            fromSources[network.From(link)] + toTargets[network.To(link)] < limit
            || (!network.IsDirected(link) && fromSources[network.To(link)] + toTargets[network.From(link)] < limit);
    }

    /// <summary>By node: the fewest hops from any of the starts, or <paramref name="beyond"/> if that is fewer.</summary>
    public static int[] CountHops(Arc[][] arcs, int[] starts, int beyond)
    {
        var hops = new int[arcs.Length];
        Array.Fill(hops, beyond);
        Array.ForEach(starts, start => hops[start] = 0);
        var queue = new Queue<int>(starts);
        while (queue.TryDequeue(out var node))
        {
            foreach (var (_, next) in arcs[node])
            {
                if (hops[node] + 1 < hops[next])
                {
                    hops[next] = hops[node] + 1;
                    queue.Enqueue(next);
                }
            }
        }

        return hops;
    }
}
