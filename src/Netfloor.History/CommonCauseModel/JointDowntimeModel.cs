using Netfloor.History.Estimation;

namespace Netfloor.History.CommonCauseModel;

/// <summary>The joint outages that take down about the same number of components.</summary>
/// <param name="Size">How many components each outage takes down. Infinity stands for all links of a router.</param>
/// <param name="Density">
/// The chance that two given components are both down during such an outage, divided by the product of their weights.
/// </param>
/// <param name="Samples">
/// Equally likely values of the class's long-run joint downtime, in pair-seconds per observed second and per unit of
/// weight. For outages anywhere, a sample times the weights of two components is the fraction of time in which the
/// class has both down. For outages at routers, a sample times the total weight of a router's links is the mean number
/// of ordered pairs of them that are down, or for an infinite size the fraction of time in which all are.
/// </param>
internal sealed record JointOutageClass(double Size, double Density, double[] Samples);

/// <summary>Estimates how much longer a network's components are down together than chance explains.</summary>
/// <remarks>
/// <para>
/// A <i>joint outage</i> is a time in which two or more components are down together. It is measured in
/// <i>pair-seconds</i>: k components that are down together for a second make k(k - 1), one for each ordered pair. An
/// overlap of outages that began within minutes of each other is <i>simultaneous</i>, and any other is
/// <i>staggered</i>.
/// </para>
/// <para>
/// Unreliable components are assumed to take part in more joint outages. So each component has a <i>weight</i>, which
/// is roughly its unavailability, and a pair's weight is the product of its two. The <i>exposure</i> is the observed
/// seconds times the weight that was observed. Dividing joint downtime by it gives a rate that can be applied to any
/// components, in proportion to their weights.
/// </para>
/// <para>
/// The observed outages are grouped by size and resampled at random (bootstrapped), to show how different the history
/// could have been. The <i>prior</i> adds a fraction of an outage for the common causes that have not been observed
/// yet, so the result shrinks with clean history but never reaches zero.
/// </para>
/// </remarks>
/// <param name="Anywhere">The joint outages of any components of the network.</param>
/// <param name="AtRouters">The joint outages of the links of one router.</param>
internal sealed record JointDowntimeModel(List<JointOutageClass> Anywhere, List<JointOutageClass> AtRouters)
{
    // The constants below were tuned with the calibration benchmark. Run it again after changing any of them.

    // The prior is this many joint outages in this much extra observed time.
    private const double PriorOutageCount = 0.45;
    private const double PriorSeconds = 30 * TimeMath.SecondsPerDay;

    // Staggered overlaps count only beyond this multiple of what chance explains. A smaller excess may be luck. It is
    // left to the separate safety margin that the estimates of the components add for a short history.
    private const double StaggeredChanceMultiple = 2.5;

    // Chance overlaps grow with the square of a router's links. The evidence from a router with more links than this is
    // scaled down, or a hub would drown the evidence from all other routers.
    private const double MaxLinksAtFullShare = 8;

    // The mean length of outages is taken as if there had been this many more of no length, so that the first few
    // cannot make it large.
    private const double DampingOutageCount = 3;

    private const int AllLinksSizeBand = int.MaxValue;

    // An outage of the prior takes down two components, three, or all the links of a router.
    private static readonly (double Size, double Share)[] PriorSizes =
    [
        (2, 0.6),
        (3, 0.3),
        (double.PositiveInfinity, 0.1),
    ];

    /// <summary>Fits the model to the components' histories.</summary>
    /// <param name="components">Every component that can fail.</param>
    /// <param name="linksByRouter">The links of each node.</param>
    /// <param name="sampler">The source of random samples.</param>
    public static JointDowntimeModel Fit(
        IReadOnlyList<ComponentDowntime> components,
        IEnumerable<IReadOnlyList<ComponentDowntime>> linksByRouter,
        StratifiedSampler sampler
    )
    {
        // The sweep over the whole network runs in parallel with those over the routers.
        var networkTask = Task.Run(() => new Scope(components, isRouter: false));
        var routers = linksByRouter
            .Where(links => links.Count > 1)
            .Select(links => new Scope(links, isRouter: true))
            .ToList();
        var pairWeight = components
            .Aggregate(default(CrossProductSum), (sum, component) => sum.Add(component.Weight, component.Weight))
            .Total;
        var prior = new Prior(EstimatePriorOutageSeconds(components), pairWeight);
        var network = networkTask.GetAwaiter().GetResult();

        var anywhere = new List<JointOutageClass>();
        if (components.Count > 1)
        {
            var exposure = network.Overlaps.PairExposure + (PriorSeconds * pairWeight);
            var classes = SampleClasses([network], prior, exposure, sampler, seed: "anywhere");
            anywhere.AddRange(classes.Where(outageClass => double.IsFinite(outageClass.Size)));
        }

        var atRouters = new List<JointOutageClass>();
        if (routers.Count > 0)
        {
            var exposure = routers.Sum(router =>
                router.Share * (router.Overlaps.Exposure + (PriorSeconds * router.TotalWeight))
            );
            atRouters.AddRange(SampleClasses(routers, prior, exposure, sampler, seed: "routers"));
        }

        return new JointDowntimeModel(anywhere, atRouters);
    }

    /// <summary>Returns the factor that turns a class's samples into the downtime of given links of a router.</summary>
    /// <param name="size">How many of the router's links an outage takes down.</param>
    /// <param name="cutLinkCount">How many given links must all be down.</param>
    /// <param name="routerLinkCount">How many links the router has.</param>
    public static double GetShareAtRouter(double size, int cutLinkCount, int routerLinkCount)
    {
        if (!double.IsFinite(size))
        {
            return 1;
        }

        // The outage picks its links at random and without replacement.
        var probability = 1.0;
        for (var i = 0; i < cutLinkCount; i++)
        {
            probability *= Math.Clamp((size - i) / (routerLinkCount - i), 0, 1);
        }

        return probability / JointOutage.CountOrderedPairs(size);
    }

    /// <summary>
    /// Returns the assumed length of a joint outage that has not been observed. It is about the mean length of the
    /// network's outages, and at least about an hour until over a hundred outages have shown that they are shorter.
    /// </summary>
    private static double EstimatePriorOutageSeconds(IReadOnlyList<ComponentDowntime> components)
    {
        var count = 0.0;
        var totalSeconds = 0.0;
        foreach (var (start, end) in components.SelectMany(component => component.Down.Intervals))
        {
            // A brief outage counts as a fraction of one.
            var seconds = TimeMath.TicksToSeconds(end - start);
            count += Math.Min(1, seconds / CountingRules.SameEvent.TotalSeconds);
            totalSeconds += seconds;
        }

        var dampedMeanSeconds = totalSeconds / (count + DampingOutageCount);
        var minSeconds = TimeMath.SecondsPerHour / Math.Max(1, count / 100);

        // The last factor is a discount for a network that has hardly failed at all, which is a little more reassuring
        // than one that has failed often but never jointly. It is a tuned curve with no derivation: 4/5 with no outage,
        // 9/10 with five, and approaching 1 with many.
        return Math.Max(dampedMeanSeconds, minSeconds) * (count + 4) / (count + 5);
    }

    private static List<JointOutageClass> SampleClasses(
        List<Scope> scopes,
        Prior prior,
        double exposure,
        StratifiedSampler sampler,
        string seed
    )
    {
        // A seed is an arbitrary text that fixes the random numbers. Rewording one would change the estimates.
        var simultaneous = new SamplingRule(
            overlaps => overlaps.Simultaneous,
            ChanceMultiple: 1,
            MarginWeight: 1,
            Seed: $"sudden {seed}"
        );
        var staggered = new SamplingRule(
            overlaps => overlaps.Staggered,
            StaggeredChanceMultiple,
            MarginWeight: 0,
            Seed: $"gradual {seed}"
        );
        return
        [
            .. SampleObservedClasses(scopes, simultaneous, exposure, sampler),
            .. SampleObservedClasses(scopes, staggered, exposure, sampler),
            .. SamplePriorClasses(prior, exposure, sampler, $"unseen {seed}"),
        ];
    }

    private static IEnumerable<JointOutageClass> SamplePriorClasses(
        Prior prior,
        double exposure,
        StratifiedSampler sampler,
        string seed
    )
    {
        var counts = sampler.DrawGammas(StratifiedSampler.CreateRandom(seed), _ => PriorOutageCount);
        foreach (var (size, share) in PriorSizes)
        {
            var pairs = double.IsFinite(size) ? JointOutage.CountOrderedPairs(size) : 1;
            var samples = Array.ConvertAll(counts, count => share * count * prior.OutageSeconds * pairs / exposure);
            yield return new JointOutageClass(size, pairs / prior.PairWeight, samples);
        }
    }

    /// <summary>Bootstraps the observed outages of each size, less the overlap that chance explains.</summary>
    private static IEnumerable<JointOutageClass> SampleObservedClasses(
        List<Scope> scopes,
        SamplingRule rule,
        double exposure,
        StratifiedSampler sampler
    )
    {
        // Each sample starts with the pair-seconds that chance explains, and the size bands use them up in turn.
        var expectedByChance = scopes.Sum(scope => scope.Share * rule.Select(scope.Overlaps).ExpectedByChance);
        var remainingChance = new double[sampler.Count];
        Array.Fill(remainingChance, rule.ChanceMultiple * expectedByChance);

        var outages = scopes.SelectMany(
            scope => rule.Select(scope.Overlaps).Outages,
            (scope, outage) => (Scope: scope, Outage: outage with { PairSeconds = scope.Share * outage.PairSeconds })
        );

        // The bands go in ascending order, so that chance explains the smallest outages first.
        foreach (var band in outages.GroupBy(entry => entry.Scope.GetSizeBand(entry.Outage)).OrderBy(band => band.Key))
        {
            var mean = band.Aggregate(default(JointOutage), (sum, entry) => sum.Append(entry.Outage));
            var episodes = band.GroupBy(entry => entry.Scope, entry => entry.Outage).SelectMany(GetEpisodeAmounts);
            var samples = new EpisodeBootstrap(episodes).DrawSamples(
                sampler,
                $"{rule.Seed} {band.Key}",
                rule.MarginWeight
            );
            var takesAllLinks = band.Key == AllLinksSizeBand;
            var pairs = takesAllLinks ? JointOutage.CountOrderedPairs(mean.Size) : 1;
            for (var i = 0; i < samples.Length; i++)
            {
                var pairSeconds = samples[i];
                samples[i] = Math.Max(0, pairSeconds - remainingChance[i]) / exposure / pairs;
                remainingChance[i] = Math.Max(0, remainingChance[i] - pairSeconds);
            }

            yield return new JointOutageClass(
                takesAllLinks ? double.PositiveInfinity : mean.Size,
                mean.Density,
                samples
            );
        }
    }

    /// <summary>
    /// Merges outages that are close in time into episodes, which probably have one cause, and returns the pair-seconds
    /// of each.
    /// </summary>
    private static IReadOnlyList<double> GetEpisodeAmounts(IEnumerable<JointOutage> outages) =>
        OutageEpisodes
            .Create(outages.Select(outage => new WeightedInterval(outage.Start, outage.End, outage.PairSeconds)))
            .Amounts;

    /// <summary>
    /// The length of an outage of the prior, and the total weight of all ordered pairs of components.
    /// </summary>
    private readonly record struct Prior(double OutageSeconds, double PairWeight);

    /// <summary>How one kind of overlap is sampled.</summary>
    /// <param name="Select">Picks the simultaneous or the staggered overlaps.</param>
    /// <param name="ChanceMultiple">How many times the overlap that chance explains is subtracted.</param>
    /// <param name="MarginWeight">
    /// How much of the bootstrap's safety margin for having seen few outages is added, from 0 for none to 1 for all.
    /// </param>
    /// <param name="Seed">Fixes the random numbers.</param>
    private sealed record SamplingRule(
        Func<OverlapStatistics, Overlaps> Select,
        double ChanceMultiple,
        double MarginWeight,
        string Seed
    );

    /// <summary>The components among which overlaps are measured: one router's links, or the whole network.</summary>
    private sealed class Scope(IReadOnlyList<ComponentDowntime> components, bool isRouter)
    {
        public OverlapStatistics Overlaps { get; } = OverlapSweep.Run(components);

        public double TotalWeight => components.Sum(component => component.Weight);

        /// <summary>The factor by which this scope's outages and exposure are scaled down.</summary>
        public double Share => isRouter ? Math.Min(1, MaxLinksAtFullShare / components.Count) : 1;

        /// <summary>Returns an outage's band on a logarithmic scale of size, with two bands to each doubling.</summary>
        public int GetSizeBand(JointOutage outage)
        {
            // An outage that took down all of a router's links is taken for a fault of the whole router, which would
            // take all links of a larger router too. That needs three links or more, since with two every joint outage
            // takes all. The size is a mean over the outage, so it is rounded.
            var tookAllLinks = isRouter && components.Count > 2 && outage.Size > components.Count - 0.5;
            return tookAllLinks ? AllLinksSizeBand : (int)Math.Round(2 * Math.Log2(outage.Size));
        }
    }
}
