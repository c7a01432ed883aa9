using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Engine;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Computes bounds on the unavailability of one pair in one network, under any figures.</summary>
/// <remarks>
/// The solver keeps the decision diagrams that it builds, so later calls are quick. No method throws for lack of time:
/// once the budget is cancelled, it returns the bounds that it has. An instance is not thread-safe.
/// </remarks>
public sealed class PairSolver
{
    private const int MaxRefinementRounds = 8;

    // Refinement aims at this share of the allowed gap. Each further round multiplies the share asked of the engine by
    // a factor between MinGapShareFactor and MaxGapShareFactor.
    private const double TargetGapShare = 0.5;
    private const double MinGapShareFactor = 0.01;
    private const double MaxGapShareFactor = 0.5;

    private const int CutSamplingSeed = 1;

    private readonly Pair _pair;
    private readonly PathFinder _pathFinder;
    private readonly PairEngine _engine = new();

    // Where paths are left out for lack of evidence, only this solver's bound on the availability holds from above.
    private readonly PairSolver? _solverIgnoringRouting;

    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public PairSolver(Network network, Pair pair)
        : this(pair, new ResolvedPair(network, pair)) { }

    private PairSolver(Pair pair, ResolvedPair resolvedPair)
    {
        _pair = pair;
        ResolvedPair = resolvedPair;
        _pathFinder = new PathFinder(resolvedPair);
        if (resolvedPair.Condition.Routing is { HasDoubtfulPaths: true })
        {
            _solverIgnoringRouting = new PairSolver(pair, ResolvedPair.IgnoringRouting(resolvedPair.Network, pair));
        }
    }

    /// <summary>The components on which the bounds from the last call to <c>Solve</c> depend.</summary>
    public Footing Footing { get; private set; } = Footing.Everything;

    internal ResolvedPair ResolvedPair { get; }

    /// <summary>
    /// Frees cached data, keeping diagrams of at most this many bytes in all. Later calls stay quick for as long as
    /// those diagrams meet the tolerance.
    /// </summary>
    public void Shed(long bytes)
    {
        _engine.TrimMemory(bytes);
        _solverIgnoringRouting?.Shed(bytes);
    }

    /// <summary>Bounds the pair's unavailability when every component's figure is known.</summary>
    public PairResult Solve(Figures figures, SolveOptions options, CancellationToken budget) =>
        ApplyPairAdjustments(
            SolveCertain(figures, options, budget),
            _solverIgnoringRouting?.Solve(figures, options, budget)
        );

    /// <summary>
    /// Bounds the pair's unavailability with a margin for uncertain figures. Each end is a quantile of the proven
    /// bounds over all Monte Carlo samples.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// There are samples, and the method is not <see cref="Method.Auto"/>, the only one that can evaluate them.
    /// </exception>
    public PairResult Solve(UncertainFigures figures, SolveOptions options, CancellationToken budget) =>
        ApplyPairAdjustments(
            SolveUncertain(figures.ForPair(_pair), options, budget),
            _solverIgnoringRouting?.Solve(figures, options, budget)
        );

    /// <summary>Computes each component's importance, and the pair's mean up time and mean down time.</summary>
    /// <remarks>After a solve with the same figures, this takes only two passes over a diagram.</remarks>
    /// <returns>Null if no diagram that contains a cut could be built within the budget.</returns>
    public Dependence? Explain(Figures figures, SolveOptions options, CancellationToken budget) =>
        Explain(figures, options, listsAll: true, budget);

    /// <summary>
    /// Computes importance and mean times. Unless <paramref name="listsAll"/> is set, it leaves out the components that
    /// have no share of the downtime.
    /// </summary>
    internal Dependence? Explain(Figures figures, SolveOptions options, bool listsAll, CancellationToken budget)
    {
        var problem = CreateProblem(figures);
        var unavailabilities = problem.Unavailabilities;
        if (problem.CertainUnavailability is { } certain)
        {
            return Dependence.Compute(figures, unavailabilities, birnbaum: [], certain, listsAll);
        }

        if (FindDiagramOfCuts(problem, options, budget) is not { } diagram)
        {
            return null;
        }

        var cutProbability = diagram.Evaluate(unavailabilities).Min;
        if (cutProbability == 0)
        {
            return null;
        }

        var birnbaum = BirnbaumCalculator.Compute(diagram, unavailabilities);
        return Dependence.Compute(figures, unavailabilities, birnbaum, cutProbability, listsAll);
    }

    /// <summary>
    /// Draws a repeatable random sample of the sets of components that are down while the pair is cut. Each set's
    /// probability is its share of the unavailability, and a set need not be a minimal cut.
    /// </summary>
    /// <remarks>
    /// Where thousands of cuts are about equally probable, as on a long ring, a sample describes them better than the
    /// few most probable ones do.
    /// </remarks>
    public IReadOnlyList<ComponentSet> SampleCuts(
        Figures figures,
        int count,
        SolveOptions options,
        CancellationToken budget
    )
    {
        var problem = CreateProblem(figures);
        if (problem.CertainUnavailability is not null || FindDiagramOfCuts(problem, options, budget) is not { } diagram)
        {
            return [];
        }

        var sampler = new CutSampler(diagram, problem.Unavailabilities);
        if (sampler.CutProbability == 0)
        {
            return [];
        }

        var random = new Random(CutSamplingSeed);
        var samples = Enumerable.Range(0, count).Select(_ => sampler.SampleFailedComponents(random));
        var cuts = new List<ComponentSet>();
        foreach (var (failed, occurrences) in samples.CountBy(sample => sample, SetFamily.SetComparer))
        {
            var ids = failed.Where(problem.CanFail).Select(component => problem.Network.Components[component]);
            cuts.Add(new ComponentSet([.. ids], occurrences * sampler.CutProbability / count));
        }

        return cuts;
    }

    private static bool HasUncertainComponent(PairProblem problem, UncertainFigures figures) =>
        Enumerable
            .Range(0, problem.Unavailabilities.Length)
            .Any(component => problem.Unavailabilities[component] > 0 && figures.IsUncertain(component));

    private static bool IsWithinTolerance(SampleBounds samples, SolveOptions options) =>
        samples.UpperQuantileBounds.Gap <= options.AllowedGap(samples.UpperQuantileBounds);

    private static string DescribeUnmetTolerance(CancellationToken budget)
    {
        var reason = budget.IsCancellationRequested ? "the time budget ran out" : "the memory cap was reached";
        return $"{reason} before the gap closed; the bounds hold, but are looser than was asked for";
    }

    // A diagram leaves out the components that could not fail when it was built, so those are added here.
    private static Footing CreateFooting(PairProblem problem, IEnumerable<DecisionDiagram> diagrams) =>
        new(problem.Network, diagrams, problem.GetPerfectComponents());

    private PairProblem CreateProblem(Figures figures) =>
        new(ResolvedPair, ResolvedPair.GetUnavailabilities(figures), _pathFinder);

    // The causes of even a tiny unavailability show only once the gap is small beside it, so the gap must be relative.
    private DecisionDiagram? FindDiagramOfCuts(PairProblem problem, SolveOptions options, CancellationToken budget) =>
        _engine.Solve(problem, options.AllowedRelativeGap, options, budget).DiagramForMin;

    private PairResult ApplyPairAdjustments(PairResult result, PairResult? ignoringRouting)
    {
        var adjusted = ResultAdjustments.AddStatedAllowance(result, _pair.Allowance);
        if (ignoringRouting is not null)
        {
            var hasTooManyMembers = ResolvedPair.Condition.Routing!.HasTooManyMembers;
            adjusted = ResultAdjustments.AllowForDoubtfulPaths(adjusted, ignoringRouting, hasTooManyMembers);
        }

        return ResolvedPair.OmitsPermittedPaths ? ResultAdjustments.KeepOnlyUpperBound(adjusted) : adjusted;
    }

    private PairResult SolveCertain(Figures figures, SolveOptions options, CancellationToken budget)
    {
        var result = SolveForPaths(figures, options, budget);
        if (FindBlackHoles(figures, result.Unavailability, options, budget) is not { } blackHoles)
        {
            return result;
        }

        var max = result.Unavailability.Max + blackHoles.Max;
        return ResultAdjustments.RaiseForBlackHoles(result, max, ResolvedPair.ComponentCount);
    }

    /// <summary>Bounds the probability of a black hole and extends the footing, if the pair can have one.</summary>
    private BlackHoleBound? FindBlackHoles(
        Figures figures,
        Bounds paths,
        SolveOptions options,
        CancellationToken budget
    )
    {
        if (!ResolvedPair.Condition.MayHaveBlackHoles || paths.Max >= 1)
        {
            return null;
        }

        var blackHoles = BlackHoleBound.Compute(ResolvedPair, figures, paths, options, budget);
        Footing = Footing.With(blackHoles.Dependencies);
        return blackHoles;
    }

    private PairResult SolveForPaths(Figures figures, SolveOptions options, CancellationToken budget)
    {
        var problem = CreateProblem(figures);
        Footing = Footing.Everything;
        if (problem.CertainUnavailability is { } certain)
        {
            return new PairResult(new Bounds(certain, certain), certain, Exact: true, WithinTolerance: true);
        }

        var result = options.Method switch
        {
            Method.CutSet => CutSetMethod.Solve(problem, budget),
            Method.Factoring => FactoringMethod.Solve(problem, budget),
            _ => SolveWithEngine(problem, options, budget),
        };
        var bounds = result.Bounds.RoundedOutwards(ResolvedPair.ComponentCount);
        var isWithinTolerance = result.IsExact || options.IsMetBy(bounds);
        return new PairResult(bounds, result.Estimate, result.IsExact, isWithinTolerance) { Note = result.Note };
    }

    private MethodResult SolveWithEngine(PairProblem problem, SolveOptions options, CancellationToken budget)
    {
        var best = _engine.Solve(problem, options.AllowedGap, options, budget);
        var bounds = best.Bounds;
        if (bounds.Gap > options.AllowedGap(bounds))
        {
            var narrowed = bounds.Intersect(DisjointBounds.Compute(problem));
            return new MethodResult(narrowed, IsExact: false) { Note = DescribeUnmetTolerance(budget) };
        }

        Footing = best.IsMaxFromKeptDiagram ? CreateFooting(problem, best.Diagrams) : Footing.Everything;

        // Nearly all undecided states are connected ones, so the true value lies close to the lower bound.
        return new MethodResult(bounds, IsExact: bounds.Gap <= SolveOptions.ExactGap * bounds.Min)
        {
            Estimate = bounds.Min > 0 ? bounds.Min : bounds.GeometricMidpoint,
        };
    }

    private PairResult SolveUncertain(UncertainFigures figures, SolveOptions options, CancellationToken budget)
    {
        var problem = CreateProblem(figures.Pessimistic);
        if (figures.Count == 0 || problem.CertainUnavailability is not null || !HasUncertainComponent(problem, figures))
        {
            return SolveWithoutSamples(problem, figures, options, budget);
        }

        if (options.Method != Method.Auto)
        {
            throw new ArgumentException("Only the auto method can carry a margin.", nameof(options));
        }

        return SolveWithSamples(problem, figures, options, budget);
    }

    /// <summary>Solves a pair that no sample affects. Common causes may still add to its upper bound.</summary>
    private PairResult SolveWithoutSamples(
        PairProblem problem,
        UncertainFigures figures,
        SolveOptions options,
        CancellationToken budget
    )
    {
        var result = SolveCertain(figures.Pessimistic, options, budget);
        if (figures.CommonCauses is not { AppliesToStatedFigures: true } commonCauses || problem.IsDisconnected)
        {
            return result;
        }

        double[] maxBySample = [.. Enumerable.Repeat(result.Unavailability.Max, commonCauses.SampleCount)];
        var analyzer = new JointFailureAnalyzer(_pair, problem, diagrams: []);
        return AddCommonCauses(result, maxBySample, figures, analyzer, budget);
    }

    private PairResult SolveWithSamples(
        PairProblem problem,
        UncertainFigures figures,
        SolveOptions options,
        CancellationToken budget
    )
    {
        var samples = new SampleBounds(figures, problem.Unavailabilities);
        var diagrams = RefineSampleBounds(problem, samples, options, budget);
        var isWithinTolerance = IsWithinTolerance(samples, options);
        if (!isWithinTolerance)
        {
            diagrams.AddRange(DisjointBounds.BuildDiagrams(problem));
            samples.Add(diagrams);
        }

        Footing = CreateFooting(problem, samples.Diagrams);
        var bounds = samples.ConfidenceBounds.RoundedOutwards(ResolvedPair.ComponentCount);
        var central = EvaluateDiagrams(diagrams, figures.Central);
        var estimate = Math.Clamp(isWithinTolerance ? central.Min : central.GeometricMidpoint, bounds.Min, bounds.Max);
        var result = new PairResult(bounds, estimate, Exact: false, isWithinTolerance)
        {
            Gap = samples.UpperQuantileBounds.Gap / bounds.Max,
            Note = isWithinTolerance ? null : DescribeUnmetTolerance(budget),
            Margin = Margin.FromTotals(estimate, bounds.Max, bounds.Max),
            ObservedUnavailability = EvaluateDiagrams(diagrams, figures.Observed).Min,
        };
        var maxBySample = samples.MaxBySample;
        if (FindBlackHoles(figures.Pessimistic, bounds, options, budget) is { } blackHoles)
        {
            double[] totals = [.. maxBySample.Zip(blackHoles.GetMaxBySample(figures), (paths, loss) => paths + loss)];
            maxBySample = totals;
            result = ResultAdjustments.RaiseForBlackHoles(
                result,
                figures.UpperQuantile(totals),
                ResolvedPair.ComponentCount
            );
        }

        if (figures.CommonCauses is null)
        {
            return result;
        }

        var analyzer = new JointFailureAnalyzer(_pair, problem, samples.Diagrams) { IsUncertain = true };
        return AddCommonCauses(result, maxBySample, figures, analyzer, budget);
    }

    /// <summary>Adds ever finer diagrams to <paramref name="samples"/>, and returns those of the last round.</summary>
    /// <remarks>
    /// The engine builds for the pessimistic figures. A gap that is small under those may be wider under the samples,
    /// in which case the next round asks the engine for a smaller share of the allowed gap.
    /// </remarks>
    private List<DecisionDiagram> RefineSampleBounds(
        PairProblem problem,
        SampleBounds samples,
        SolveOptions options,
        CancellationToken budget
    )
    {
        List<DecisionDiagram> diagrams = [];
        var gapShare = TargetGapShare;
        for (var round = 0; round < MaxRefinementRounds; round++)
        {
            var best = _engine.Solve(problem, bounds => gapShare * options.AllowedGap(bounds), options, budget);
            diagrams = [.. best.Diagrams];
            samples.Add(diagrams);
            if (IsWithinTolerance(samples, options) || budget.IsCancellationRequested)
            {
                break;
            }

            var reachedShare = Math.Min(gapShare, best.Bounds.Gap / options.AllowedGap(best.Bounds));
            var quantile = samples.UpperQuantileBounds;
            var neededFactor = TargetGapShare * options.AllowedGap(quantile) / quantile.Gap;
            gapShare = reachedShare * Math.Clamp(neededFactor, MinGapShareFactor, MaxGapShareFactor);
        }

        return diagrams;
    }

    private Bounds EvaluateDiagrams(List<DecisionDiagram> diagrams, Figures figures)
    {
        var best = new BestBounds();
        best.Add(diagrams, ResolvedPair.GetUnavailabilities(figures));
        return best.Bounds;
    }

    private PairResult AddCommonCauses(
        PairResult result,
        IReadOnlyList<double> maxBySample,
        UncertainFigures figures,
        JointFailureAnalyzer analyzer,
        CancellationToken budget
    )
    {
        var allowance = figures.CommonCauses!.ComputeAllowance(analyzer, budget);
        Footing = Footing.With(analyzer.ConsultedComponents);
        return ResultAdjustments.AddCommonCauseAllowance(result, allowance, maxBySample, figures, analyzer.IsUncertain);
    }
}
