using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>The two sides that a cut leaves. A new link from the one to the other would bridge it, unless hops are limited or there are more sides.</summary>
/// <param name="Near">By node: whether the pair's first end still reaches it.</param>
/// <param name="Far">By node: whether it still reaches the other.</param>
public sealed record CutSides(IReadOnlyList<bool> Near, IReadOnlyList<bool> Far)
{
    /// <param name="figures">Say what is down in any case.</param>
    /// <param name="pair">The pair.</param>
    /// <param name="cuts">Its cuts.</param>
    public static IEnumerable<CutSides> Of(Figures figures, Pair pair, IEnumerable<IReadOnlyList<ComponentId>> cuts)
    {
        var (network, shape) = (figures.Network, new PairShape(figures.Network, pair));
        var down = Array.ConvertAll(shape.Unavailabilities(figures), q => q >= 1);
        foreach (var cut in cuts)
        {
            var failed = (bool[])down.Clone();
            cut.Select(network.IndexOf).ToList().ForEach(component => failed[component] = true);
            bool Works(int element) => !failed[element] && (network.GroupsOf[element].Length == 0 || !network.GroupsOf[element].Any(group => failed[group]));
            var near = Array.ConvertAll(Hops(network, shape.IsAmong ? shape.Terminals[..1] : shape.Sources, Works, backward: false), hops => hops >= 0);
            var others = shape.IsAmong ? [.. shape.Terminals.Where(terminal => !near[terminal]).Take(1)] : shape.Targets;
            yield return new CutSides(near, Array.ConvertAll(Hops(network, others, Works, backward: true), hops => hops >= 0));
        }
    }

    /// <summary>By node: the fewest links from any start, or -1.</summary>
    internal static int[] Hops(Network network, int[] starts, Func<int, bool> works, bool backward)
    {
        var (hops, queue) = (new int[network.NodeCount], new Queue<int>(starts.Where(works)));
        Array.Fill(hops, -1);
        queue.ToList().ForEach(start => hops[start] = 0);
        while (queue.TryDequeue(out var node))
        {
            foreach (var (link, next) in network.Arcs(backward)[node])
            {
                if (hops[next] < 0 && works(link) && works(next))
                {
                    hops[next] = hops[node] + 1;
                    queue.Enqueue(next);
                }
            }
        }

        return hops;
    }
}
