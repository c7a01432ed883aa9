using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>What a whole network's history says of causes that no risk group stands for. Immutable.</summary>
/// <param name="JointDowntime">Null if nothing is allowed for them.</param>
/// <param name="SuspectedSets">The sets that have failed together too often for chance.</param>
internal sealed record CommonCauseEstimates(
    JointDowntimeModel? JointDowntime,
    IReadOnlyList<SuspectedFailureSet> SuspectedSets
)
{
    /// <summary>The operator vouches that every risk group is listed.</summary>
    public static CommonCauseEstimates None { get; } = new(null, []);

    /// <param name="network">The network.</param>
    /// <param name="evidence">With the outages that nodes and risk groups explain given to them.</param>
    /// <param name="estimator">For the weights.</param>
    /// <param name="isPerfect">Whether a component is taken never to fail.</param>
    public static JointDowntimeModel EstimateJointDowntime(
        Network network,
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        Estimator estimator,
        Func<ComponentId, bool> isPerfect
    )
    {
        var tracks = network
            .Components.Where(id => !isPerfect(id))
            .AsParallel()
            .AsOrdered()
            .Select(id =>
                (
                    Id: id,
                    Track: new ComponentDowntime(
                        evidence.GetValueOrDefault(id) ?? new Evidence([], []),
                        estimator.GetCommonCauseWeight(id)
                    )
                )
            )
            .ToList();
        var byId = tracks.ToDictionary();
        var routers = Enumerable
            .Range(0, network.NodeCount)
            .Select(node =>
                GetLinksAt(network, node)
                    .Select(link => byId.GetValueOrDefault(network.Components[link]))
                    .OfType<ComponentDowntime>()
                    .ToList()
            );
        return JointDowntimeModel.Of(
            tracks.ConvertAll(entry => entry.Track),
            routers,
            StratifiedSampler.WithSampleCount(estimator.Draws)
        );
    }

    /// <summary>Whether it may allow for more than another does, by over some factor.</summary>
    public bool Exceeds(CommonCauseEstimates? other, double factor)
    {
        static double Total(List<JointOutageClass>? sizes) => sizes?.Sum(size => size.Samples.Sum()) ?? 0;
        return Total(JointDowntime?.Anywhere) > factor * Total(other?.JointDowntime?.Anywhere)
            || Total(JointDowntime?.AtRouters) > factor * Total(other?.JointDowntime?.AtRouters)
            || SuspectedSets.Sum(set => set.Unavailability)
                > factor * (other?.SuspectedSets.Sum(set => set.Unavailability) ?? 0);
    }

    public static List<int> GetLinksAt(Network network, int node) =>
        [.. network.Outgoing[node].Concat(network.Incoming[node]).Select(arc => arc.Link).Distinct()];
}
