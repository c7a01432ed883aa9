using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>
/// Bounds one pair's unavailability for <see cref="Method.Auto"/>, and caches decision diagrams between calls. It
/// builds new diagrams only when the cached ones leave too wide a gap under the new probabilities.
/// </summary>
/// <remarks>
/// The service asks in turn about the <i>intact</i> network, and about the <i>degraded</i> network, in which whatever
/// is down or unknown is out of service. The two need different diagrams, so each has a cache of its own.
/// </remarks>
internal sealed class PairEngine
{
    private const int MaxDegradedPortfolios = 2;

    // Up to this many components a frontier search is quick anyway, and tells more about what the pair depends on.
    private const int MaxComponentsInSmallNetwork = 1000;

    // Bounds from single points of failure and disjoint paths are accepted only within this share of the allowed gap,
    // since sampled probabilities and common causes widen their gap faster than that of a frontier search.
    private const double SinglePointGapShare = 0.1;

    // The newest portfolio comes first.
    private readonly List<SolverPortfolio> _degradedPortfolios = [];
    private SolverPortfolio? _intactPortfolio;
    private ReducedGraph? _graph;

    // Diagrams that belong to no portfolio: those that survived TrimMemory, or came from single points of failure.
    private List<DecisionDiagram> _intactDiagrams = [];
    private List<DecisionDiagram> _degradedDiagrams = [];

    // The cached diagrams may assume that these components never fail.
    private int[] _assumedPerfect = [];

    /// <summary>Narrows the bounds until the gap is small enough, or the time or memory runs out.</summary>
    /// <param name="problem">The problem. Its pair must be neither always up nor always down.</param>
    /// <param name="getAllowedGap">Gives, for the bounds so far, the gap at which to stop.</param>
    /// <param name="options">Supplies the memory limit and the progress callback.</param>
    /// <param name="budget">Stops the building. Cached diagrams are evaluated even if it is already cancelled.</param>
    public BestBounds Solve(
        PairProblem problem,
        Func<Bounds, double> getAllowedGap,
        SolveOptions options,
        CancellationToken budget
    )
    {
        if (problem.IsSmall)
        {
            getAllowedGap = _ => 0;
        }

        var unavailabilities = problem.Unavailabilities;
        DropCacheIfInvalid(unavailabilities);
        var isDegraded = unavailabilities.Contains(1);
        var cachedPortfolios = GetCachedPortfolios(isDegraded);
        var portfolio = cachedPortfolios.Find(cached =>
            cached.Unavailabilities.AsSpan().SequenceEqual(unavailabilities)
        );
        if (portfolio is null)
        {
            var cachedBounds = new BestBounds();
            if (TryCloseGapFromCache(cachedPortfolios, unavailabilities, getAllowedGap, cachedBounds))
            {
                return cachedBounds;
            }

            if (TrySolveBySinglePoints(problem, getAllowedGap, isDegraded) is { } singlePointBounds)
            {
                return singlePointBounds;
            }

            portfolio = new SolverPortfolio(problem, GetGraph(problem), cachedPortfolios.LastOrDefault(), cachedBounds);
            CachePortfolio(portfolio, isDegraded);
        }

        portfolio.Run(getAllowedGap, options.MemoryBytes, options.Progress, budget);
        return portfolio.Best;
    }

    /// <summary>
    /// Frees the reduced graph and the builders, which are as large as the network, and keeps only as many diagrams as
    /// fit in the given size.
    /// </summary>
    public void TrimMemory(long maxBytes)
    {
        var bytesLeft = maxBytes;
        var intact = _intactPortfolio?.Best.Diagrams ?? _intactDiagrams;
        _intactDiagrams = TakeDiagramsThatFit(intact, ref bytesLeft);

        var degraded = _degradedPortfolios.FirstOrDefault()?.Best.Diagrams ?? _degradedDiagrams;
        _degradedDiagrams = TakeDiagramsThatFit(degraded.Except(_intactDiagrams), ref bytesLeft);

        _graph = null;
        _intactPortfolio = null;
        _degradedPortfolios.Clear();
    }

    // The last diagram gets the first claim on the space, because it gives the guaranteed end of the bounds.
    private static List<DecisionDiagram> TakeDiagramsThatFit(IEnumerable<DecisionDiagram> diagrams, ref long bytesLeft)
    {
        var taken = new List<DecisionDiagram>();
        foreach (var diagram in diagrams.Reverse())
        {
            var bytes = diagram.CompactAndEstimateBytes();
            if (bytes <= bytesLeft)
            {
                bytesLeft -= bytes;
                taken.Insert(0, diagram);
            }
        }

        return taken;
    }

    private void DropCacheIfInvalid(double[] unavailabilities)
    {
        if (Array.Exists(_assumedPerfect, component => unavailabilities[component] > 0))
        {
            TrimMemory(maxBytes: 0);
            _assumedPerfect = [];
        }
    }

    private List<SolverPortfolio> GetCachedPortfolios(bool isDegraded)
    {
        List<SolverPortfolio> portfolios = isDegraded ? [.. _degradedPortfolios] : [];
        if (_intactPortfolio is not null)
        {
            portfolios.Add(_intactPortfolio);
        }

        return portfolios;
    }

    /// <summary>Adds cached diagrams to <paramref name="best"/> until the gap is small enough.</summary>
    private bool TryCloseGapFromCache(
        List<SolverPortfolio> portfolios,
        double[] unavailabilities,
        Func<Bounds, double> getAllowedGap,
        BestBounds best
    )
    {
        var diagramSets = portfolios
            .Select(portfolio => portfolio.Best.Diagrams)
            .Concat([_intactDiagrams, _degradedDiagrams]);
        foreach (var diagrams in diagramSets)
        {
            best.Add(diagrams, unavailabilities);
            if (best.Bounds.Gap <= getAllowedGap(best.Bounds))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Tries a shortcut for large networks, which works where single points of failure cause nearly all the downtime.
    /// Caches its diagrams and returns its bounds if they are narrow enough, and otherwise returns null.
    /// </summary>
    private BestBounds? TrySolveBySinglePoints(PairProblem problem, Func<Bounds, double> getAllowedGap, bool isDegraded)
    {
        if (problem.Unavailabilities.Length <= MaxComponentsInSmallNetwork)
        {
            return null;
        }

        var best = new BestBounds();
        best.Add(DisjointBounds.BuildSinglePointDiagrams(problem), problem.Unavailabilities);
        var isNarrowEnough = best.Bounds.Min > 0 && best.Bounds.Gap <= SinglePointGapShare * getAllowedGap(best.Bounds);
        if (!isNarrowEnough)
        {
            return null;
        }

        _assumedPerfect = problem.GetPerfectComponents();
        if (isDegraded)
        {
            _degradedDiagrams = [.. best.Diagrams];
        }
        else
        {
            _intactDiagrams = [.. best.Diagrams];
        }

        return best;
    }

    private ReducedGraph GetGraph(PairProblem problem)
    {
        if (_graph is null)
        {
            _graph = GraphReducer.Reduce(problem);
            _assumedPerfect = problem.GetPerfectComponents();
        }

        return _graph;
    }

    private void CachePortfolio(SolverPortfolio portfolio, bool isDegraded)
    {
        if (!isDegraded)
        {
            _intactPortfolio = portfolio;
            return;
        }

        _degradedPortfolios.Insert(0, portfolio);
        if (_degradedPortfolios.Count > MaxDegradedPortfolios)
        {
            _degradedPortfolios.RemoveAt(_degradedPortfolios.Count - 1);
        }
    }
}
