namespace Netfloor.History.Estimation;

/// <summary>Components that learn from each other: a kind, or a class of links.</summary>
/// <remarks>It estimates their downtime as a whole, and then each one's share. Each draw moves them all together. All figures are odds of being down.</remarks>
internal sealed class ComponentPool
{
    // These are set by the calibration benchmark, and a change needs a new run of it.

    private const double LongestPriorSeconds = 3 * 86_400;

    // The prior counts as this share of its time between failures, already watched.
    private const double PriorShare = 0.25;

    // How far the mean repair times of components differ.
    private const double OwnLogSpread = 0.25;

    // How many repairs the pool is worth against a component's own. Long ones are believed sooner than short ones.
    private const double AgainstLong = 4;
    private const double AgainstShort = 20;

    // No component counts for more repairs than this, or one that flaps all day would make every repair look short.
    private const double MostRepairs = 40;

    private readonly StratifiedSampler _strata;
    private readonly FailureRateDistribution _spread;
    private readonly double _rate;
    private readonly double _repairSeconds;
    private readonly double[] _odds;
    private readonly double[] _incidentRates;

    /// <param name="members">In a fixed order, so that sums do not depend on the order of the rows.</param>
    /// <param name="episodes">Theirs.</param>
    /// <param name="prior">What is believed before any history.</param>
    /// <param name="kind">For a class, the pool of its whole kind. It can only make the class look worse.</param>
    /// <param name="strata">For the draws.</param>
    /// <param name="seed">Its name.</param>
    public ComponentPool(
        IReadOnlyList<PoolMember> members,
        EpisodeBootstrap episodes,
        (double UpSeconds, double RepairSeconds, double LogSpread) prior,
        ComponentPool? kind,
        StratifiedSampler strata,
        string seed
    )
    {
        var (up, count, before) = (
            members.Sum(member => member.Tally.UpSeconds),
            members.Sum(member => member.Count),
            PriorShare * prior.UpSeconds
        );
        var random = StratifiedSampler.CreateRandom("pool of " + seed);
        (_strata, _rate) = (strata, (count + 1) / (up + prior.UpSeconds));
        _spread = new FailureRateDistribution(members, _rate, strata, random);

        var shares = members
            .Select(member =>
                (member.Tally, Share: MostRepairs / (MostRepairs + Math.Max(0, member.Tally.Incidents - 1)))
            )
            .ToList();
        _repairSeconds =
            (prior.RepairSeconds + shares.Sum(own => own.Share * own.Tally.RepairSeconds))
            / (1 + shares.Sum(own => own.Share * own.Tally.Incidents));

        var (trend, borrowed) = (Trend(members), before * kind?.Mean ?? 0);
        Mean = (prior.RepairSeconds + episodes.Sum) / (up + prior.UpSeconds);
        _incidentRates = Array.ConvertAll(strata.DrawGammas(random, _ => count + 1), drawn => drawn / (up + before));

        var (priorCounts, priorSizes, shown) = (
            strata.DrawExponentials(random),
            strata.DrawNormals(random),
            episodes.DrawSamples(strata, "episodes of " + seed)
        );
        _odds = new double[strata.Count];
        for (var i = 0; i < _odds.Length; i++)
        {
            // Summed in squares, so that the prior fades once the history shows as much.
            var believed =
                priorCounts[i]
                * Math.Min(LongestPriorSeconds, prior.RepairSeconds * Math.Exp(prior.LogSpread * priorSizes[i]));
            _odds[i] = double.Hypot(believed + borrowed, trend * shown[i]) / (up + before);
        }

        High = _odds.Order().ElementAt(_odds.Length * 9 / 10);
    }

    /// <summary>The best single figure for a member of which nothing else is known.</summary>
    public double Mean { get; }

    /// <summary>The same, on the high side of the draws.</summary>
    public double High { get; }

    public double RepairSeconds(PoolMember own) =>
        (own.Tally.RepairSeconds + (AgainstLong * _repairSeconds)) / (own.Tally.Incidents + AgainstLong);

    /// <summary>A member's odds, if the pool's are as given.</summary>
    /// <param name="own">The member.</param>
    /// <param name="odds"><see cref="Mean"/> or <see cref="High"/>.</param>
    /// <param name="leastRepair">A stated repair time, or zero.</param>
    public double Central(PoolMember own, double odds, double leastRepair) =>
        _spread.Central(own) * Math.Max(Blend(own, odds, AgainstLong), _rate * leastRepair * odds / Mean);

    public double[] Draw(PoolMember own, double leastRepair, Random random)
    {
        var draws = _spread.Draw(own, random);
        Span<double> normals = stackalloc double[draws.Length];
        _strata.DrawNormals(random, normals);
        for (var i = 0; i < draws.Length; i++)
        {
            var odds = Math.Max(Blend(own, _odds[i], AgainstLong), Blend(own, _odds[i], AgainstShort));
            draws[i] *= Math.Max(
                _incidentRates[i] * leastRepair,
                odds * Math.Exp(OwnLogSpread * (normals[i] - (OwnLogSpread / 2)))
            );
        }

        return draws;
    }

    // A network that has been failing more often of late, by more than chance, is taken to go on so.
    private double Trend(IReadOnlyList<PoolMember> members)
    {
        var recent = members.Sum(member => member.RecentCount);
        return Math.Max(
            1,
            (recent - (Math.Sqrt(recent) / 2)) / (1 + (_rate * members.Sum(member => member.RecentSeconds)))
        );
    }

    private double Blend(PoolMember own, double odds, double weight) =>
        ((_rate * own.Tally.RepairSeconds) + (weight * odds)) / (own.Count + weight);
}
