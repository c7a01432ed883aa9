namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// A graph that was read from a third-party format. <see cref="ImportedGraphConverter"/> turns it into a network file's
/// document.
/// </summary>
/// <param name="Nodes">The nodes, or null if the format has no list of nodes and edges give the nodes' names.</param>
/// <param name="Edges">The edges. Each is a link, even one that repeats the ends of another.</param>
internal sealed record ImportedGraph(IReadOnlyList<GraphNode>? Nodes, IReadOnlyList<GraphEdge> Edges)
{
    /// <summary>
    /// Gets whether parallel links are told apart by the ports in their names, so that they need no warning.
    /// </summary>
    public bool HasPortsInLinkNames { get; init; }

    /// <summary>
    /// Gets whether a cable may be listed from both ends, and must then be merged. A table is often assembled from each
    /// device's own list of neighbours.
    /// </summary>
    public bool MayListBothWays { get; init; }
}
