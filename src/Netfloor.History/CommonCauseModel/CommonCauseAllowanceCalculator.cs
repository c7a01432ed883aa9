using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>Computes each pair's allowance: the unavailability to add for components that fail together.</summary>
/// <remarks>
/// The allowance is what the reliability literature calls a common-cause failure model. The solver assumes that
/// components fail independently, apart from the declared risk groups, and this class covers the causes that nobody
/// declared. It uses the joint outages of the whole network (<see cref="JointDowntimeModel"/>) and the suspected risk
/// groups (<see cref="SuspectedFailureSet"/>). It also keeps a pair's bound from being better than the pair's own
/// history (<see cref="ObservedPairDowntime"/>). Instances are immutable, and each serves one network.
/// </remarks>
internal sealed class CommonCauseAllowanceCalculator : ICommonCauseModel
{
    private readonly Network _network;
    private readonly JointDowntimeModel? _jointDowntime;
    private readonly IndexedNetworkIntervals _intervals;
    private readonly List<(int[] Members, Lazy<double[]> Samples)> _suspectedSets = [];

    // These arrays are indexed like the network's components. A weight says how likely a component is to take part in a
    // joint outage, relative to the others. It is the component's odds of being down (downtime over uptime, so it has
    // no unit), or the mean odds of similar components if those are higher.
    private readonly double[] _weights;
    private readonly bool[] _isEstimated;

    /// <param name="network">The network to solve, which may differ from the one that the history was read for.</param>
    /// <param name="estimator">Gives the number of samples, and each component's odds of being down.</param>
    /// <param name="intervals">When each component was down or unobserved.</param>
    /// <param name="causes">The common causes that were estimated from the history.</param>
    /// <param name="isEstimated">
    /// Tells whether a component's figure (its availability) is estimated from the history, and not stated in the
    /// config. A cut whose components all have stated figures gets no share of the network's joint outages.
    /// </param>
    public CommonCauseAllowanceCalculator(
        Network network,
        Estimator estimator,
        NetworkIntervals intervals,
        CommonCauseEstimates causes,
        Func<ComponentId, bool> isEstimated
    )
    {
        SampleCount = estimator.Draws;
        _network = network;
        _jointDowntime = causes.JointDowntime;
        _intervals = new IndexedNetworkIntervals(network, intervals);
        _weights = _jointDowntime is null ? [] : [.. network.Components.Select(GetWeight)];
        _isEstimated = [.. network.Components.Select(isEstimated)];
        foreach (var set in causes.SuspectedSets)
        {
            int[] members = [.. set.Members.Where(network.Contains).Select(network.IndexOf)];
            _suspectedSets.Add((members, set.Samples));
        }

        // A routing condition is perfect in the model, so no common cause can take it down.
        double GetWeight(ComponentId id) => RoutingConditions.IsCondition(id) ? 0 : estimator.GetCommonCauseWeight(id);
    }

    public int SampleCount { get; }

    public bool AppliesToStatedFigures => _suspectedSets.Count > 0;

    /// <summary>Gives the fraction of a cut's past downtime that would remain after planned improvements.</summary>
    public Func<IEnumerable<ComponentId>, double> RemainingDowntimeShare { get; init; } = _ => 1;

    /// <summary>The source of the weights of the nodes at a pair's ends, or null if those do not differ.</summary>
    public Estimator? EndNodeEstimator { get; init; }

    public PairAllowance ComputeAllowance(IJointFailureAnalyzer pair, CancellationToken budget)
    {
        var (suspectedSamples, isCutBySuspectedSet) = SampleSuspectedSets(pair);

        // A pair that depends on no estimated figure is charged for the suspected risk groups only.
        if (!pair.IsUncertain)
        {
            var noFloors = new double[SampleCount];
            return new PairAllowance(
                suspectedSamples,
                noFloors,
                Observed: 0,
                ObservedFromSingleFailures: 0,
                EstimateFloor: 0
            )
            {
                HasFailedTogether = isCutBySuspectedSet,
            };
        }

        var jointSamples = new double[SampleCount];
        if (_jointDowntime is not null)
        {
            AddOutagesAnywhere(jointSamples, pair, _jointDowntime.Anywhere);
            AddOutagesAtRouters(jointSamples, pair, _jointDowntime.AtRouters);
        }

        // The joint model was fitted to the suspected sets' outages too, so adding the two samples would count those
        // outages twice. The larger one is used. The pair's own history is not added either: it sets a minimum for the
        // pair's whole unavailability.
        double[] addedSamples = [.. jointSamples.Zip(suspectedSamples, Math.Max)];
        var history = ObservedPairDowntime.Measure(pair, _intervals, GetRemainingShare, budget);
        return CreateAllowance(addedSamples, history, isCutBySuspectedSet);
    }

    /// <summary>Adds each sample, times the factor, to the sum at the same index.</summary>
    private static void AddScaled(double[] sums, double factor, double[] samples)
    {
        for (var i = 0; i < samples.Length; i++)
        {
            sums[i] += factor * samples[i];
        }
    }

    private double[] GetWeights(Pair pair)
    {
        if (EndNodeEstimator is null)
        {
            return _weights;
        }

        double[] weights = [.. _weights];
        foreach (var node in pair.From.Concat(pair.To).Select(ComponentId.Node))
        {
            weights[_network.IndexOf(node)] = EndNodeEstimator.GetCommonCauseWeight(node);
        }

        return weights;
    }

    private double GetRemainingShare(int[] cut) =>
        RemainingDowntimeShare(cut.Select(component => _network.Components[component]));

    private PairAllowance CreateAllowance(double[] addedSamples, ObservedPairDowntime history, bool isCutBySuspectedSet)
    {
        var singleSeconds = history.SingleFailureEpisodes.Sum();
        var multiple = new EpisodeBootstrap(history.MultipleFailureEpisodes);
        var sampler = StratifiedSampler.WithSampleCount(SampleCount);
        var multipleSamples = multiple.DrawSamples(sampler, seed: "own record", EpisodeBootstrap.ModerateCaution);

        // An episode is a run of outages that are close in time. The worst one may have been bad luck, but the pair's
        // estimated unavailability must be at least that of all the others.
        var estimateFloor = 0.0;
        if (multiple.Count > 0)
        {
            var worstSeconds = history.SingleFailureEpisodes.Concat(history.MultipleFailureEpisodes).Max();
            estimateFloor = (singleSeconds + multiple.Sum - worstSeconds) / history.ObservedSeconds;
        }

        // In the doubtful seconds, outages had broken every path except through links whose state was not known. They
        // count as observed downtime, but raise neither the samples' floors nor the estimate's.
        return new PairAllowance(
            addedSamples,
            SampleFloors: Array.ConvertAll(multipleSamples, seconds =>
                (singleSeconds + seconds) / history.ObservedSeconds
            ),
            Observed: (singleSeconds + multiple.Sum + history.DoubtfulSeconds) / history.ObservedSeconds,
            ObservedFromSingleFailures: singleSeconds / history.ObservedSeconds,
            estimateFloor
        )
        {
            HasFailedTogether = isCutBySuspectedSet || multiple.Count > 0,
        };
    }

    /// <summary>Sums each suspected set's unavailability, times the chance that its failure cuts the pair.</summary>
    private (double[] Samples, bool IsCutByAnySet) SampleSuspectedSets(IJointFailureAnalyzer pair)
    {
        var sums = new double[SampleCount];
        var isCutByAnySet = false;
        foreach (var (members, samples) in _suspectedSets)
        {
            var cutProbability = pair.BoundCutProbabilityGivenFailed(members);
            isCutByAnySet |= cutProbability >= 1;
            if (cutProbability > 0)
            {
                AddScaled(sums, cutProbability, samples.Value);
            }
        }

        return (sums, isCutByAnySet);
    }

    /// <summary>Adds the pair's share of the joint outages that can hit any components.</summary>
    /// <remarks>
    /// During such an outage, each component is taken to fail independently, with a probability of its weight times a
    /// common scale. The outage's <i>density</i> is the chance that two given components are both down in it, divided
    /// by the product of their weights, so that scale is the square root of the density. A class's samples are the
    /// share of time spent in such outages times the density, so they are divided by the density again. Cuts whose
    /// components all have stated figures are computed separately and subtracted.
    /// </remarks>
    private void AddOutagesAnywhere(double[] sums, IJointFailureAnalyzer pair, List<JointOutageClass> classes)
    {
        if (classes.Count == 0)
        {
            return;
        }

        var weights = GetWeights(pair.Pair);

        // Each class gives two scenarios: one in which all components may fail, and one with only the stated ones.
        var scenarios = new List<Func<int, double>>();
        foreach (var outageClass in classes)
        {
            var scale = Math.Sqrt(outageClass.Density);
            scenarios.Add(GetFailureProbability);
            scenarios.Add(component => _isEstimated[component] ? 0 : GetFailureProbability(component));

            double GetFailureProbability(int component) => Math.Min(1, weights[component] * scale);
        }

        var cutProbabilities = pair.BoundCutProbabilities([.. scenarios]);
        foreach (var (i, outageClass) in classes.Index())
        {
            var byAnyComponents = cutProbabilities[2 * i];
            var byStatedComponents = cutProbabilities[(2 * i) + 1];
            AddScaled(
                sums,
                Math.Max(0, byAnyComponents - byStatedComponents) / outageClass.Density,
                outageClass.Samples
            );
        }
    }

    /// <summary>Adds the pair's share of the joint outages that hit several links of one router.</summary>
    private void AddOutagesAtRouters(double[] sums, IJointFailureAnalyzer pair, List<JointOutageClass> classes)
    {
        // If very many nodes have such cuts, only a sample is returned, and each cut stands for those of several nodes.
        var cuts = new List<RouterCut>();
        foreach (var (node, cutLinks, representedNodeCount) in pair.FindLinkCutsAtNodes())
        {
            if (Array.Exists(cutLinks, link => _isEstimated[link]))
            {
                var routerLinks = CommonCauseEstimates.GetLinksAt(_network, node);
                var weight = representedNodeCount * routerLinks.Sum(link => _weights[link]);
                cuts.Add(new RouterCut(weight, cutLinks.Length, routerLinks.Count));
            }
        }

        foreach (var outageClass in classes)
        {
            var share = cuts.Sum(cut =>
                cut.Weight
                * JointDowntimeModel.GetShareAtRouter(outageClass.Size, cut.CutLinkCount, cut.RouterLinkCount)
            );
            AddScaled(sums, share, outageClass.Samples);
        }
    }

    /// <summary>
    /// Some links of one router that together cut the pair. The weight is the sum over all the router's links, times
    /// the number of routers that this one stands for.
    /// </summary>
    private readonly record struct RouterCut(double Weight, int CutLinkCount, int RouterLinkCount);
}
