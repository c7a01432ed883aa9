namespace Netfloor.History.Estimation;

/// <summary>What is assumed about a kind of component before there is any history.</summary>
/// <param name="UpSeconds">The mean time between failures.</param>
/// <param name="RepairSeconds">The median of the assumed time to repair.</param>
/// <param name="RepairLogSigma">The standard deviation of the logarithm of the time to repair.</param>
internal readonly record struct PoolPrior(double UpSeconds, double RepairSeconds, double RepairLogSigma);

/// <summary>
/// Estimates the downtime of similar components, such as a class of links, from their pooled outages.
/// </summary>
/// <remarks>
/// This is a hierarchical Bayesian model with partial pooling. It first estimates the downtime of the pool as a whole,
/// and then scales that for each member by the member's own failure rate and repair times. Sample i of every member
/// builds on sample i of the pool, so the members' samples are correlated. Downtime is expressed as odds: the time down
/// divided by the time up.
/// </remarks>
internal sealed class ComponentPool
{
    // The constants below were tuned with the calibration benchmark. Run it again after changing any of them.
    private const double MaxPriorRepairSeconds = 3 * TimeMath.SecondsPerDay;

    // The prior counts as this fraction of its time between failures, already observed.
    private const double PriorUptimeFraction = 0.25;

    // This is the log-normal spread of the mean repair times of different members.
    private const double MemberRepairLogSigma = 0.25;

    // The pool's repair time counts as this many repairs against a member's own. A member's long repairs are believed
    // sooner than its short ones.
    private const double PoolWeightAgainstLongRepairs = 4;
    private const double PoolWeightAgainstShortRepairs = 20;

    // Without this limit, one member that flaps all day would make every member's repairs look short.
    private const double MaxRepairsPerMember = 40;

    private const int HighPercentile = 90;

    private readonly StratifiedSampler _sampler;
    private readonly FailureRateDistribution _relativeRates;
    private readonly double _episodesPerSecond;
    private readonly double _meanRepairSeconds;
    private readonly double[] _oddsSamples;
    private readonly double[] _episodeRateSamples;

    /// <param name="members">The members, in a fixed order so that floating-point sums are reproducible.</param>
    /// <param name="episodes">The downtime of all the members' episodes.</param>
    /// <param name="prior">What is assumed before there is any history.</param>
    /// <param name="parent">For a class, the pool of its whole kind. It can only raise the class's downtime.</param>
    /// <param name="sampler">The source of random samples.</param>
    /// <param name="seed">The pool's name, which seeds its samples.</param>
    public ComponentPool(
        IReadOnlyList<PoolMember> members,
        EpisodeBootstrap episodes,
        PoolPrior prior,
        ComponentPool? parent,
        StratifiedSampler sampler,
        string seed
    )
    {
        var upSeconds = members.Sum(member => member.Tally.UpSeconds);
        var episodeCount = members.Sum(member => member.EpisodeCount);
        _sampler = sampler;
        _episodesPerSecond = (episodeCount + 1) / (upSeconds + prior.UpSeconds);
        _meanRepairSeconds = EstimateMeanRepairSeconds(members, prior);
        MeanOdds = (prior.RepairSeconds + episodes.Sum) / (upSeconds + prior.UpSeconds);

        // These draws share one generator, so changing their order changes every estimate.
        var random = StratifiedSampler.CreateRandom("pool of " + seed);
        _relativeRates = new FailureRateDistribution(members, _episodesPerSecond, sampler, random);
        var episodeCounts = sampler.DrawGammas(random, _ => episodeCount + 1);
        var priorDowntimes = DrawPriorDowntimes(prior, sampler, random);

        var priorUpSeconds = PriorUptimeFraction * prior.UpSeconds;
        var exposureSeconds = upSeconds + priorUpSeconds;
        _episodeRateSamples = Array.ConvertAll(episodeCounts, count => count / exposureSeconds);

        var parentDowntime = parent is null ? 0 : priorUpSeconds * parent.MeanOdds;
        var trend = GetTrendFactor(members);
        var observedDowntimes = episodes.DrawSamples(sampler, "episodes of " + seed);
        _oddsSamples = new double[sampler.Count];
        for (var i = 0; i < _oddsSamples.Length; i++)
        {
            // Adding in quadrature makes the prior fade once the history shows as much downtime.
            var downtime = double.Hypot(priorDowntimes[i] + parentDowntime, trend * observedDowntimes[i]);
            _oddsSamples[i] = downtime / exposureSeconds;
        }

        HighOdds = _oddsSamples.Order().ElementAt(_oddsSamples.Length * HighPercentile / 100);
    }

    /// <summary>The point estimate of the odds for a member with no history of its own.</summary>
    public double MeanOdds { get; }

    /// <summary>The 90th percentile of the pool's sampled odds.</summary>
    public double HighOdds { get; }

    /// <summary>Returns a member's mean time to repair, shrunk towards the pool's.</summary>
    public double EstimateRepairSeconds(PoolMember member) =>
        (member.Tally.RepairSeconds + (PoolWeightAgainstLongRepairs * _meanRepairSeconds))
        / (member.Tally.Incidents + PoolWeightAgainstLongRepairs);

    /// <summary>Returns a point estimate of a member's odds of being down.</summary>
    /// <param name="member">The member.</param>
    /// <param name="poolOdds">The pool's odds: <see cref="MeanOdds"/> or <see cref="HighOdds"/>.</param>
    /// <param name="minRepairSeconds">A stated time to repair, or zero.</param>
    public double EstimateOdds(PoolMember member, double poolOdds, double minRepairSeconds)
    {
        var learntOdds = BlendOdds(member, poolOdds, PoolWeightAgainstLongRepairs);
        var statedOdds = _episodesPerSecond * minRepairSeconds * poolOdds / MeanOdds;
        return _relativeRates.EstimateRelativeRate(member) * Math.Max(learntOdds, statedOdds);
    }

    /// <summary>Draws samples of a member's odds of being down.</summary>
    public double[] DrawOdds(PoolMember member, double minRepairSeconds, Random random)
    {
        var samples = _relativeRates.DrawRelativeRates(member, random);
        Span<double> normals = stackalloc double[samples.Length];
        _sampler.DrawNormals(random, normals);
        for (var i = 0; i < samples.Length; i++)
        {
            var learntOdds = Math.Max(
                BlendOdds(member, _oddsSamples[i], PoolWeightAgainstLongRepairs),
                BlendOdds(member, _oddsSamples[i], PoolWeightAgainstShortRepairs)
            );

            // This log-normal factor has a mean of 1.
            var repairFactor = Math.Exp(MemberRepairLogSigma * (normals[i] - (MemberRepairLogSigma / 2)));
            samples[i] *= Math.Max(_episodeRateSamples[i] * minRepairSeconds, learntOdds * repairFactor);
        }

        return samples;
    }

    private static double EstimateMeanRepairSeconds(IReadOnlyList<PoolMember> members, PoolPrior prior)
    {
        var repairSeconds = members.Sum(member => GetWeight(member) * member.Tally.RepairSeconds);
        var repairs = members.Sum(member => GetWeight(member) * member.Tally.Incidents);
        return (prior.RepairSeconds + repairSeconds) / (1 + repairs);

        static double GetWeight(PoolMember member) =>
            MaxRepairsPerMember / (MaxRepairsPerMember + Math.Max(0, member.Tally.Incidents - 1));
    }

    /// <summary>Draws the prior's downtime: an exponential number of outages with a log-normal length.</summary>
    private static double[] DrawPriorDowntimes(PoolPrior prior, StratifiedSampler sampler, Random random)
    {
        var downtimes = sampler.DrawExponentials(random);
        var normals = sampler.DrawNormals(random);
        for (var i = 0; i < downtimes.Length; i++)
        {
            var repairSeconds = prior.RepairSeconds * Math.Exp(prior.RepairLogSigma * normals[i]);
            downtimes[i] *= Math.Min(MaxPriorRepairSeconds, repairSeconds);
        }

        return downtimes;
    }

    /// <summary>
    /// Returns a factor of at least 1 on the observed downtime. A pool that has recently failed more often than chance
    /// explains is assumed to go on doing so.
    /// </summary>
    private double GetTrendFactor(IReadOnlyList<PoolMember> members)
    {
        var recentCount = members.Sum(member => member.RecentEpisodeCount);
        var expectedCount = _episodesPerSecond * members.Sum(member => member.RecentObservedSeconds);

        // Half a standard deviation of the Poisson count is put down to chance.
        var countBeyondChance = recentCount - (Math.Sqrt(recentCount) / 2);
        return Math.Max(1, countBeyondChance / (1 + expectedCount));
    }

    /// <summary>Returns the odds at the pool's failure rate, averaging the member's repairs with the pool's.</summary>
    private double BlendOdds(PoolMember member, double poolOdds, double poolWeight) =>
        ((_episodesPerSecond * member.Tally.RepairSeconds) + (poolWeight * poolOdds))
        / (member.EpisodeCount + poolWeight);
}
