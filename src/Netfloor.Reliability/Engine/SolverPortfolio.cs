using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>
/// Narrows the bounds on a pair's unavailability under one set of probabilities, by sharing the work among several
/// ways of building a decision diagram.
/// </summary>
/// <remarks>
/// <para>
/// This is an algorithm portfolio: no <see cref="BuildStrategy"/> is best on every network, so they take turns. There
/// are three <i>objectives</i>, each named by a <see cref="BoundSides"/> value: close the gap with one diagram, lower
/// the upper bound alone, or raise the lower bound alone. The objectives get equal shares of the work, and each gives
/// its share to the strategy that is predicted to finish first.
/// </para>
/// <para>
/// The <i>gap</i> is the distance between the two bounds. An <i>attempt</i> builds one diagram, and leaves undecided
/// any case that is less probable than its <i>pruning threshold</i>. Work is counted and never timed, so a run takes
/// the same course on every machine. A run that is cancelled can be resumed by calling <see cref="Run"/> again.
/// </para>
/// </remarks>
internal sealed class SolverPortfolio
{
    // Predictions can be wrong, so no strategy falls behind an equal share of the work by more than this factor.
    private const int MaxStarvationFactor = 20;

    // Solving only a subgraph, the part of the network around the pair's short paths, gives a cheap upper bound. Most
    // pairs are solved with less work than this, so no subgraph is made until that much has been spent.
    private const long WorkBeforeSubgraphs = 500_000;

    // A subgraph lacks some paths, so its bound stays above the true value. Subgraphs are therefore not used when the
    // gap to reach is a smaller share of the unavailability than this.
    private const double MinRelativeGapForSubgraphs = 1e-5;

    // While the lower bound is still zero, it is assumed to be this share of the upper bound.
    private const double AssumedMinShareOfMax = 1e-4;

    // Work that no longer raises the lower bound is charged to that objective this many times over.
    private const int StalledWorkPenalty = 8;

    // A builder taken over from an earlier portfolio may use ReusedWorkLimitFactor times its earlier work on its first
    // attempt. New strategies wait until the reused ones have spent HeadStartFactor times their earlier work.
    private const int ReusedWorkLimitFactor = 10;
    private const int HeadStartFactor = 3;

    private readonly StrategyFactory _factory;
    private readonly List<BuildStrategy> _strategies = [];
    private readonly Dictionary<BoundSides, double> _workByObjective = new()
    {
        [BoundSides.Both] = 0,
        [BoundSides.Max] = 0,
        [BoundSides.Min] = 0,
    };

    // For the lower and for the upper bound, the attempt that built the best diagram.
    private readonly Dictionary<BoundSides, BestAttempt> _bestAttempts;
    private readonly double _headStartWork;
    private bool _hasInitialStrategies;

    // The lowest pruning threshold of any finished attempt that gave a valid lower bound.
    private double _lowestThresholdForMin = 1;
    private long _totalWork;

    /// <param name="problem">The problem. Its pair must be neither always up nor always down.</param>
    /// <param name="graph">The pair's reduced graph.</param>
    /// <param name="earlier">
    /// A portfolio for the same pair under other probabilities. Its best builders run first, at their last thresholds.
    /// </param>
    /// <param name="initialBounds">The bounds that earlier diagrams give here. They are narrowed in place.</param>
    public SolverPortfolio(PairProblem problem, ReducedGraph graph, SolverPortfolio? earlier, BestBounds initialBounds)
    {
        _factory = new StrategyFactory(problem, graph);
        Unavailabilities = problem.Unavailabilities;
        Best = initialBounds;
        _bestAttempts = new(earlier?._bestAttempts ?? []);

        var reused = _bestAttempts.Values.Distinct().ToList();
        foreach (var attempt in reused)
        {
            var firstWorkLimit = ReusedWorkLimitFactor * attempt.Work;
            _strategies.Add(new BuildStrategy(attempt.Builder, firstWorkLimit, attempt.Threshold));
        }

        _headStartWork = HeadStartFactor * reused.Sum(attempt => attempt.Work);
    }

    /// <summary>The best bounds and diagrams so far.</summary>
    public BestBounds Best { get; }

    /// <summary>The probabilities that this portfolio solves for.</summary>
    public double[] Unavailabilities { get; }

    /// <summary>Builds diagrams until the gap is small enough, time runs out, or no strategy can do better.</summary>
    /// <param name="getAllowedGap">Gives, for the bounds so far, the gap at which to stop.</param>
    /// <param name="maxBytes">The memory that one attempt may use.</param>
    /// <param name="onProgress">Receives the bounds after each attempt.</param>
    /// <param name="budget">Stops the run.</param>
    public void Run(
        Func<Bounds, double> getAllowedGap,
        long maxBytes,
        Action<Bounds>? onProgress,
        CancellationToken budget
    )
    {
        while (Best.Bounds.Gap > getAllowedGap(Best.Bounds) && !budget.IsCancellationRequested)
        {
            // Until a cut has been found, the upper bound is the only hint of the order of magnitude.
            var before = Best.Bounds;
            var assumed = before.Min > 0 ? before : new Bounds(before.Max * AssumedMinShareOfMax, before.Max);
            var goalGap = Math.Max(getAllowedGap(assumed), double.Epsilon);

            AddStrategiesIfDue(goalGap, canUseSubgraphs: goalGap > MinRelativeGapForSubgraphs * assumed.Min, budget);
            if (ChooseNextAttempt(goalGap) is not { } plan)
            {
                return;
            }

            var result = plan.Strategy.RunNextAttempt(Unavailabilities, plan.GoalThreshold, maxBytes, budget);
            RecordResult(plan.Strategy, result);
            onProgress?.Invoke(Best.Bounds);
            ChargeWork(plan, result.Work, riseOfMin: Best.Bounds.Min - before.Min, goalGap);
        }
    }

    /// <summary>
    /// Plans an attempt that narrows whichever bounds the strategy can give: the lower, the upper or both. The work is
    /// charged to the objective of the same name.
    /// </summary>
    private static PlannedAttempt PlanForOwnObjective(BuildStrategy strategy, double goalGap)
    {
        // A strategy that gives one bound leaves half of the gap to the other bound.
        var ownGap = strategy.Sides == BoundSides.Both ? goalGap : goalGap / 2;
        return new PlannedAttempt(strategy, strategy.PredictThresholdForGap(ownGap), strategy.Sides);
    }

    private void RecordResult(BuildStrategy strategy, BuildResult result)
    {
        if (result.Bounds is not { } bounds)
        {
            return;
        }

        Best.Add(bounds, strategy.Sides, result.Diagram);
        if (strategy.Sides.HasFlag(BoundSides.Min))
        {
            _lowestThresholdForMin = Math.Min(_lowestThresholdForMin, strategy.Threshold);
        }

        if (result.Diagram is null)
        {
            return;
        }

        var attempt = new BestAttempt(strategy.Builder, strategy.Threshold, strategy.LastWork);
        if (result.Diagram == Best.DiagramForMin)
        {
            _bestAttempts[BoundSides.Min] = attempt;
        }

        if (result.Diagram == Best.DiagramForMax)
        {
            _bestAttempts[BoundSides.Max] = attempt;
        }
    }

    private void ChargeWork(PlannedAttempt plan, long work, double riseOfMin, double goalGap)
    {
        // A lower bound that has stopped rising has most likely reached the true value already.
        var hasStalled =
            plan.Objective == BoundSides.Min && riseOfMin < goalGap / 10 && plan.Strategy.Threshold < goalGap;
        _totalWork += work;
        _workByObjective[plan.Objective] += hasStalled ? work * StalledWorkPenalty : work;
    }

    private void AddStrategiesIfDue(double goalGap, bool canUseSubgraphs, CancellationToken budget)
    {
        if (_strategies.Exists(strategy => strategy.TotalWork == 0) || IsInHeadStart(goalGap))
        {
            return;
        }

        if (_hasInitialStrategies)
        {
            _strategies.AddRange(_factory.CreateWithNarrowerOrders(_totalWork, budget));
        }
        else
        {
            _strategies.AddRange(_factory.CreateInitialStrategies());
            _hasInitialStrategies = true;
        }

        if (canUseSubgraphs && IsSubgraphDue(goalGap))
        {
            var strategy = _factory.CreateForNextSubgraph((long)_workByObjective[BoundSides.Max], budget);
            if (strategy is not null)
            {
                _strategies.Add(strategy);
            }
        }
    }

    /// <summary>Tells whether the builders taken over from an earlier portfolio should still run alone.</summary>
    private bool IsInHeadStart(double goalGap) =>
        !_hasInitialStrategies && _totalWork < _headStartWork && ChooseNextAttempt(goalGap) is not null;

    /// <summary>
    /// Tells whether to add a subgraph: the upper bound has had under half of the work, and no strategy that gives only
    /// that bound can still improve it.
    /// </summary>
    private bool IsSubgraphDue(double goalGap) =>
        _totalWork > WorkBeforeSubgraphs
        && _workByObjective[BoundSides.Max] < _totalWork / 2
        && !_strategies.Exists(strategy => strategy.Sides == BoundSides.Max && CanImproveBounds(strategy, goalGap));

    // A strategy that gives one bound has done all it can once its own gap is small, or once the best value that it
    // could still reach is no better than the bound already known.
    private bool CanImproveBounds(BuildStrategy strategy, double goalGap)
    {
        if (strategy.IsDone)
        {
            return false;
        }

        var own = strategy.LastBounds;
        return strategy.Sides switch
        {
            BoundSides.Max => own.Gap > goalGap / 2 && own.Min < Best.Bounds.Max,
            BoundSides.Min => own.Gap > goalGap / 4 && own.Max > Best.Bounds.Min,
            _ => true,
        };
    }

    /// <summary>Returns the attempt to make next, or null if no strategy can improve the bounds.</summary>
    private PlannedAttempt? ChooseNextAttempt(double goalGap)
    {
        var active = _strategies.FindAll(strategy => CanImproveBounds(strategy, goalGap));
        if (active.MinBy(strategy => strategy.TotalWork) is not { } leastUsed)
        {
            return null;
        }

        var isStarved = (double)leastUsed.TotalWork * MaxStarvationFactor * active.Count < _totalWork;
        if (leastUsed.TotalWork == 0 || isStarved)
        {
            return PlanForOwnObjective(leastUsed, goalGap);
        }

        var bestPerObjective = ListCandidates(active, goalGap)
            .GroupBy(plan => plan.Objective)
            .Select(plans => plans.MinBy(plan => plan.Strategy.PredictWorkAt(plan.GoalThreshold)));
        return bestPerObjective.MinBy(plan =>
            _workByObjective[plan.Objective] + plan.Strategy.PredictNextWork(plan.GoalThreshold)
        );
    }

    private List<PlannedAttempt> ListCandidates(List<BuildStrategy> active, double goalGap)
    {
        var candidates = active
            .Where(strategy => strategy.Sides != BoundSides.Min)
            .Select(strategy => PlanForOwnObjective(strategy, goalGap))
            .ToList();

        var isMinSeparateObjective =
            Best.DiagramForMax?.Sides == BoundSides.Max || active.Exists(strategy => strategy.Sides == BoundSides.Min);
        if (isMinSeparateObjective)
        {
            // The lower bound needs only the probable cuts. A search finds those once it prunes at about a tenth of the
            // wanted gap, whereas closing the gap from above takes a far lower threshold. If a finished attempt has
            // already pruned that low, the goal is a twentieth of its threshold.
            var goalThreshold = Math.Min(goalGap / 10, _lowestThresholdForMin / 20);
            foreach (var strategy in active.Where(strategy => strategy.Sides != BoundSides.Max))
            {
                candidates.Add(new PlannedAttempt(strategy, goalThreshold, BoundSides.Min));
            }
        }

        return candidates;
    }

    /// <summary>A strategy to run, the pruning threshold to work towards, and the objective to charge.</summary>
    private readonly record struct PlannedAttempt(BuildStrategy Strategy, double GoalThreshold, BoundSides Objective);

    /// <summary>The builder, pruning threshold and work of an attempt that gave the best diagram for a bound.</summary>
    private sealed record BestAttempt(IDiagramBuilder Builder, double Threshold, double Work);
}
