using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Cuts;

/// <summary>A network as arcs that can carry a flow, shared by all its pairs. Immutable.</summary>
/// <remarks>Element e is the arc from vertex 2e to vertex 2e + 1. Arc a and arc a ^ 1 are each other's reverse.</remarks>
/// <param name="Heads">By arc.</param>
/// <param name="FirstArc">By vertex: where its arcs start in <paramref name="Arcs"/>.</param>
/// <param name="Arcs">In the order of their tails.</param>
internal sealed record FlowGraph(int[] Heads, int[] FirstArc, int[] Arcs)
{
    private static readonly ConditionalWeakTable<Network, FlowGraph> Known = [];

    public static FlowGraph Of(Network network) => Known.GetValue(network, Build);

    private static FlowGraph Build(Network network)
    {
        var heads = new List<int>(12 * network.ElementCount);
        for (var element = 0; element < network.ElementCount; element++)
        {
            heads.AddRange((2 * element) + 1, 2 * element);
        }

        for (var node = 0; node < network.NodeCount; node++)
        {
            foreach (var (link, next) in network.Outgoing[node])
            {
                heads.AddRange(2 * link, (2 * node) + 1, 2 * next, (2 * link) + 1);
            }
        }

        var (firstArc, arcs) = (new int[(2 * network.ElementCount) + 1], new int[heads.Count]);
        heads.ForEach(vertex => firstArc[vertex]++);
        for (var vertex = 1; vertex < firstArc.Length; vertex++)
        {
            firstArc[vertex] += firstArc[vertex - 1];
        }

        for (var arc = 0; arc < heads.Count; arc++)
        {
            arcs[--firstArc[heads[arc ^ 1]]] = arc;
        }

        return new([.. heads], firstArc, arcs);
    }
}
