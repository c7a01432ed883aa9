namespace Netfloor.History.Estimation;

/// <summary>Samples the total downtime to expect in the long run, from the downtime of observed episodes.</summary>
/// <remarks>
/// It is a Bayesian bootstrap, widened while there are few episodes, plus a Pareto tail for episodes larger than any
/// observed. The largest episodes are resampled one by one, and the rest as a gamma variate with the same moments.
/// Every episode adds to every sample, so a history with one episode fewer never gives a much larger total.
/// </remarks>
internal sealed class EpisodeBootstrap
{
    /// <summary>The caution for a few components whose pool is also estimated, with full caution.</summary>
    public const double ModerateCaution = 0.5;

    private const int MaxIndividualEpisodes = 24;

    // The constants below were tuned with the calibration benchmark. Run it again after changing any of them.

    // The tail index is the reciprocal of the Pareto shape. Its prior counts as this many spacings between episodes.
    private const double PriorTailIndex = 0.5;
    private const double PriorTailWeight = 8;
    private const double MaxTailIndex = 0.8;
    private const double MaxLogSpacing = 3;

    // An unobserved episode is sized from the largest observed one, and from the mean of the next few.
    private const double LargestEpisodeFactor = 0.5;
    private const double NextEpisodesFactor = 0.7;
    private const int NextEpisodesCount = 6;

    // Small samples get an extra log-normal spread, which has halved at this number of episodes.
    private const double SmallSampleLogSigma = 0.9;
    private const double SmallSampleCount = 16;

    private readonly double[] _largestDescending;
    private readonly double _remainderSum;
    private readonly double _remainderSumOfSquares;

    /// <param name="amounts">The downtime of each episode. Episodes with none are ignored.</param>
    public EpisodeBootstrap(IEnumerable<double> amounts)
    {
        var largest = new PriorityQueue<double, double>();
        foreach (var amount in amounts.Where(amount => amount > 0))
        {
            Count++;
            Sum += amount;
            if (largest.Count < MaxIndividualEpisodes)
            {
                largest.Enqueue(amount, amount);
            }
            else
            {
                var smallest = largest.EnqueueDequeue(amount, amount);
                _remainderSum += smallest;
                _remainderSumOfSquares += smallest * smallest;
            }
        }

        _largestDescending = [.. largest.UnorderedItems.Select(item => item.Element).OrderDescending()];
    }

    public int Count { get; }

    public double Sum { get; }

    /// <summary>Draws samples of the long-run mean total for a time as long as the observed one.</summary>
    /// <param name="sampler">The source of random samples.</param>
    /// <param name="seed">The same seed and episodes give the same samples.</param>
    /// <param name="caution">
    /// The weight of the margins for a short history, from 0 for the plain bootstrap to 1 for the full margins.
    /// </param>
    public double[] DrawSamples(StratifiedSampler sampler, string seed, double caution = 1)
    {
        if (Count == 0)
        {
            return new double[sampler.Count];
        }

        // These draws share one generator, so changing their order changes every estimate.
        var random = StratifiedSampler.CreateRandom(seed);
        var normals = sampler.DrawNormals(random);
        var tailTotals = DrawTailTotals(sampler, random);
        var totals = DrawBootstrapTotals(sampler, random);

        // A few episodes tell even less than their variance suggests.
        var logSigma = caution * SmallSampleLogSigma / (1 + (Count / SmallSampleCount));
        for (var i = 0; i < totals.Length; i++)
        {
            totals[i] = (totals[i] * Math.Exp(logSigma * normals[i])) + (caution * tailTotals[i]);
        }

        return totals;
    }

    /// <summary>
    /// Resamples the observed episodes with exponential weights. The weights are not normalised, because the number of
    /// episodes is uncertain too.
    /// </summary>
    private double[] DrawBootstrapTotals(StratifiedSampler sampler, Random random)
    {
        var shape = _remainderSum > 0 ? _remainderSum * _remainderSum / _remainderSumOfSquares : 1;
        var totals = Array.ConvertAll(sampler.DrawGammas(random, _ => shape), gamma => gamma * _remainderSum / shape);
        foreach (var amount in _largestDescending)
        {
            var weights = sampler.DrawExponentials(random);
            for (var i = 0; i < totals.Length; i++)
            {
                totals[i] += weights[i] * amount;
            }
        }

        return totals;
    }

    /// <summary>
    /// Draws the downtime of episodes larger than any observed. Most downtime is in a few long episodes, and a short
    /// history has usually missed the longest.
    /// </summary>
    private double[] DrawTailTotals(StratifiedSampler sampler, Random random)
    {
        var (spacingSum, spacingWeight) = SumLogSpacings();
        var gammas = sampler.DrawGammas(random, _ => spacingWeight);
        var totals = sampler.DrawExponentials(random);

        // The tail's threshold comes from the next few episodes, because the largest is too erratic to extrapolate.
        var largest = LargestEpisodeFactor * _largestDescending.FirstOrDefault();
        var threshold =
            NextEpisodesFactor * _largestDescending.Skip(1).Take(NextEpisodesCount).Sum() / NextEpisodesCount;
        for (var i = 0; i < totals.Length; i++)
        {
            // Those episodes have a rank of about 4, so 4^t scales them to the size x of rank 1. A Pareto tail with
            // index t exceeds x by a mean of x * t / (1 - t).
            var tailIndex = Math.Min(MaxTailIndex, spacingSum / gammas[i]);
            var meanExcess = threshold * Math.Pow(4, tailIndex) * tailIndex / (1 - tailIndex);
            totals[i] *= largest + meanExcess;
        }

        return totals;
    }

    /// <summary>
    /// Returns the numerator and the denominator of Hill's estimator of the tail index. They cover the prior and the
    /// largest quarter of the episodes.
    /// </summary>
    private (double Sum, double Weight) SumLogSpacings()
    {
        var sum = PriorTailIndex * PriorTailWeight;
        var totalWeight = PriorTailWeight;
        for (var rank = 1; rank < _largestDescending.Length; rank++)
        {
            var weight = Math.Clamp((Count / 4.0) - rank, 0, 1);
            var spacing = rank * Math.Log(_largestDescending[rank - 1] / _largestDescending[rank]);
            sum += weight * Math.Min(MaxLogSpacing, spacing);
            totalWeight += weight;
        }

        return (sum, totalWeight);
    }
}
