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
    internal int MaxCount => Math.Max(Limit, WholeUpTo);
}

/// <summary>Says what a pair depends on. Serves one thread at a time.</summary>
public sealed class PairExplainer
{
    // Listing a whole family is tried first. These keep the attempt short, and its outcome independent of the clock.
    private const int MostListed = 20_000;
    private const long ListingWork = 40_000_000;
    private const long RankingWork = 400_000_000;
    private const long SmallestCutWork = 20_000_000;

    private readonly ResolvedPair _shape;
    private readonly PathFinder _paths;

    /// <exception cref="ArgumentException">The pair names a node that the network lacks, or has no two ends.</exception>
    public PairExplainer(Network network, Pair pair)
        : this(new ResolvedPair(network, pair)) { }

    private PairExplainer(ResolvedPair shape) => (_shape, _paths) = (shape, new PathFinder(shape));

    /// <summary>For a solver's pair, with which it shares what is as large as the network.</summary>
    internal static PairExplainer ForSolver(PairSolver solver) => new(solver.Shape);

    /// <summary>The fewest failures that cut the pair: 0 if it is cut already. Null if nothing can, or the search gave up.</summary>
    public int? SmallestCutSize(Figures figures, CancellationToken budget) =>
        RankedCutSearch.BySize(ProblemOf(figures)).Find(SmallestCutWork, budget).FirstOrDefault()?.Length;

    /// <summary>The components whose failure alone cuts the pair, the most probable first.</summary>
    public IReadOnlyList<ComponentId> SinglePointsOfFailure(Figures figures)
    {
        var problem = ProblemOf(figures);
        var singles = SinglePointFinder.Of(problem, long.MaxValue / 2).Components;
        return
        [
            .. singles
                .OrderByDescending(component => problem.Down[component])
                .Select(component => _shape.Network.Components[component]),
        ];
    }

    /// <summary>The cuts that weigh most in the promise, which is made under high figures, each with its probability under the central ones.</summary>
    internal ComponentSets FindWeakestCuts(UncertainFigures figures, Listing listing, CancellationToken budget)
    {
        var cuts = Cuts(figures.Pessimistic, listing, budget);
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
            ? new SetFamily(
                [
                    [],
                ],
                Complete: true
            )
            : SetFamily.Unfinished;
        if (!family.Complete && listing.MaxCount > 10)
        {
            family = MinimalCutEnumerator.Of(problem, MostToList(listing.MaxCount), budget);
        }

        if (!family.Complete)
        {
            var ranked = RankedCutSearch.ByProbability(problem, figures);
            family = new SetFamily(
                [.. ranked.Find(RankingWork, budget).Take(OneMoreThan(listing.Limit))],
                ranked.Exhausted
            );
        }

        return Describe(family, listing, cut => UpDownProbability.Parallel(cut, problem.Down).Down);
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
            : [.. RankedCutSearch.ByProbability(problem, figures).Find(RankingWork / 10, budget).Take(limit)];
        return Describe(new SetFamily(found, Complete: false), new Listing(limit), cut =>
            UpDownProbability.Parallel(cut, problem.Down).Down
        ).Sets;
    }

    /// <summary>The most reliable minimal paths. Where there are too many to list, a sample that shares as little as it can.</summary>
    public ComponentSets Paths(Figures figures, Listing listing, CancellationToken budget)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(listing.Limit, 1);
        var problem = ProblemOf(figures);
        var family = MinimalPathEnumerator.Of(problem, MostToList(listing.MaxCount), budget);
        if (!family.Complete)
        {
            var rest = (double[])problem.Down.Clone();
            var singles = SinglePointFinder.Of(problem, SmallestCutWork).Components;
            Array.ForEach(singles, component => rest[component] = 0);
            var sample = DisjointBounds
                .Paths(problem.With(rest))
                .Take(listing.Limit)
                .Select(path => MinimalPathEnumerator.Minimise(problem, path.Concat(singles)));
            family = new SetFamily([.. sample.Distinct(SetFamily.SetComparer)], Complete: false);
        }

        return Describe(family, listing, path => UpDownProbability.Series(path, problem.Down).Up);
    }

    private static int OneMoreThan(int limit) => limit == int.MaxValue ? limit : limit + 1;

    private int MostToList(int limit) =>
        Math.Min(
            SetFamily.MostSets,
            Math.Max(limit, (int)Math.Min(MostListed, ListingWork / 20 / _shape.ComponentCount))
        );

    private PairProblem ProblemOf(Figures figures) => new(_shape, _shape.Unavailabilities(figures), _paths);

    private ComponentSets Describe(SetFamily family, Listing listing, Func<int[], double> probability) =>
        new(
            [
                .. family
                    .Sets.Select(set => (Set: set, Probability: probability(set)))
                    .OrderByDescending(entry => entry.Probability)
                    .ThenBy(entry => entry.Set.Length)
                    .Take(family.Complete && family.Sets.Count <= listing.MaxCount ? listing.MaxCount : listing.Limit)
                    .Select(entry => new ComponentSet(
                        [
                            .. entry
                                .Set.Select(component => _shape.Network.Components[component])
                                .OrderBy(id => id.ToString(), StringComparer.Ordinal),
                        ],
                        entry.Probability
                    )),
            ],
            family.Complete && family.Sets.Count <= listing.MaxCount
        );
}
