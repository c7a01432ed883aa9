namespace Netfloor.Reliability.Structure;

/// <summary>One path that a pair needs in order to be up: from any of the sources to any of the targets.</summary>
/// <remarks>
/// The targets are given as a range of ranks, so that all requirements of a pair share one array. A pair among n nodes
/// has at least n - 1 requirements, and a set of targets for each would take quadratic space.
/// </remarks>
/// <param name="Sources">The nodes at which the path may start.</param>
/// <param name="NodeRanks">The rank of each node. It is negative for a node that is never a target.</param>
/// <param name="FirstTargetRank">The lowest rank that makes a node a target.</param>
/// <param name="LastTargetRank">The highest rank that makes a node a target.</param>
/// <param name="IsBackward">
/// Whether the search runs against the direction of the links, because traffic flows from a target to a source.
/// </param>
internal readonly record struct PathRequirement(
    int[] Sources,
    int[] NodeRanks,
    int FirstTargetRank,
    int LastTargetRank,
    bool IsBackward
)
{
    public bool IsTarget(int node) => NodeRanks[node] >= FirstTargetRank && NodeRanks[node] <= LastTargetRank;
}
