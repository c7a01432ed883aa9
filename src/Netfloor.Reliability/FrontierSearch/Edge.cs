namespace Netfloor.Reliability.FrontierSearch;

/// <summary>An edge of a <see cref="ReducedGraph"/>: one link, or several merged in series and in parallel.</summary>
/// <param name="From">The vertex at one end, which is the tail if the edge is directed.</param>
/// <param name="To">The vertex at the other end.</param>
/// <param name="IsDirected">Whether the edge carries traffic only from the first vertex to the second.</param>
/// <param name="Causes">What can make the edge fail.</param>
internal readonly record struct Edge(int From, int To, bool IsDirected, FailureCauses Causes)
{
    public int GetOtherEnd(int vertex) => vertex == From ? To : From;

    /// <summary>Tells whether traffic can enter the edge at the given end.</summary>
    public bool CanLeave(int vertex) => !IsDirected || From == vertex;
}
