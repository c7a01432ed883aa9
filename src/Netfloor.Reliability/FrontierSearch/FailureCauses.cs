using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>What can make one vertex or edge of a <see cref="ReducedGraph"/> fail.</summary>
/// <param name="Term">
/// The component, or series-parallel combination of components, on which only this vertex or edge depends. It is a
/// number in <see cref="SeriesParallelTerms"/>.
/// </param>
/// <param name="SharedGroups">The risk groups, in ascending order, that take it down along with others.</param>
internal readonly record struct FailureCauses(int Term, int[] SharedGroups)
{
    /// <summary>Whether nothing can make the vertex or edge fail.</summary>
    public bool IsPerfect => Term == SeriesParallelTerms.Perfect && SharedGroups.Length == 0;
}
