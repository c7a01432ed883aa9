using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Planning;

/// <summary>Steps to take one after the other.</summary>
/// <param name="Pairs">Those that have a target.</param>
/// <param name="Before">Their bounds at the start.</param>
/// <param name="Stages">Each step, with the network and the bounds after it and all before it.</param>
internal sealed record ImprovementPlan(
    IReadOnlyList<Pair> Pairs,
    IReadOnlyList<Bounds> Before,
    IReadOnlyList<ImprovementPlan.Stage> Stages
)
{
    /// <summary>Pairs with a target that are left out, since evidence is what they lack.</summary>
    public IReadOnlyList<Pair> AwaitingEvidence { get; init; } = [];

    public IReadOnlyList<Bounds> After => Stages.Count > 0 ? Stages[^1].Bounds : Before;

    public bool MeetsTargets => !Pairs.Where((pair, i) => pair.IsBelowTarget(After[i]) == true).Any();

    public sealed record Stage(ImprovementStep Step, NetworkModel Model, IReadOnlyList<Bounds> Bounds);
}

/// <summary>Looks for a short, cheap plan that meets every target: greedily, and then without the steps that later ones made needless.</summary>
internal sealed class ImprovementPlanner(
    ScenarioSolver study,
    AdviceOptions means,
    IReadOnlyCollection<Pair> awaitingEvidence
)
{
    private const int TriedForEachPair = 4;
    private const int PairsAsked = 8;

    private readonly List<Pair> _pairs =
    [
        .. study.Pairs.Where(pair => pair.TargetUnavailability is not null && !awaitingEvidence.Contains(pair)),
    ];

    public ImprovementPlan FindPlan(int mostSteps)
    {
        var start = new ImprovementPlan(_pairs, Solve(study.Model, study.MaxThreads), [])
        {
            AwaitingEvidence = [.. awaitingEvidence],
        };
        var plan = start;
        while (!plan.MeetsTargets && plan.Stages.Count < mostSteps && Next(plan) is { } stage)
        {
            plan = plan with { Stages = [.. plan.Stages, stage] };
        }

        foreach (
            var spared in plan.MeetsTargets
                ? plan.Stages.SkipLast(1).Select(stage => stage.Step).OrderByDescending(means.GetCost).ToList()
                : []
        )
        {
            var shorter = plan
                .Stages.Where(stage => stage.Step != spared)
                .Aggregate(start, (so, stage) =>
                    so with
                    {
                        Stages = [.. so.Stages, Take(so, stage.Step, study.MaxThreads)],
                    }
                );
            plan = shorter.MeetsTargets ? shorter : plan;
        }

        return plan;
    }

    private NetworkModel ModelOf(ImprovementPlan plan) => plan.Stages.Count > 0 ? plan.Stages[^1].Model : study.Model;

    private Bounds[] Solve(NetworkModel model, int threads) =>
        Array.ConvertAll((study with { Model = model, Pairs = _pairs, MaxThreads = threads }).SolveAllPairs(), result =>
            result.Unavailability
        );

    private ImprovementPlan.Stage Take(ImprovementPlan plan, ImprovementStep step, int threads)
    {
        var model = step.ApplyTo(ModelOf(plan));
        return new ImprovementPlan.Stage(step, model, Solve(model, threads));
    }

    // In powers of e. To overshoot a target is worth nothing, and a pair that is still short always counts for something.
    private static double Shortfall(Pair pair, Bounds bounds) =>
        pair.IsBelowTarget(bounds) == true
            ? 0.1 + Math.Log(bounds.Max / Math.Max(1e-30, pair.TargetUnavailability!.Value))
            : 0;

    private double Shortfall(IReadOnlyList<Bounds> bounds) => _pairs.Zip(bounds, Shortfall).Sum();

    private ImprovementPlan.Stage? Next(ImprovementPlan plan)
    {
        var (now, taken) = (
            study with
            {
                Model = ModelOf(plan),
            },
            plan.Stages.Select(stage => (stage.Step.Kind, stage.Step.Component)).ToHashSet()
        );
        var shortOnes = _pairs
            .Zip(plan.After)
            .Where(entry => Shortfall(entry.First, entry.Second) > 0)
            .OrderByDescending(entry => Shortfall(entry.First, entry.Second))
            .Take(PairsAsked)
            .ToList();
        var steps = SolverThreads
            .Map(shortOnes, study.MaxThreads, entry =>
            {
                var (pair, bounds) = entry;
                var weaknesses = new DowntimeSources(now, pair);
                var scale = weaknesses.TotalUnavailability;
                double Worth((ImprovementStep Step, double Gain) guess) =>
                    (
                        Shortfall(pair, bounds)
                        - Shortfall(pair, new Bounds(0, bounds.Max * Math.Clamp(1 - (guess.Gain / scale), 1e-6, 1)))
                    ) / means.GetCost(guess.Step);

                // A group that separating made cannot be improved by a plan that may drop the separating.
                var open = weaknesses
                    .EstimateStepGains(means)
                    .Where(guess =>
                        !taken.Contains((guess.Step.Kind, guess.Step.Component))
                        && (guess.Step.Link is not null || study.Model.Network.Contains(guess.Step.Component))
                    )
                    .ToList();
                return Adviser.CanSolveEveryStep(now, open.Count * _pairs.Count)
                    ? open
                    :
                    [
                        .. open.Where(guess => guess.Gain > 0)
                            .OrderByDescending(Worth)
                            .ThenByDescending(guess => guess.Gain)
                            .Take(TriedForEachPair),
                    ];
            })
            .SelectMany(guesses => guesses, (_, guess) => guess.Step)
            .DistinctBy(step => (step.Kind, step.Component))
            .ToList();
        return SolverThreads
            .Map(steps, study.MaxThreads, step => Take(plan, step, threads: 1))
            .Select(stage => (Stage: stage, Closer: Shortfall(plan.After) - Shortfall(stage.Bounds)))
            .Where(entry => entry.Closer > 1e-3)
            .OrderByDescending(entry => entry.Closer / means.GetCost(entry.Stage.Step))
            .ThenBy(entry => entry.Stage.Bounds.Sum(bounds => bounds.Max))
            .Select(entry => entry.Stage)
            .FirstOrDefault();
    }
}
