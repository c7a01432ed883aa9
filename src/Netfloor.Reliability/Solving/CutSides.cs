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
        var (network, shape) = (figures.Network, new ResolvedPair(figures.Network, pair));
        var down = shape.Unavailabilities(figures);
        foreach (var cut in cuts)
        {
            var works = Without(network, down, cut);
            var near = NearSide(shape, works);
            var others = shape.IsAmong
                ? [.. shape.Terminals.Where(terminal => !near[terminal]).Take(1)]
                : shape.Targets;
            yield return new CutSides(
                near,
                Array.ConvertAll(CountHops(network, others, works, backward: true), hops => hops >= 0)
            );
        }
    }

    /// <summary>
    /// What is down for certain and would bridge this cut if it worked: the failures that have made it a cut. Nodes and groups stand for their
    /// links.
    /// </summary>
    public static IEnumerable<ComponentId> TakenOutAt(Figures figures, Pair pair, IReadOnlyList<ComponentId> cut)
    {
        var (network, shape) = (figures.Network, new ResolvedPair(figures.Network, pair));
        var near = NearSide(shape, Without(network, shape.Unavailabilities(figures), cut));
        var (starts, beyond) = (
            shape.IsAmong ? shape.Terminals[..1] : shape.Sources,
            CountHops(
                network,
                shape.IsAmong ? shape.Terminals : shape.Targets,
                element => element >= network.NodeCount || !near[element],
                backward: true
            )
        );
        IEnumerable<int> Causes(int element) =>
            network
                .GroupsOf[element]
                .Append(element)
                .Where(component => figures[component].Unavailability >= 1)
                .Take(1);
        var crossings = new List<int>();
        for (var node = 0; node < network.NodeCount; node++)
        {
            foreach (var (link, next) in near[node] ? network.Outgoing[node] : [])
            {
                if (beyond[next] >= 0)
                {
                    crossings.AddRange(Causes(next).Concat(Causes(link)).Take(1));
                }
            }
        }

        return starts
            .SelectMany(Causes)
            .Concat(crossings)
            .Distinct()
            .Select(component => network.Components[component]);
    }

    /// <summary>By node: the fewest links from any start, or -1.</summary>
    internal static int[] CountHops(Network network, int[] starts, Func<int, bool> works, bool backward)
    {
        var (hops, queue) = (new int[network.NodeCount], new Queue<int>(starts.Where(works)));
        Array.Fill(hops, -1);
        queue.ToList().ForEach(start => hops[start] = 0);
        while (queue.TryDequeue(out var node))
        {
            foreach (var (link, next) in network.GetArcs(backward)[node])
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

    private static bool[] NearSide(ResolvedPair shape, Func<int, bool> works) =>
        Array.ConvertAll(
            CountHops(shape.Network, shape.IsAmong ? shape.Terminals[..1] : shape.Sources, works, backward: false),
            hops => hops >= 0
        );

    /// <summary>Gives whether an element works while a cut is down too.</summary>
    private static Func<int, bool> Without(Network network, double[] down, IReadOnlyList<ComponentId> cut)
    {
        int[] members = [.. cut.Select(network.IndexOf)];
        Predicate<int> hasFailed = component => down[component] >= 1 || members.AsSpan().Contains(component);
        return element => !hasFailed(element) && !Array.Exists(network.GroupsOf[element], hasFailed);
    }
}
