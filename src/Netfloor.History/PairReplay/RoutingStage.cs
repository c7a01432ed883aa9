using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>The routing rules that a replay follows from one time until the next stage.</summary>
/// <param name="Start">When the stage begins.</param>
/// <param name="Network">The network with its facts. All stages have the same components in the same order.</param>
internal sealed record RoutingStage(DateTimeOffset Start, Network Network)
{
    /// <summary>The indexes of the nodes and links whose true facts differed from those of the network.</summary>
    /// <remarks>A path counts as certain only if it avoids them all.</remarks>
    public IReadOnlyList<int> ComponentsInDoubt { get; init; } = [];

    /// <summary>Whether facts differed that bear on paths anywhere, so that no path counts as certain.</summary>
    public bool IsWhollyInDoubt { get; init; }

    /// <summary>Whether no facts had been recorded yet, so that a path that is illegal may have worked.</summary>
    public bool PrecedesFacts { get; init; }

    public bool IsApproximate => IsWhollyInDoubt || ComponentsInDoubt.Count > 0;
}
