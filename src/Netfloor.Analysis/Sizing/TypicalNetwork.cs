using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Sizing;

/// <summary>Unavailabilities of random pairs.</summary>
/// <param name="Mean">Their mean.</param>
/// <param name="Percentile95">One pair in twenty is worse.</param>
/// <param name="Percentile5">One pair in twenty is better.</param>
/// <param name="Count">How many were solved.</param>
internal sealed record PairSample(double Mean, double Percentile95, double Percentile5, int Count);

/// <summary>Random connected networks of some number of nodes, with equal links.</summary>
internal sealed record TypicalNetwork(
    int Nodes,
    double LinkUnavailability,
    int? MaxHops,
    TimeSpan Budget,
    TimeProvider Time
)
{
    /// <summary>A denser network is sampled with only this many of its links, which errs downwards.</summary>
    public const int MaxSolvedLinks = 20_000;

    private const int Pairs = 400;

    public double EstimateByPathCount(int links) =>
        PathCounts.OfConnected(Nodes, links, MaxHops).WithIndependentPaths(LinkUnavailability);

    /// <summary>Solves random pairs with the engine, until there are enough or the budget is spent.</summary>
    public PairSample SamplePairs(int links)
    {
        links = Math.Min(links, MaxSolvedLinks);

        // Building a large network costs more than solving a pair of it.
        var (networks, started) = (Math.Clamp(40_000 / links, 4, Pairs / 4), Time.GetTimestamp());
        bool HasTime() => Time.GetElapsedTime(started) < Budget;
        var found = SolverThreads
            .Map([.. Enumerable.Range(0, networks)], seed =>
            {
                var (random, results) = (
                    seed == 0 || HasTime() ? new RandomNetwork(Nodes, links, seed) : null,
                    new List<double>()
                );
                var figures = random is null
                    ? null
                    : new Figures(random.ToNetwork(), id => new Figure(
                        id.Kind == ComponentKind.Link ? LinkUnavailability : 0
                    ));
                while (
                    figures is not null && results.Count * networks < Pairs && (HasTime() || seed + results.Count == 0)
                )
                {
                    using var budget = new TimeBudget(Budget / 10, Time, CancellationToken.None);
                    results.Add(
                        new PairSolver(figures.Network, random!.NextPair() with { MaxHops = MaxHops })
                            .Solve(figures, new SolveOptions(), budget.Token)
                            .Unavailability.Max
                    );
                }

                return results;
            })
            .SelectMany(results => results)
            .Order()
            .ToList();
        return new PairSample(found.Average(), found[^(1 + (found.Count / 20))], found[found.Count / 20], found.Count);
    }

    /// <summary>
    /// Null if no number up to a full mesh, or <see cref="MaxSolvedLinks"/>, will do. More links never make a seeded network worse, so this can bisect.
    /// </summary>
    public int? FindMinLinks(double target, Func<int, double> unavailabilityWith)
    {
        var tooFew = Nodes - 2;
        var enough = Nodes - 1;
        var most = Math.Min(MaxSolvedLinks, RandomNetwork.MostLinks(Nodes));
        for (var stride = 1 + (Nodes / 8); unavailabilityWith(enough) > target; stride *= 2)
        {
            if (enough == most)
            {
                return null;
            }

            (tooFew, enough) = (enough, Math.Min(most, enough + stride));
        }

        while (enough - tooFew > 1)
        {
            var middle = (tooFew + enough) / 2;
            (tooFew, enough) = unavailabilityWith(middle) > target ? (middle, enough) : (tooFew, middle);
        }

        return enough;
    }
}
