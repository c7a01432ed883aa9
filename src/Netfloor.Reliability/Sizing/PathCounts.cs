namespace Netfloor.Reliability;

/// <summary>How many paths of each rank a network has, and what Kniazieva's and Nenov's formulas make of that alone.</summary>
/// <remarks>
/// These describe a typical pair and guarantee nothing. Counts are kept as logarithms: a mesh of 200 nodes has more paths than a double can
/// count.
/// </remarks>
public sealed class PathCounts
{
    private readonly int _nodes;

    internal PathCounts(int nodes, double[] logs) => (_nodes, Logs) = (nodes, logs);

    /// <summary>Natural logarithms of the counts over all pairs, from rank 1.</summary>
    public IReadOnlyList<double> Logs { get; }

    // Paths for each ordered pair, as published.
    private IEnumerable<(int Rank, double Log)> Shares =>
        Logs.Select((log, i) => (i + 1, log - Math.Log(_nodes * (_nodes - 1.0))))
            .Where(share => double.IsFinite(share.Item2));

    /// <summary>The mean over all simple graphs of that size, connected or not.</summary>
    public static PathCounts Expected(int nodes, int links, int? maxHops = null)
    {
        var pairs = RandomNetwork.MostLinks(nodes);
        ArgumentOutOfRangeException.ThrowIfLessThan(nodes, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)links, (uint)pairs);
        var (logs, log) = (new double[Math.Min(nodes - 1, maxHops ?? int.MaxValue)], Math.Log(pairs));
        for (var before = 0; before < logs.Length; before++)
        {
            logs[before] = log += Math.Log(
                (before == 0 ? 1.0 : nodes - 1 - before) * Math.Max(0, links - before) / (pairs - before)
            );
        }

        return new PathCounts(nodes, logs);
    }

    /// <summary>The mean over seeded random connected networks.</summary>
    public static PathCounts OfConnected(int nodes, int links, int? maxHops = null)
    {
        var ranks = Math.Min(nodes - 1, maxHops ?? int.MaxValue);
        var counts = Enumerable
            .Range(0, Math.Clamp(8000 / nodes, 8, 200))
            .Select(seed => PathCounter.Logs(new RandomNetwork(nodes, links, seed), ranks))
            .ToList();
        return new PathCounts(
            nodes,
            [
                .. Enumerable
                    .Range(0, ranks)
                    .Select(rank => LogArithmetic.Sum(counts.Select(logs => logs[rank])) - Math.Log(counts.Count)),
            ]
        );
    }

    /// <summary>The unavailability if the paths failed independently.</summary>
    public double WithIndependentPaths(double linkDown) =>
        linkDown == 0 && Shares.Any()
            ? 0
            : Math.Exp(
                -Shares.Sum(share =>
                    Math.Exp(
                        share.Log
                            + LogArithmetic.OfMinusLogComplement(share.Rank * LogArithmetic.OfComplement(linkDown))
                    )
                )
            );

    /// <summary>The unavailability if the paths were disjoint, and each choice of one link from each were a cut that fails independently.</summary>
    public double WithIndependentCuts(double linkDown)
    {
        if (!Shares.Any() || linkDown is 0 or 1)
        {
            return Shares.Any() ? linkDown : 1;
        }

        // The number of cuts and the probability of one can both be far out of range while their product is not.
        var largest = Shares.Max(share => share.Log);
        double Total(Func<int, double> each) =>
            Shares.Sum(share => Math.Exp(share.Log - largest) * each(share.Rank)) is var sum && sum != 0
                ? sum * Math.Exp(largest)
                : 0;
        var logOfOne = Total(_ => Math.Log(linkDown));
        var logOfAll =
            Total(rank => Math.Log(rank * linkDown))
            + (logOfOne < -40 ? 0 : LogArithmetic.OfMinusLogComplement(logOfOne) - logOfOne);
        return LogArithmetic.ComplementOfExp(-Math.Exp(logOfAll));
    }
}
