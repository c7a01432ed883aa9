namespace Netfloor.History.Estimating;

/// <summary>The mean repair time of one kind of component, by a Bayesian bootstrap that assumes no distribution.</summary>
/// <remarks>Most downtime is in a few long repairs, and a short history has usually missed the longest. So one is added.</remarks>
internal sealed class RepairPool
{
    // These are set by the calibration benchmark, and a change needs a new run of it.
    private const double PriorLogSpread = 1.5;

    // The repair that has not been seen yet, as a multiple of the longest that has.
    private const double Unseen = 1.3;

    // A few repairs say even less than their scatter suggests.
    private const double SmallSampleLogSpread = 2.2;

    // How far the mean repair times of components differ.
    private const double OwnLogSpread = 0.25;

    // How many repairs the pool is worth against a component's own. Long ones are believed sooner than short ones.
    private const double AgainstLong = 4;
    private const double AgainstShort = 20;

    private readonly Strata _strata;
    private readonly double[] _means;
    private readonly double _central;

    public RepairPool(Repairs repairs, double priorSeconds, Strata strata, string seed)
    {
        var random = Strata.Seeded("repairs of " + seed);
        var (sums, weights) = (new double[strata.Count], new double[strata.Count]);
        var (ofPrior, ofSample) = (strata.Normals(random), strata.Normals(random));
        var (longest, longestWeight) = repairs.Longest.Count > 0 ? repairs.Longest[0] : default;
        Add(1, i => priorSeconds * Math.Exp(PriorLogSpread * ofPrior[i]));
        Add(longestWeight, _ => Unseen * longest);

        var restShape = Math.Min(1e9, repairs.RestWeight * repairs.RestMean * repairs.RestMean / Math.Max(1e-9, repairs.RestVariance)) + 1;
        var rest = strata.Gammas(random, _ => restShape);
        Add(repairs.RestWeight, i => repairs.RestMean * rest[i] / restShape);
        foreach (var (seconds, weight) in repairs.Longest)
        {
            Add(weight, _ => seconds);
        }

        var spread = SmallSampleLogSpread / Math.Sqrt(repairs.Weight + 1);
        (_strata, _means) = (strata, [.. sums.Select((sum, i) => Math.Max(1, sum / weights[i] * Math.Exp(spread * ofSample[i])))]);
        _central =
            (priorSeconds + (repairs.RestWeight * repairs.RestMean) + repairs.Longest.Sum(repair => repair.Seconds * repair.Weight)) / (repairs.Weight + 1);
        LogSpread = Strata.LogSpread(_means);

        void Add(double weight, Func<int, double> seconds)
        {
            // Drawn even for no weight, so that the draws after it stay as they were.
            foreach (var (i, drawn) in strata.Gammas(random, _ => weight).Index().Where(_ => weight > 0))
            {
                (sums[i], weights[i]) = (sums[i] + (drawn * seconds(i)), weights[i] + drawn);
            }
        }
    }

    public double LogSpread { get; }

    public double Central(Tally own) => Blend(own, _central, AgainstLong);

    public IEnumerable<double> Draw(Tally own, Random random) =>
        _strata
            .Normals(random)
            .Select(
                (normal, i) =>
                    Math.Max(Blend(own, _means[i], AgainstLong), Blend(own, _means[i], AgainstShort)) * Math.Exp(OwnLogSpread * (normal - (OwnLogSpread / 2)))
            );

    private static double Blend(Tally own, double mean, double weight) => (own.RepairSeconds + (weight * mean)) / (own.Incidents + weight);
}
