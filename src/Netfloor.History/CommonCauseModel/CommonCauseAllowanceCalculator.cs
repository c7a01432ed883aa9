using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>Gives each pair of one network its part of the shared causes, and holds it to its own record. Immutable.</summary>
internal sealed class CommonCauseAllowanceCalculator : ICommonCauseModel
{
    private readonly Network _network;
    private readonly CommonCauseEstimates _causes;
    private readonly IntervalSet _span;
    private readonly ComponentIntervals[] _records;
    private readonly bool _hasGaps;
    private readonly double[] _weights;
    private readonly bool[] _isEstimated;
    private readonly List<(int[] Members, Lazy<double[]> Draws)> _suspected;

    /// <param name="network">It may differ from the one that the history was read for.</param>
    /// <param name="estimator">For the weights.</param>
    /// <param name="records">What its components have given.</param>
    /// <param name="causes">What they share.</param>
    /// <param name="isEstimated">A cut of stated components alone gets nothing that its history has not shown.</param>
    public CommonCauseAllowanceCalculator(
        Network network,
        Estimator estimator,
        NetworkIntervals records,
        CommonCauseEstimates causes,
        Func<ComponentId, bool> isEstimated
    )
    {
        (_network, _causes, _span, SampleCount) = (network, causes, records.Span, estimator.Draws);
        _records =
        [
            .. network.Components.Select(id => records.Components.GetValueOrDefault(id, ComponentIntervals.None)),
        ];
        _hasGaps = Array.Exists(_records, record => !record.Gaps.IsEmpty);
        _weights = causes.JointDowntime is null ? [] : [.. network.Components.Select(estimator.GetCommonCauseWeight)];
        _isEstimated = [.. network.Components.Select(isEstimated)];
        _suspected =
        [
            .. causes.SuspectedSets.Select(set =>
                (set.Members.Where(network.Contains).Select(network.IndexOf).ToArray(), set.Samples)
            ),
        ];
    }

    public int SampleCount { get; }

    public bool AppliesToStatedFigures => _suspected.Count > 0;

    /// <summary>For a cut, the share of its past downtime that planned changes leave.</summary>
    public Func<IEnumerable<ComponentId>, double> RemainingDowntimeShare { get; init; } = _ => 1;

    public PairAllowance ComputeAllowance(IJointFailureAnalyzer pair, CancellationToken budget)
    {
        var (pooled, suspected, isSuspected) = (new double[SampleCount], new double[SampleCount], false);
        foreach (var (members, draws) in _suspected)
        {
            var chance = pair.BoundCutProbabilityGivenFailed(members);
            isSuspected |= chance >= 1;
            Add(suspected, chance, chance > 0 ? draws.Value : []);
        }

        if (!pair.IsUncertain)
        {
            return new PairAllowance(suspected, new double[SampleCount], 0, 0, 0) { HasFailedTogether = isSuspected };
        }

        if (_causes.JointDowntime is { } joint)
        {
            AddAnywhere(pooled, pair, joint.Anywhere);
            AddAtRouters(pooled, pair, joint.AtRouters);
        }

        // The pool has learnt from the suspects' outages too, and the pair's own record holds both, so none of them add up.
        var own = ObservedPairDowntime.Of(
            pair,
            _network,
            _span,
            _records,
            _hasGaps,
            cut => RemainingDowntimeShare(cut.Select(component => _network.Components[component])),
            budget
        );
        var (alone, together) = (own.Alone.Sum(), new EpisodeBootstrap(own.Together));
        return new PairAllowance(
            [.. pooled.Zip(suspected, Math.Max)],
            Array.ConvertAll(
                together.DrawSamples(
                    StratifiedSampler.WithSampleCount(SampleCount),
                    "own record",
                    EpisodeBootstrap.ModerateCaution
                ),
                sum => (alone + sum) / own.Seconds
            ),
            (alone + together.Sum + own.DoubtfulSeconds) / own.Seconds,
            alone / own.Seconds,
            // One bad day may have been bad luck, and the rest is the rule.
            together.Count == 0
                ? 0
                : (alone + together.Sum - own.Alone.Concat(own.Together).Max()) / own.Seconds
        )
        {
            HasFailedTogether = isSuspected || together.Count > 0,
        };
    }

    private static void Add(double[] sums, double factor, double[] draws)
    {
        for (var i = 0; i < draws.Length; i++)
        {
            sums[i] += factor * draws[i];
        }
    }

    // An outage of some size is like each component failing by itself, with a chance that makes any two as likely to be down.
    private void AddAnywhere(double[] sums, IJointFailureAnalyzer pair, List<JointOutageClass> sizes)
    {
        Func<int, double> Chance(JointOutageClass size, bool onlyStated) =>
            component =>
                onlyStated && _isEstimated[component] ? 0 : Math.Min(1, _weights[component] * Math.Sqrt(size.Density));
        var chances =
            sizes.Count == 0
                ? []
                : pair.BoundCutProbabilities([
                    .. sizes.SelectMany(size =>
                        new[] { Chance(size, onlyStated: false), Chance(size, onlyStated: true) }
                    ),
                ]);
        foreach (var (i, size) in sizes.Index())
        {
            Add(sums, Math.Max(0, chances[2 * i] - chances[(2 * i) + 1]) / size.Density, size.Samples);
        }
    }

    private void AddAtRouters(double[] sums, IJointFailureAnalyzer pair, List<JointOutageClass> sizes)
    {
        var cuts = pair.FindLinkCutsAtNodes()
            .Where(cut => Array.Exists(cut.Links, link => _isEstimated[link]))
            .Select(cut => (cut, Links: CommonCauseEstimates.GetLinksAt(_network, cut.Node)))
            .ToList();
        foreach (var size in sizes)
        {
            var share = cuts.Sum(at =>
                at.cut.Times
                * at.Links.Sum(link => _weights[link])
                * JointDowntimeModel.ShareAtRouter(size.Size, at.cut.Links.Length, at.Links.Count)
            );
            Add(sums, share, size.Samples);
        }
    }
}
