namespace Netfloor.Reliability.Diagrams;

/// <summary>The nodes at one depth of a <see cref="DecisionDiagram"/>, stored as flat arrays.</summary>
/// <param name="Terms">
/// The term that each node branches on, or a single term that all the nodes branch on. A term is a component or a
/// series-parallel combination of components.
/// </param>
/// <param name="Children">
/// Two entries for each node: the child to follow if its term works, and the child if it has failed. An entry is a
/// sink, or <see cref="DecisionDiagram.SinkCount"/> plus the index of a node in the next layer.
/// </param>
internal sealed record DiagramLayer(int[] Terms, int[] Children)
{
    public int NodeCount => Children.Length / 2;

    /// <summary>Lets a loop find node n's term without a branch, as <c>Terms[n &amp; TermMask]</c>.</summary>
    public int TermMask => Terms.Length == 1 ? 0 : -1;
}
