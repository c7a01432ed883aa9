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

    // These arrays are indexed like the network's components.
    private readonly double[] _weights;
    private readonly bool[] _isEstimated;

    /// <param name="network">The network to solve, which may differ from the one that the history was read for.</param>
    /// <param name="estimator">The source of the components' common-cause weights.</param>
    /// <param name="intervals">When each component was down or unobserved.</param>
    /// <param name="causes">The common causes that were estimated from the history.</param>
    /// <param name="isEstimated">
    /// Tells whether a component's figure is estimated. A cut whose components all have stated figures gets no share of
    /// the network's joint outages.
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

        // The joint model has learnt from the suspected sets' outages too, so the larger of the two counts and not
        // their sum. The pair's own history contains both, so it is a floor.
        double[] addedSamples = [.. jointSamples.Zip(suspectedSamples, Math.Max)];
        var history = ObservedPairDowntime.Measure(pair, _intervals, GetRemainingShare, budget);
        return CreateAllowance(addedSamples, history, isCutBySuspectedSet);
    }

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

        // The worst episode may have been bad luck, but the point estimate must cover all the others.
        var estimateFloor = 0.0;
        if (multiple.Count > 0)
        {
            var worstSeconds = history.SingleFailureEpisodes.Concat(history.MultipleFailureEpisodes).Max();
            estimateFloor = (singleSeconds + multiple.Sum - worstSeconds) / history.ObservedSeconds;
        }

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
    /// During such an outage, each component is taken to fail independently, with a probability that reproduces the
    /// outage's density. Cuts of stated components alone are computed separately and subtracted.
    /// </remarks>
    private void AddOutagesAnywhere(double[] sums, IJointFailureAnalyzer pair, List<JointOutageClass> classes)
    {
        if (classes.Count == 0)
        {
            return;
        }

        var weights = GetWeights(pair.Pair);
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
        var cuts = new List<RouterCut>();
        foreach (var (node, cutLinks, multiplicity) in pair.FindLinkCutsAtNodes())
        {
            if (Array.Exists(cutLinks, link => _isEstimated[link]))
            {
                var routerLinks = CommonCauseEstimates.GetLinksAt(_network, node);
                var weight = multiplicity * routerLinks.Sum(link => _weights[link]);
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
    /// Some links of one router that together cut the pair. The weight covers all the router's links.
    /// </summary>
    private readonly record struct RouterCut(double Weight, int CutLinkCount, int RouterLinkCount);
}
