namespace Netfloor.Reliability;

/// <summary>One entry in a node's adjacency list.</summary>
/// <param name="Link">The component index of a link at that node.</param>
/// <param name="Node">The index of the node at the link's other end.</param>
internal readonly record struct Arc(int Link, int Node);
