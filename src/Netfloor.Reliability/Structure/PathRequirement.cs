using Netfloor.Reliability.Routing;

namespace Netfloor.Reliability.Structure;

/// <summary>One path that a pair needs in order to be up: from any of the sources to any of the targets.</summary>
/// <remarks>
/// The targets are given as a range of ranks, so that all requirements of a pair share one array. A pair among n nodes
/// has at least n - 1 requirements, and a set of targets for each would take quadratic space.
/// </remarks>
/// <param name="Graph">The graph in which to search.</param>
/// <param name="Sources">The vertices at which the path may start.</param>
/// <param name="VertexRanks">The rank of each vertex. It is negative for a vertex that is never a target.</param>
/// <param name="FirstTargetRank">The lowest rank that makes a vertex a target.</param>
/// <param name="LastTargetRank">The highest rank that makes a vertex a target.</param>
internal readonly record struct PathRequirement(
    SearchGraph Graph,
    int[] Sources,
    int[] VertexRanks,
    int FirstTargetRank,
    int LastTargetRank
)
{
    /// <summary>Whether the arcs run against the links, because traffic flows from a target to a source.</summary>
    public bool IsBackward { get; init; }

    public bool IsTarget(int vertex) => VertexRanks[vertex] >= FirstTargetRank && VertexRanks[vertex] <= LastTargetRank;
}
