using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Planning;

/// <summary>
/// Looks for a short, cheap sequence of changes to a network after which every pair meets its target.
/// </summary>
/// <remarks>
/// The search is greedy: it repeatedly takes the step that most reduces the total shortfall per unit of cost. It then
/// drops the steps that later ones made unnecessary. The plan is not proven to be the cheapest.
/// </remarks>
/// <param name="solver">The solver for the unchanged network and its pairs.</param>
/// <param name="options">The steps that may be used, and their costs.</param>
/// <param name="awaitingEvidence">The pairs to leave out, because they need more history.</param>
internal sealed class ImprovementPlanner(
    ScenarioSolver solver,
    AdviceOptions options,
    IReadOnlyCollection<Pair> awaitingEvidence
)
{
    // Each round takes its candidate steps from this many of the pairs that are furthest from their targets.
    private const int MaxPairsPerRound = 8;

    // This limit applies only if the network is too large to solve every step.
    private const int MaxCandidatesPerPair = 4;

    // A pair that misses its target has at least this shortfall, so that closing a small gap is still worth a step.
    private const double MinShortfall = 0.1;

    // A step that reduces the total shortfall by no more than this is not taken.
    private const double MinShortfallReduction = 1e-3;

    // These floors keep the logarithm in the shortfall finite.
    private const double MinTargetUnavailability = 1e-30;
    private const double MinRemainingShare = 1e-6;

    private readonly List<Pair> _pairs =
    [
        .. solver.Pairs.Where(pair => pair.TargetUnavailability is not null && !awaitingEvidence.Contains(pair)),
    ];

    /// <returns>A plan that meets every target, or else the progress that was possible within the step limit.</returns>
    public ImprovementPlan FindPlan(int maxSteps)
    {
        var plan = new ImprovementPlan(_pairs, SolvePairs(solver.Model, solver.MaxThreads), Stages: [])
        {
            AwaitingEvidence = [.. awaitingEvidence],
        };
        while (!plan.MeetsTargets && plan.Stages.Count < maxSteps)
        {
            var stage = FindBestNextStage(plan);
            if (stage is null)
            {
                break;
            }

            plan = plan.WithStage(stage);
        }

        return plan.MeetsTargets ? RemoveUnnecessarySteps(plan) : plan;
    }

    /// <summary>
    /// Measures how far a pair is from its target, by the natural logarithm of its bound over its target. The shortfall
    /// is 0 once the target is met, so exceeding a target earns nothing.
    /// </summary>
    private static double GetShortfall(Pair pair, Bounds bounds)
    {
        if (pair.IsBelowTarget(bounds) != true)
        {
            return 0;
        }

        var target = Math.Max(MinTargetUnavailability, pair.TargetUnavailability!.Value);
        return MinShortfall + Math.Log(bounds.Max / target);
    }

    private double GetTotalShortfall(IReadOnlyList<Bounds> bounds) => _pairs.Zip(bounds, GetShortfall).Sum();

    /// <summary>Tries the plan without each step in turn, starting with the most expensive step.</summary>
    private ImprovementPlan RemoveUnnecessarySteps(ImprovementPlan plan)
    {
        // The last step is needed, because the targets were not met before it.
        var removable = plan.Stages.SkipLast(1).Select(stage => stage.Step).OrderByDescending(options.GetCost).ToList();
        foreach (var omitted in removable)
        {
            var shorter = plan with { Stages = [] };
            foreach (var stage in plan.Stages.Where(stage => stage.Step != omitted))
            {
                shorter = shorter.WithStage(SolveStep(shorter, stage.Step, solver.MaxThreads));
            }

            if (shorter.MeetsTargets)
            {
                plan = shorter;
            }
        }

        return plan;
    }

    /// <summary>Solves the candidate steps and returns the best for its cost, or null if none helps.</summary>
    private ImprovementPlan.Stage? FindBestNextStage(ImprovementPlan plan)
    {
        var worstPairs = _pairs
            .Zip(plan.After, (pair, bounds) => (Pair: pair, Bounds: bounds))
            .Where(entry => GetShortfall(entry.Pair, entry.Bounds) > 0)
            .OrderByDescending(entry => GetShortfall(entry.Pair, entry.Bounds))
            .Take(MaxPairsPerRound)
            .ToList();
        var candidates = SolverThreads
            .Map(worstPairs, solver.MaxThreads, entry => FindCandidateSteps(plan, entry.Pair, entry.Bounds))
            .SelectMany(steps => steps)
            .DistinctBy(step => (step.Kind, step.Component))
            .ToList();
        var stages = SolverThreads.Map(candidates, solver.MaxThreads, step => SolveStep(plan, step, maxThreads: 1));

        var shortfall = GetTotalShortfall(plan.After);
        double GetReduction(ImprovementPlan.Stage stage) => shortfall - GetTotalShortfall(stage.Bounds);
        return stages
            .Where(stage => GetReduction(stage) > MinShortfallReduction)
            .OrderByDescending(stage => GetReduction(stage) / options.GetCost(stage.Step))
            .ThenBy(stage => stage.Bounds.Sum(bounds => bounds.Max))
            .FirstOrDefault();
    }

    /// <summary>Lists the steps that are worth solving for one pair, given its bounds after the plan so far.</summary>
    private List<ImprovementStep> FindCandidateSteps(ImprovementPlan plan, Pair pair, Bounds bounds)
    {
        var currentSolver = solver with { Model = GetModelAfter(plan) };
        var sources = new DowntimeSources(currentSolver, pair);
        var estimates = sources.EstimateStepGains(options).Where(estimate => CanAppend(plan, estimate.Step)).ToList();
        if (Adviser.CanSolveEveryStep(currentSolver, estimates.Count * _pairs.Count))
        {
            return estimates.ConvertAll(estimate => estimate.Step);
        }

        var totalUnavailability = sources.TotalUnavailability;
        double EstimateReductionPerCost(StepGain estimate)
        {
            var remainingShare = Math.Clamp(1 - (estimate.Gain / totalUnavailability), MinRemainingShare, 1);
            var expectedBounds = new Bounds(0, bounds.Max * remainingShare);
            return (GetShortfall(pair, bounds) - GetShortfall(pair, expectedBounds)) / options.GetCost(estimate.Step);
        }

        var best = estimates
            .Where(estimate => estimate.Gain > 0)
            .OrderByDescending(EstimateReductionPerCost)
            .ThenByDescending(estimate => estimate.Gain)
            .Take(MaxCandidatesPerPair);
        return [.. best.Select(estimate => estimate.Step)];
    }

    private bool CanAppend(ImprovementPlan plan, ImprovementStep step)
    {
        var isRepeated = plan.Stages.Any(stage =>
            stage.Step.Kind == step.Kind && stage.Step.Component == step.Component
        );

        // A component that an earlier step created must not be changed, because that step may be dropped later.
        var changesCreatedComponent = step.Link is null && !solver.Model.Network.Contains(step.Component);
        return !isRepeated && !changesCreatedComponent;
    }

    private NetworkModel GetModelAfter(ImprovementPlan plan) =>
        plan.Stages.Count > 0 ? plan.Stages[^1].Model : solver.Model;

    private ImprovementPlan.Stage SolveStep(ImprovementPlan plan, ImprovementStep step, int maxThreads)
    {
        var model = step.ApplyTo(GetModelAfter(plan));
        return new ImprovementPlan.Stage(step, model, SolvePairs(model, maxThreads));
    }

    private Bounds[] SolvePairs(NetworkModel model, int maxThreads)
    {
        var modelSolver = solver with { Model = model, Pairs = _pairs, MaxThreads = maxThreads };
        return Array.ConvertAll(modelSolver.SolveAllPairs(), result => result.Unavailability);
    }
}
