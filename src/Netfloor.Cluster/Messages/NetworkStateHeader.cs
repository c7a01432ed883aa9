using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Messages;

/// <summary>The published network state without its links and devices, which are published in chunks.</summary>
/// <param name="LinkChunkCount">How many entries hold the links' states.</param>
/// <param name="DeviceChunkCount">How many entries hold the devices' states.</param>
/// <param name="UnroutedCables">Cables between routers that have no routing adjacency on them.</param>
internal sealed record NetworkStateHeader(
    int LinkChunkCount,
    int DeviceChunkCount,
    IReadOnlyList<UnroutedCable> UnroutedCables
)
{
    public IReadOnlyList<WatchedCondition> Conditions { get; init; } = [];
}
