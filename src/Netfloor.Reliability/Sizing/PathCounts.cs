using static Netfloor.Reliability.LogArithmetic;

namespace Netfloor.Reliability;

/// <summary>
/// The mean number of paths of each length in networks with a given number of nodes and links, and the estimates of
/// unavailability that Kniazieva's and Nenov's formulas derive from those counts alone.
/// </summary>
/// <remarks>
/// The estimates describe a typical pair in a typical network, and guarantee nothing. The sources call a path's number
/// of links its <i>rank</i>. Counts are kept as logarithms, since a mesh of 200 nodes has more paths than a double can
/// hold.
/// </remarks>
public sealed class PathCounts
{
    // Random networks are sampled until they have about this many nodes in all, within the two limits.
    private const int TotalSampledNodes = 8000;
    private const int MinSampledNetworks = 8;
    private const int MaxSampledNetworks = 200;

    // The ranks that have any paths.
    private readonly List<RankCount> _countsPerPair;

    internal PathCounts(int nodeCount, double[] logs)
    {
        Logs = logs;

        // The logs count each path once, and not once in each direction. The published formulas nevertheless divide by
        // the number of ordered pairs, so the count per pair is half of what an average pair really has.
        var logPairCount = Math.Log(nodeCount * (nodeCount - 1.0));
        var counts = logs.Select((log, index) => new RankCount(Rank: index + 1, log - logPairCount));
        _countsPerPair = [.. counts.Where(count => double.IsFinite(count.LogCount))];
    }

    /// <summary>
    /// The natural logarithm of the number of paths over all unordered pairs, for each rank from 1 up.
    /// </summary>
    public IReadOnlyList<double> Logs { get; }

    /// <summary>Returns the exact mean over all simple graphs of this size, whether connected or not.</summary>
    public static PathCounts Expected(int nodes, int links, int? maxHops = null)
    {
        var pairs = RandomNetwork.MostLinks(nodes);
        ArgumentOutOfRangeException.ThrowIfLessThan(nodes, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)links, (uint)pairs);
        var logs = new double[GetMaxRank(nodes, maxHops)];

        // A path starts as a choice of its two ends, in no order. There are as many of those as possible links.
        var logCount = Math.Log(pairs);
        for (var earlierLinks = 0; earlierLinks < logs.Length; earlierLinks++)
        {
            // Each link after the first adds a choice of an inner node, and each link must be present in the graph.
            var innerNodeChoices = earlierLinks == 0 ? 1.0 : nodes - 1 - earlierLinks;
            logCount += Math.Log(innerNodeChoices * Math.Max(0, links - earlierLinks) / (pairs - earlierLinks));
            logs[earlierLinks] = logCount;
        }

        return new PathCounts(nodes, logs);
    }

    /// <summary>Returns the mean over a repeatable sample of random connected networks of this size.</summary>
    public static PathCounts OfConnected(int nodes, int links, int? maxHops = null)
    {
        var maxRank = GetMaxRank(nodes, maxHops);
        var networkCount = Math.Clamp(TotalSampledNodes / nodes, MinSampledNetworks, MaxSampledNetworks);
        var logsByNetwork = Enumerable
            .Range(0, networkCount)
            .Select(seed => PathCounter.CountLogPaths(new RandomNetwork(nodes, links, seed), maxRank))
            .ToList();
        double GetLogMean(int index) => LogSumExp(logsByNetwork.Select(logs => logs[index])) - Math.Log(networkCount);

        return new PathCounts(nodes, [.. Enumerable.Range(0, maxRank).Select(GetLogMean)]);
    }

    /// <summary>Estimates a pair's unavailability as if its paths failed independently, which is optimistic.</summary>
    /// <param name="linkDown">The unavailability of each link.</param>
    public double WithIndependentPaths(double linkDown)
    {
        if (linkDown == 0 && _countsPerPair.Count > 0)
        {
            return 0;
        }

        // This is the product over all ranks r of (1 - p^r)^count, where p is a link's availability.
        var logLinkUp = LogOneMinus(linkDown);
        var minusLogProduct = _countsPerPair.Sum(paths =>
            Math.Exp(paths.LogCount + ComplementaryLogLog(paths.Rank * logLinkUp))
        );
        return Math.Exp(-minusLogProduct);
    }

    /// <summary>
    /// Estimates a pair's unavailability as if its paths shared no link. A cut is then any choice of one link from
    /// every path, and these cuts are treated as failing independently of each other.
    /// </summary>
    /// <param name="linkDown">The unavailability of each link.</param>
    public double WithIndependentCuts(double linkDown)
    {
        if (_countsPerPair.Count == 0)
        {
            return 1;
        }

        if (linkDown is 0 or 1)
        {
            return linkDown;
        }

        // There are n cuts, where n is the product of the paths' ranks. Each fails with probability c, which is
        // linkDown to the power of the number of paths. The result is 1 - (1 - c)^n = 1 - exp(-n * c * k), where the
        // correction k = -ln(1 - c) / c is 1 for a tiny c. A double may hold neither n nor c, so n * c is computed in
        // one go, as the product over all paths of rank * linkDown.
        var logCutProbability = SumOverPaths(_ => Math.Log(linkDown));
        var logExpectedFailedCuts = SumOverPaths(rank => Math.Log(rank * linkDown));
        var logCorrection =
            logCutProbability < NegligibleLog ? 0 : ComplementaryLogLog(logCutProbability) - logCutProbability;
        return OneMinusExp(-Math.Exp(logExpectedFailedCuts + logCorrection));
    }

    private static int GetMaxRank(int nodeCount, int? maxHops) => Math.Min(nodeCount - 1, maxHops ?? int.MaxValue);

    /// <summary>Sums a function of the rank over all of a pair's paths, scaling the counts to avoid overflow.</summary>
    private double SumOverPaths(Func<int, double> getValue)
    {
        var largestLog = _countsPerPair.Max(paths => paths.LogCount);
        var scaledSum = _countsPerPair.Sum(paths => Math.Exp(paths.LogCount - largestLog) * getValue(paths.Rank));
        return scaledSum == 0 ? 0 : scaledSum * Math.Exp(largestLog);
    }

    /// <summary>The logarithm of the number of paths of one rank, divided by the number of ordered pairs.</summary>
    private readonly record struct RankCount(int Rank, double LogCount);
}
