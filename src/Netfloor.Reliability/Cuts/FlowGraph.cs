using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Cuts;

/// <summary>A network as an immutable directed graph for maximum flow, shared by all its pairs.</summary>
/// <remarks>
/// Both nodes and links can be cut, so each of them (an <i>element</i>) is split in two. Element e has the entry vertex
/// 2e and the exit vertex 2e + 1, and arc 2e leads from the one to the other. The remaining arcs lead from an element's
/// exit to the next element's entry. Every arc a has a reverse arc a ^ 1 for the residual graph, and the even one is
/// the forward arc.
/// </remarks>
/// <param name="Heads">The vertex at which each arc ends.</param>
/// <param name="FirstArc">
/// For each vertex, the position in <paramref name="Arcs"/> of its first outgoing arc. An extra entry marks the end.
/// </param>
/// <param name="Arcs">All arcs, grouped by the vertex at which they start.</param>
internal sealed record FlowGraph(int[] Heads, int[] FirstArc, int[] Arcs)
{
    private const int TypicalArcsPerElement = 12;

    private static readonly ConditionalWeakTable<Network, FlowGraph> Cache = [];

    public int VertexCount => FirstArc.Length - 1;

    public static FlowGraph GetOrBuild(Network network) => Cache.GetValue(network, Build);

    public static int GetEntry(int element) => 2 * element;

    public static int GetExit(int element) => (2 * element) + 1;

    public static int GetElement(int vertex) => vertex >> 1;

    public static bool IsExit(int vertex) => (vertex & 1) == 1;

    /// <summary>Returns the arc from an element's entry to its exit, whose capacity is the element's weight.</summary>
    public static int GetArcThrough(int element) => 2 * element;

    public static int Reverse(int arc) => arc ^ 1;

    private static FlowGraph Build(Network network)
    {
        var heads = new List<int>(TypicalArcsPerElement * network.ElementCount);
        void AddArcAndReverse(int tail, int head) => heads.AddRange(head, tail);

        for (var element = 0; element < network.ElementCount; element++)
        {
            AddArcAndReverse(GetEntry(element), GetExit(element));
        }

        for (var node = 0; node < network.NodeCount; node++)
        {
            foreach (var (link, neighbor) in network.Outgoing[node])
            {
                AddArcAndReverse(GetExit(node), GetEntry(link));
                AddArcAndReverse(GetExit(link), GetEntry(neighbor));
            }
        }

        // This is a counting sort of the arcs by their tails. Arcs come in pairs, so heads can be counted instead.
        var firstArc = new int[(2 * network.ElementCount) + 1];
        foreach (var vertex in heads)
        {
            firstArc[vertex]++;
        }

        for (var vertex = 1; vertex < firstArc.Length; vertex++)
        {
            firstArc[vertex] += firstArc[vertex - 1];
        }

        var arcs = new int[heads.Count];
        for (var arc = 0; arc < heads.Count; arc++)
        {
            var tail = heads[Reverse(arc)];
            firstArc[tail]--;
            arcs[firstArc[tail]] = arc;
        }

        return new FlowGraph([.. heads], firstArc, arcs);
    }
}
