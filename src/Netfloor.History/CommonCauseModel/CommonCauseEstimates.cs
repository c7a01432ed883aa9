using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>What a network's history shows about common causes of failure that no risk group declares.</summary>
/// <param name="JointDowntime">The network's joint outages, or null if none are assumed.</param>
/// <param name="SuspectedSets">The sets of components that have failed together too often for chance.</param>
internal sealed record CommonCauseEstimates(
    JointDowntimeModel? JointDowntime,
    IReadOnlyList<SuspectedFailureSet> SuspectedSets
)
{
    /// <summary>The estimates for a network whose operator states that every risk group is declared.</summary>
    public static CommonCauseEstimates None { get; } = new(JointDowntime: null, SuspectedSets: []);

    /// <summary>Fits the model of joint outages to a network's history.</summary>
    /// <param name="network">The network.</param>
    /// <param name="evidence">Each component's evidence, after attribution to nodes and risk groups.</param>
    /// <param name="estimator">
    /// Gives each component's weight: how likely it is to take part in a joint outage, relative to the others.
    /// </param>
    /// <param name="isPerfect">Tells whether a component is assumed never to fail, which leaves it out.</param>
    public static JointDowntimeModel EstimateJointDowntime(
        Network network,
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        Estimator estimator,
        Func<ComponentId, bool> isPerfect
    )
    {
        var fallible = network.Components.Where(id => !isPerfect(id)).ToList();
        var downtimes = fallible.AsParallel().AsOrdered().Select(CreateDowntime).ToList();
        var downtimesById = fallible.Zip(downtimes).ToDictionary();
        var linksByRouter = Enumerable.Range(0, network.NodeCount).Select(GetLinkDowntimes);
        return JointDowntimeModel.Fit(downtimes, linksByRouter, StratifiedSampler.WithSampleCount(estimator.Draws));

        ComponentDowntime CreateDowntime(ComponentId id) =>
            new(evidence.GetValueOrDefault(id) ?? Evidence.Empty, estimator.GetCommonCauseWeight(id));

        List<ComponentDowntime> GetLinkDowntimes(int node) =>
            [
                .. GetLinksAt(network, node)
                    .Select(link => downtimesById.GetValueOrDefault(network.Components[link]))
                    .OfType<ComponentDowntime>(),
            ];
    }

    /// <summary>Returns the component indexes of a node's links, in either direction.</summary>
    public static List<int> GetLinksAt(Network network, int node) =>
        [.. network.Outgoing[node].Concat(network.Incoming[node]).Select(arc => arc.Link).Distinct()];

    /// <summary>
    /// Returns whether the joint downtime anywhere, at routers or of the suspected sets is more than the factor times
    /// its value in the other estimates. Null stands for no joint downtime.
    /// </summary>
    public bool Exceeds(CommonCauseEstimates? other, double factor) =>
        SumSamples(JointDowntime?.Anywhere) > factor * SumSamples(other?.JointDowntime?.Anywhere)
        || SumSamples(JointDowntime?.AtRouters) > factor * SumSamples(other?.JointDowntime?.AtRouters)
        || SumUnavailability(SuspectedSets) > factor * SumUnavailability(other?.SuspectedSets);

    private static double SumSamples(List<JointOutageClass>? classes) =>
        classes?.Sum(outageClass => outageClass.Samples.Sum()) ?? 0;

    private static double SumUnavailability(IReadOnlyList<SuspectedFailureSet>? sets) =>
        sets?.Sum(set => set.Unavailability) ?? 0;
}
