namespace Netfloor.Reliability.Routing;

/// <summary>The directed graph in which a pair's paths are searched. Each arc runs over one link.</summary>
/// <remarks>
/// Without routing rules, its vertices are simply the network's nodes. With them, a vertex is a node together with
/// what routing still allows from there, so one node may have several vertices (a product graph). Every walk from a
/// source to a target is then a legal path. <see cref="Arc.Node"/> holds the index of a vertex.
/// </remarks>
/// <param name="arcs">For each vertex, the arcs that leave it.</param>
/// <param name="nodes">The node of each vertex, or null if the vertices are the nodes.</param>
/// <param name="conditions">The condition that each vertex needs, or null if none needs any.</param>
internal sealed class SearchGraph(Arc[][] arcs, int[]? nodes = null, int[]? conditions = null)
{
    public const int NoCondition = -1;

    public Arc[][] Arcs => arcs;

    public int VertexCount => arcs.Length;

    /// <summary>Whether the vertices are the network's nodes.</summary>
    public bool IsPhysical => nodes is null;

    public int GetNode(int vertex) => nodes is null ? vertex : nodes[vertex];

    /// <summary>Returns the component that must work, beside the node, or else <see cref="NoCondition"/>.</summary>
    public int GetCondition(int vertex) => conditions is null ? NoCondition : conditions[vertex];
}
