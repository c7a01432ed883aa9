using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>A minimal cut or a minimal path.</summary>
/// <param name="Components">Its members that can fail, in ordinal order.</param>
/// <param name="Probability">That all of a cut have failed, or that all of a path work.</param>
public sealed record ComponentSet(IReadOnlyList<ComponentId> Components, double Probability);

/// <summary>Cuts or paths, the most probable first.</summary>
/// <param name="Sets">Those that were found.</param>
/// <param name="Complete">Whether there are no others.</param>
public sealed record ComponentSets(IReadOnlyList<ComponentSet> Sets, bool Complete);

/// <summary>How many sets to list: all of them if there are at most <paramref name="WholeUpTo"/>, or else the first <paramref name="Limit"/>.</summary>
public readonly record struct Listing(int Limit, int WholeUpTo = 0)
{
    internal int Most => Math.Max(Limit, WholeUpTo);
}

/// <summary>Says what a pair depends on. Serves one thread at a time.</summary>
public sealed class PairExplainer
{
    // Listing a whole family is tried first. These keep the attempt short, and its outcome independent of the clock.
    private const int MostListed = 20_000;
    private const long ListingWork = 40_000_000;
    private const long RankingWork = 400_000_000;
    private const long SmallestCutWork = 20_000_000;

    private readonly PairShape _shape;
    private readonly PathFinder _paths;

    /// <exception cref="ArgumentException">The pair names a node that the network lacks, or has no two ends.</exception>
    public PairExplainer(Network network, Pair pair)
        : this(new PairShape(network, pair)) { }

    private PairExplainer(PairShape shape) => (_shape, _paths) = (shape, new PathFinder(shape));

    /// <summary>For a solver's pair, with which it shares what is as large as the network.</summary>
    internal static PairExplainer Beside(PairSolver solver) => new(solver.Shape);

    /// <summary>The fewest failures that cut the pair: 0 if it is cut already. Null if nothing can, or the search gave up.</summary>
    public int? SmallestCutSize(Figures figures, CancellationToken budget) =>
        RankedCuts.BySize(ProblemOf(figures)).Find(SmallestCutWork, budget).FirstOrDefault()?.Length;

    /// <summary>The components whose failure alone cuts the pair, the most probable first.</summary>
    public IReadOnlyList<ComponentId> SinglePointsOfFailure(Figures figures)
    {
        var problem = ProblemOf(figures);
        var singles = SinglePoints.Of(problem, long.MaxValue / 2).Components;
        return
        [
            .. singles
                .OrderByDescending(component => problem.Down[component])
                .Select(component => _shape.Network.Components[component]),
        ];
    }

    /// <summary>The cuts that weigh most in the promise, which is made under high figures, each with its probability under the central ones.</summary>
    internal ComponentSets WeakestCuts(UncertainFigures figures, Listing listing, CancellationToken budget)
    {
        var cuts = Cuts(figures.Steering, listing, budget);
        double Central(ComponentSet cut) =>
            cut.Components.Aggregate(1.0, (all, id) => all * figures.Central[id].Unavailability);
        return cuts with { Sets = [.. cuts.Sets.Select(cut => cut with { Probability = Central(cut) })] };
    }

    /// <summary>The most probable minimal cuts. No cut that is left out is more probable than one that is listed.</summary>
    public ComponentSets Cuts(Figures figures, Listing listing, CancellationToken budget)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(listing.Limit, 1);
        var problem = ProblemOf(figures);
        var family = problem.IsDisconnected
            ? new Family(
                [
                    [],
                ],
                Complete: true
            )
            : Family.Unfinished;
        if (!family.Complete && listing.Most > 10)
        {
            family = MinimalCuts.Of(problem, MostToList(listing.Most), budget);
        }

        if (!family.Complete)
        {
            var ranked = RankedCuts.ByProbability(problem, figures);
            family = new Family(
                [.. ranked.Find(RankingWork, budget).Take(OneMoreThan(listing.Limit))],
                ranked.Exhausted
            );
        }

        return Describe(family, listing, cut => Chance.Parallel(cut, problem.Down).Down);
    }

    /// <summary>The same, without trying to list them all first.</summary>
    public IReadOnlyList<ComponentSet> MostProbableCuts(Figures figures, int limit, CancellationToken budget)
    {
        var problem = ProblemOf(figures);
        List<int[]> found = problem.IsDisconnected
            ?
            [
                [],
            ]
            : [.. RankedCuts.ByProbability(problem, figures).Find(RankingWork / 10, budget).Take(limit)];
        return Describe(new Family(found, Complete: false), new Listing(limit), cut =>
            Chance.Parallel(cut, problem.Down).Down
        ).Sets;
    }

    /// <summary>The most reliable minimal paths. Where there are too many to list, a sample that shares as little as it can.</summary>
    public ComponentSets Paths(Figures figures, Listing listing, CancellationToken budget)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(listing.Limit, 1);
        var problem = ProblemOf(figures);
        var family = MinimalPaths.Of(problem, MostToList(listing.Most), budget);
        if (!family.Complete)
        {
            var rest = (double[])problem.Down.Clone();
            var singles = SinglePoints.Of(problem, SmallestCutWork).Components;
            Array.ForEach(singles, component => rest[component] = 0);
            var sample = DisjointBounds
                .Paths(problem.With(rest))
                .Take(listing.Limit)
                .Select(path => MinimalPaths.Minimise(problem, path.Concat(singles)));
            family = new Family([.. sample.Distinct(Family.SetComparer)], Complete: false);
        }

        return Describe(family, listing, path => Chance.Series(path, problem.Down).Up);
    }

    private static int OneMoreThan(int limit) => limit == int.MaxValue ? limit : limit + 1;

    private int MostToList(int limit) =>
        Math.Min(Family.MostSets, Math.Max(limit, (int)Math.Min(MostListed, ListingWork / 20 / _shape.ComponentCount)));

    private PairProblem ProblemOf(Figures figures) => new(_shape, _shape.Unavailabilities(figures), _paths);

    private ComponentSets Describe(Family family, Listing listing, Func<int[], double> probability) =>
        new(
            [
                .. family
                    .Sets.Select(set => (Set: set, Probability: probability(set)))
                    .OrderByDescending(entry => entry.Probability)
                    .ThenBy(entry => entry.Set.Length)
                    .Take(family.Complete && family.Sets.Count <= listing.Most ? listing.Most : listing.Limit)
                    .Select(entry => new ComponentSet(
                        [
                            .. entry
                                .Set.Select(component => _shape.Network.Components[component])
                                .OrderBy(id => id.ToString(), StringComparer.Ordinal),
                        ],
                        entry.Probability
                    )),
            ],
            family.Complete && family.Sets.Count <= listing.Most
        );
}
