using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Sizing;

/// <summary>Statistics of the unavailability of randomly chosen pairs of nodes.</summary>
/// <param name="Mean">The mean unavailability.</param>
/// <param name="Percentile95">The unavailability that one pair in twenty exceeds.</param>
/// <param name="Percentile5">The unavailability that one pair in twenty stays under.</param>
/// <param name="Count">The number of pairs that were solved.</param>
internal sealed record PairSample(double Mean, double Percentile95, double Percentile5, int Count);

/// <summary>
/// Estimates the availability of a network of which only the size is known, from random connected networks of that
/// size. The figures describe a typical network and guarantee nothing.
/// </summary>
/// <param name="Nodes">The number of nodes. Nodes never fail.</param>
/// <param name="LinkUnavailability">The unavailability of every link.</param>
/// <param name="MaxHops">The length of the longest usable path, or null for no limit.</param>
/// <param name="Budget">The time limit for one sample of pairs.</param>
/// <param name="Time">The clock that measures the budget.</param>
internal sealed record TypicalNetwork(
    int Nodes,
    double LinkUnavailability,
    int? MaxHops,
    TimeSpan Budget,
    TimeProvider Time
)
{
    /// <summary>A denser network is sampled with only this many links, which understates its availability.</summary>
    public const int MaxSolvedLinks = 20_000;

    private const int SampleSize = 400;

    // Building a large network costs more than solving one of its pairs, so larger networks are built fewer times.
    private const int TotalLinksToBuild = 40_000;
    private const int MinNetworks = 4;
    private const int MaxNetworks = 100;

    // One pair may use at most a tenth of the budget.
    private const int PairBudgetDivisor = 10;

    /// <summary>Estimates a pair's unavailability from its number of paths, as if they failed independently.</summary>
    public double EstimateByPathCount(int links) =>
        PathCounts.OfConnected(Nodes, links, MaxHops).WithIndependentPaths(LinkUnavailability);

    /// <summary>Solves random pairs of random networks, until the sample is complete or the budget is spent.</summary>
    public PairSample SamplePairs(int links)
    {
        links = Math.Min(links, MaxSolvedLinks);
        var networkCount = Math.Clamp(TotalLinksToBuild / links, MinNetworks, MaxNetworks);
        var startedAt = Time.GetTimestamp();
        var seeds = Enumerable.Range(0, networkCount).ToList();
        var sorted = SolverThreads
            .Map(seeds, seed => SampleOneNetwork(links, seed, networkCount, startedAt))
            .SelectMany(unavailabilities => unavailabilities)
            .Order()
            .ToList();
        var tailCount = sorted.Count / 20;
        return new PairSample(
            sorted.Average(),
            Percentile95: sorted[^(1 + tailCount)],
            Percentile5: sorted[tailCount],
            sorted.Count
        );
    }

    /// <summary>Finds the smallest number of links with which the unavailability is within a target.</summary>
    /// <remarks>
    /// Adding links never makes a seeded random network worse, so an exponential search followed by bisection works.
    /// </remarks>
    /// <param name="target">The highest acceptable unavailability.</param>
    /// <param name="getUnavailability">Estimates the unavailability for a number of links.</param>
    /// <returns>Null if no number up to a full mesh, or up to <see cref="MaxSolvedLinks"/>, is enough.</returns>
    public int? FindMinLinks(double target, Func<int, double> getUnavailability)
    {
        // A connected network needs at least the links of a spanning tree.
        var tooFew = Nodes - 2;
        var enough = Nodes - 1;
        var maxLinks = Math.Min(MaxSolvedLinks, RandomNetwork.MostLinks(Nodes));
        var stride = 1 + (Nodes / 8);
        while (getUnavailability(enough) > target)
        {
            if (enough == maxLinks)
            {
                return null;
            }

            tooFew = enough;
            enough = Math.Min(maxLinks, enough + stride);
            stride *= 2;
        }

        while (enough - tooFew > 1)
        {
            var middle = (tooFew + enough) / 2;
            if (getUnavailability(middle) > target)
            {
                tooFew = middle;
            }
            else
            {
                enough = middle;
            }
        }

        return enough;
    }

    /// <summary>Builds one random network, and solves its share of the sample.</summary>
    private List<double> SampleOneNetwork(int links, int seed, int networkCount, long startedAt)
    {
        var unavailabilities = new List<double>();

        // The first pair of the first network is solved whatever the time, so that the sample is never empty.
        bool CanContinue() => (seed == 0 && unavailabilities.Count == 0) || Time.GetElapsedTime(startedAt) < Budget;
        if (!CanContinue())
        {
            return unavailabilities;
        }

        var network = new RandomNetwork(Nodes, links, seed);
        var figures = new Figures(network.ToNetwork(), id => new Figure(
            id.Kind == ComponentKind.Link ? LinkUnavailability : 0
        ));
        while (unavailabilities.Count * networkCount < SampleSize && CanContinue())
        {
            using var budget = new TimeBudget(Budget / PairBudgetDivisor, Time, CancellationToken.None);
            var pair = network.NextPair() with { MaxHops = MaxHops };
            var result = new PairSolver(figures.Network, pair).Solve(figures, new SolveOptions(), budget.Token);
            unavailabilities.Add(result.Unavailability.Max);
        }

        return unavailabilities;
    }
}
