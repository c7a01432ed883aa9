namespace Netfloor.History.Estimation;

/// <summary>Episodes boiled down to what tells of their long-run sum: the largest one by one, and the rest by their moments.</summary>
/// <remarks>Every episode adds to each draw, so a history with one episode fewer never gives a much larger sum.</remarks>
internal sealed class EpisodeBootstrap
{
    /// <summary>For a few components, whose pool is estimated with full caution beside them.</summary>
    public const double ModerateCaution = 0.5;

    private const int Kept = 24;

    // These are set by the calibration benchmark, and a change needs a new run of it.
    private const double UsualTail = 0.5;
    private const double UsualTailWeight = 8;
    private const double HeaviestTail = 0.8;
    private const double WidestSpacing = 3;
    private const double OfLargest = 0.5;
    private const double OfNext = 0.7;
    private const double Few = 16;
    private const double SmallSampleLogSpread = 0.9;

    private readonly double[] _largest;
    private readonly double _restSum;
    private readonly double _restSquares;

    public EpisodeBootstrap(IEnumerable<double> amounts)
    {
        var largest = new PriorityQueue<double, double>();
        foreach (var amount in amounts.Where(amount => amount > 0))
        {
            (Count, Sum) = (Count + 1, Sum + amount);
            if (largest.Count < Kept)
            {
                largest.Enqueue(amount, amount);
            }
            else if (largest.EnqueueDequeue(amount, amount) is var small)
            {
                (_restSum, _restSquares) = (_restSum + small, _restSquares + (small * small));
            }
        }

        _largest = [.. largest.UnorderedItems.Select(item => item.Element).OrderDescending()];
    }

    public int Count { get; }

    public double Sum { get; }

    /// <summary>What the episodes of as long a time may sum to in the long run.</summary>
    /// <param name="strata">For the draws.</param>
    /// <param name="seed">The same seed and episodes give the same draws.</param>
    /// <param name="caution">From 0 for only the scatter that was seen, to 1 for all that a short history may have missed.</param>
    public double[] DrawSamples(StratifiedSampler strata, string seed, double caution = 1)
    {
        if (Count == 0)
        {
            return new double[strata.Count];
        }

        // A few episodes say even less than their scatter suggests.
        var random = StratifiedSampler.CreateRandom(seed);
        var (scatter, unseen, sums) = (strata.DrawNormals(random), Unseen(strata, random), Seen(strata, random));
        var spread = caution * SmallSampleLogSpread / (1 + (Count / Few));
        return [.. sums.Select((sum, i) => (sum * Math.Exp(spread * scatter[i])) + (caution * unseen[i]))];
    }

    /// <summary>What episodes like those that were seen sum to in as long a time: a Bayesian bootstrap, with their number uncertain too.</summary>
    private double[] Seen(StratifiedSampler strata, Random random)
    {
        var shape = _restSum > 0 ? _restSum * _restSum / _restSquares : 1;
        var sums = Array.ConvertAll(strata.DrawGammas(random, _ => shape), drawn => drawn * _restSum / shape);
        foreach (var amount in _largest)
        {
            foreach (var (i, weight) in strata.DrawExponentials(random).Index())
            {
                sums[i] += weight * amount;
            }
        }

        return sums;
    }

    /// <summary>
    /// What is added by episodes larger than any seen. Most downtime is in a few long ones, and a short history has usually missed the longest.
    /// </summary>
    private double[] Unseen(StratifiedSampler strata, Random random)
    {
        // Hill's estimate of the tail, from the largest quarter. Beyond a size x, a Pareto tail of index t has a mean of x / (1 - t).
        var (spacings, weight) = (UsualTail * UsualTailWeight, UsualTailWeight);
        for (var rank = 1; rank < _largest.Length; rank++)
        {
            var share = Math.Clamp((Count / 4.0) - rank, 0, 1);
            (spacings, weight) = (
                spacings + (share * Math.Min(WidestSpacing, rank * Math.Log(_largest[rank - 1] / _largest[rank]))),
                weight + share
            );
        }

        // The size at which that tail starts is read from the next few after the largest, which is too erratic to be multiplied.
        var (largest, next) = (OfLargest * _largest.FirstOrDefault(), OfNext * _largest.Skip(1).Take(6).Sum() / 6);
        var tails = strata.DrawGammas(random, _ => weight).Select(drawn => Math.Min(HeaviestTail, spacings / drawn));
        return
        [
            .. strata
                .DrawExponentials(random)
                .Zip(tails, (count, tail) => count * (largest + (next * Math.Pow(4, tail) * tail / (1 - tail)))),
        ];
    }
}
