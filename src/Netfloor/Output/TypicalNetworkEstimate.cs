using Netfloor.Analysis.Sizing;

namespace Netfloor.Output;

/// <summary>What <c>estimate</c> has computed about a typical random network of some size.</summary>
/// <param name="Network">The number of nodes, the unavailability of each link, and the hop limit.</param>
/// <param name="LinkCount">The number of links that the figures are for.</param>
/// <param name="ExpectedPaths">The mean number of paths of each length over all such graphs, connected or not.</param>
/// <param name="UnavailabilityByPathCount">
/// A pair's unavailability as the path counts of connected networks give it. Null if the links are too few to connect
/// the nodes.
/// </param>
/// <param name="Sample">
/// The results of solving random pairs. Null if the links are too few to connect the nodes.
/// </param>
/// <param name="RequiredLinks">The fewest links that reach the target, or null if no target was given.</param>
internal sealed record TypicalNetworkEstimate(
    TypicalNetwork Network,
    int LinkCount,
    PathCounts ExpectedPaths,
    double? UnavailabilityByPathCount,
    PairSample? Sample,
    RequiredLinks? RequiredLinks
);

/// <summary>The fewest links with which the mean pair reaches a target. A count is null if none was found.</summary>
/// <param name="TargetUnavailability">The target.</param>
/// <param name="BySample">The count according to solved random pairs.</param>
/// <param name="ByPathCount">The count according to the path-count formula.</param>
internal sealed record RequiredLinks(double TargetUnavailability, int? BySample, int? ByPathCount);
