using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Lists what a pair depends on: its minimal cuts, minimal paths and single points of failure.</summary>
/// <remarks>An instance is not thread-safe.</remarks>
public sealed class PairExplainer
{
    // These limits keep each search short, and make its outcome independent of the clock.
    private const int MaxEnumeratedSets = 20_000;
    private const long MaxEnumeratedSetsTimesComponents = 2_000_000;
    private const long MaxRankingWork = 400_000_000;
    private const long MaxQuickRankingWork = 40_000_000;
    private const long MaxSmallestCutWork = 20_000_000;
    private const long UnlimitedWork = long.MaxValue / 2;

    // When no more cuts than this are asked for, the ranked search runs without trying to enumerate them all first.
    private const int MaxCutsWithoutEnumeration = 10;

    private readonly ResolvedPair _pair;
    private readonly PathFinder _pathFinder;

    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public PairExplainer(Network network, Pair pair)
        : this(new ResolvedPair(network, pair)) { }

    private PairExplainer(ResolvedPair pair)
    {
        _pair = pair;
        _pathFinder = new PathFinder(pair);
    }

    /// <summary>Creates an explainer for a solver's pair, sharing the solver's network-sized arrays.</summary>
    internal static PairExplainer ForSolver(PairSolver solver) => new(solver.ResolvedPair);

    /// <summary>Returns the fewest failures that cut the pair, which is 0 if it is cut already.</summary>
    /// <returns>Null if no failures can cut the pair, or if the search gave up.</returns>
    public int? SmallestCutSize(Figures figures, CancellationToken budget)
    {
        var cuts = RankedCutSearch.BySize(CreateProblem(figures)).Find(MaxSmallestCutWork, budget);
        return cuts.FirstOrDefault()?.Length;
    }

    /// <summary>Returns the components whose failure alone cuts the pair, the most likely to be down first.</summary>
    public IReadOnlyList<ComponentId> SinglePointsOfFailure(Figures figures)
    {
        var problem = CreateProblem(figures);
        var singlePoints = SinglePointFinder.Find(problem, UnlimitedWork);
        return [.. singlePoints.OrderByDescending(component => problem.Unavailabilities[component]).Select(GetId)];
    }

    /// <summary>Returns the cuts that contribute most to the guaranteed bound.</summary>
    /// <remarks>
    /// The cuts are ranked under the pessimistic figures, as the bound is. The probability reported for each is the
    /// one under the central figures.
    /// </remarks>
    internal ComponentSets FindWeakestCuts(UncertainFigures figures, Listing listing, CancellationToken budget)
    {
        double GetCentralProbability(ComponentSet cut) =>
            cut.Components.Aggregate(1.0, (product, id) => product * figures.Central[id].Unavailability);

        var cuts = Cuts(figures.Pessimistic, listing, budget);
        return cuts with { Sets = [.. cuts.Sets.Select(cut => cut with { Probability = GetCentralProbability(cut) })] };
    }

    /// <summary>Returns the most probable minimal cuts. No omitted cut is more probable than a listed one.</summary>
    public ComponentSets Cuts(Figures figures, Listing listing, CancellationToken budget)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(listing.Limit, 1);
        var problem = CreateProblem(figures);
        return DescribeCuts(FindCuts(problem, figures, listing, budget), listing, problem);
    }

    /// <summary>
    /// Returns the most probable minimal cuts. Unlike <see cref="Cuts"/>, it never tries to enumerate them all, and it
    /// gives up sooner.
    /// </summary>
    public IReadOnlyList<ComponentSet> MostProbableCuts(Figures figures, int limit, CancellationToken budget)
    {
        var problem = CreateProblem(figures);
        if (problem.IsDisconnected)
        {
            return DescribeCuts(SetFamily.OnlyEmptySet, new Listing(limit), problem).Sets;
        }

        var cuts = RankedCutSearch.ByProbability(problem, figures).Find(MaxQuickRankingWork, budget).Take(limit);
        return DescribeCuts(new SetFamily([.. cuts], IsComplete: false), new Listing(limit), problem).Sets;
    }

    /// <summary>
    /// Returns the most reliable minimal paths. If there are too many to enumerate, it returns paths that share only
    /// the single points of failure.
    /// </summary>
    public ComponentSets Paths(Figures figures, Listing listing, CancellationToken budget)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(listing.Limit, 1);
        var problem = CreateProblem(figures);
        var paths = MinimalPathEnumerator.Enumerate(problem, GetEnumerationLimit(listing), budget);
        if (!paths.IsComplete)
        {
            paths = FindNearlyDisjointPaths(problem, listing.Limit);
        }

        return Describe(paths, listing, path => UpDownProbability.Series(path, problem.Unavailabilities).Up);
    }

    private static SetFamily FindNearlyDisjointPaths(PairProblem problem, int limit)
    {
        var singlePoints = SinglePointFinder.Find(problem, MaxSmallestCutWork);
        var paths = DisjointBounds
            .FindDisjointPaths(problem.WithPerfectComponents(singlePoints))
            .Take(limit)
            .Select(path => MinimalPathEnumerator.MinimizePath(problem, path.Concat(singlePoints)));
        return new SetFamily([.. paths.Distinct(SetFamily.SetComparer)], IsComplete: false);
    }

    private SetFamily FindCuts(PairProblem problem, Figures figures, Listing listing, CancellationToken budget)
    {
        if (problem.IsDisconnected)
        {
            return SetFamily.OnlyEmptySet;
        }

        if (listing.MaxCount > MaxCutsWithoutEnumeration)
        {
            var allCuts = MinimalCutEnumerator.Enumerate(problem, GetEnumerationLimit(listing), budget);
            if (allCuts.IsComplete)
            {
                return allCuts;
            }
        }

        // Asking for one cut beyond the limit shows whether the list is complete.
        var count = listing.Limit == int.MaxValue ? listing.Limit : listing.Limit + 1;
        var search = RankedCutSearch.ByProbability(problem, figures);
        var cuts = search.Find(MaxRankingWork, budget).Take(count).ToList();
        return new SetFamily(cuts, search.IsExhausted);
    }

    /// <summary>Returns the number of sets at which an attempt to enumerate all cuts or paths gives up.</summary>
    private int GetEnumerationLimit(Listing listing)
    {
        var affordable = (int)Math.Min(MaxEnumeratedSets, MaxEnumeratedSetsTimesComponents / _pair.ComponentCount);
        return Math.Min(SetFamily.MaxSets, Math.Max(listing.MaxCount, affordable));
    }

    private PairProblem CreateProblem(Figures figures) => new(_pair, _pair.GetUnavailabilities(figures), _pathFinder);

    private ComponentId GetId(int component) => _pair.Network.Components[component];

    private ComponentSets DescribeCuts(SetFamily cuts, Listing listing, PairProblem problem) =>
        Describe(cuts, listing, cut => UpDownProbability.Parallel(cut, problem.Unavailabilities).Down);

    /// <summary>Sorts the sets by probability, applies the listing's limit, and names their components.</summary>
    private ComponentSets Describe(SetFamily family, Listing listing, Func<int[], double> getProbability)
    {
        var isListedInFull = family.IsComplete && family.Sets.Count <= listing.MaxCount;
        var ranked = family
            .Sets.Select(set => (Members: set, Probability: getProbability(set)))
            .OrderByDescending(set => set.Probability)
            .ThenBy(set => set.Members.Length);

        var sets = new List<ComponentSet>();
        foreach (var (members, probability) in ranked.Take(isListedInFull ? listing.MaxCount : listing.Limit))
        {
            var ids = members.Select(GetId).OrderBy(id => id.ToString(), StringComparer.Ordinal);
            sets.Add(new ComponentSet([.. ids], probability));
        }

        return new ComponentSets([.. sets], isListedInFull);
    }
}
