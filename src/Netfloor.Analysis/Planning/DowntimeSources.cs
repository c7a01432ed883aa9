using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Planning;

/// <summary>An improvement step, with a rough estimate of the unavailability that it would save a pair.</summary>
internal sealed record StepGain(ImprovementStep Step, double Gain);

/// <summary>
/// Finds the cuts and components that cause one pair's downtime, and from them quickly estimates what each improvement
/// step would save.
/// </summary>
/// <remarks>
/// The gain from changing a component is its Birnbaum importance times the fall in its unavailability. The gain from a
/// new link is the probability of the cuts that it would bridge. These estimates only choose which steps to solve, and
/// are never reported.
/// </remarks>
internal sealed class DowntimeSources
{
    private const int MaxListedCuts = 100;
    private const int CutSampleCount = 1500;

    private readonly NetworkModel _model;
    private readonly Figures _figures;
    private readonly Pair _pair;
    private readonly IReadOnlyList<Importance> _importance;

    // This list has the most probable cuts first, and then a sample of all the other cuts.
    private readonly List<CutWithSides> _cuts;

    public DowntimeSources(ScenarioSolver solver, Pair pair)
    {
        _model = solver.Model;
        _figures = solver.Model.CentralFigures.WithDown(solver.FailedComponents);
        _pair = pair;

        // Both budgets start now, so the second is twice as long to leave a whole budget after the first is spent.
        using var cutBudget = new TimeBudget(solver.Settings.Budget, solver.Time, solver.CancellationToken);
        using var totalBudget = new TimeBudget(2 * solver.Settings.Budget, solver.Time, solver.CancellationToken);
        MostProbableCuts = new PairExplainer(Network, pair).MostProbableCuts(_figures, MaxListedCuts, cutBudget.Token);

        var pairSolver = new PairSolver(Network, pair);
        var options = solver.Settings.SolveOptions;
        _importance = pairSolver.Explain(_figures, options, totalBudget.Token)?.Importance ?? [];
        var otherCuts = pairSolver
            .SampleCuts(_figures, CutSampleCount, options, totalBudget.Token)
            .Where(sample => !MostProbableCuts.Any(cut => cut.Components.All(sample.Components.Contains)));
        List<ComponentSet> cuts = [.. MostProbableCuts, .. otherCuts];
        var sidesOfCuts = CutSides.Of(_figures, pair, cuts.Select(cut => cut.Components));
        _cuts = [.. cuts.Zip(sidesOfCuts, (cut, sides) => new CutWithSides(cut, sides))];
    }

    public IReadOnlyList<ComponentSet> MostProbableCuts { get; }

    /// <summary>The summed probability of the known cuts. Each estimated gain is a part of this total.</summary>
    public double TotalUnavailability => _cuts.Sum(entry => entry.Cut.Probability);

    /// <summary>The components that can fail, with the most critical first. A routing condition is none.</summary>
    public IEnumerable<ComponentId> FallibleComponents =>
        _importance
            .Select(entry => entry.Component)
            .Union(Network.Components.Where(id => _figures[id].Unavailability is > 0 and < 1))
            .Where(id => !RoutingConditions.IsCondition(id));

    private Network Network => _model.Network;

    /// <summary>Lists every step that the options allow, with the unavailability that it may save.</summary>
    public IEnumerable<StepGain> EstimateStepGains(AdviceOptions options) =>
        EstimateComponentChanges(options)
            .Concat(EstimateNewLinks(options))
            .Where(estimate => options.AllowedKinds.Contains(estimate.Step.Kind));

    private IEnumerable<StepGain> EstimateComponentChanges(AdviceOptions options)
    {
        var birnbaumImportance = _importance.ToDictionary(entry => entry.Component, entry => entry.Birnbaum);
        var groupSizes = _model
            .Spec.Components.SelectMany(member => member.RiskGroups)
            .CountBy(group => group)
            .ToDictionary();
        foreach (var id in FallibleComponents)
        {
            var importance = birnbaumImportance.GetValueOrDefault(id);
            var unavailability = _figures[id].Unavailability;
            StepGain EstimateChange(ImprovementKind kind, double factor)
            {
                var reduction = unavailability - NetworkModel.DivideOdds(unavailability, factor);
                return new StepGain(new ImprovementStep(kind, id, factor), importance * reduction);
            }

            yield return EstimateChange(ImprovementKind.Improve, options.FailureRateFactor);
            if (_figures[id].RepairSeconds is not null)
            {
                yield return EstimateChange(ImprovementKind.Repair, options.RepairSpeedFactor);
            }

            if (id.Kind == ComponentKind.Group && groupSizes.GetValueOrDefault(id.Name) > 1)
            {
                yield return new StepGain(
                    new ImprovementStep(ImprovementKind.Separate, id),
                    importance * unavailability
                );
            }
        }
    }

    private IEnumerable<StepGain> EstimateNewLinks(AdviceOptions options)
    {
        var links = options.CandidateLinks ?? LinkProposer.Propose(_model, _pair, _cuts.Take(MostProbableCuts.Count));
        return links
            .Where(link => !Network.Contains(link.Id))
            .Select(link => new StepGain(
                new ImprovementStep(ImprovementKind.Add, link.Id, Link: link),
                EstimateGainOfNewLink(link)
            ));
    }

    private double EstimateGainOfNewLink(LinkSpec link)
    {
        var from = Network.IndexOf(ComponentId.Node(link.From!));
        var to = Network.IndexOf(ComponentId.Node(link.To!));
        bool IsBridged(CutWithSides entry)
        {
            var (cut, sides) = entry;
            var failsWithCut = link.RiskGroups.Any(group => cut.Components.Contains(ComponentId.Group(group)));
            var crossesForward = sides.Near[from] && sides.Far[to];
            var crossesBackward = !link.Directed && sides.Near[to] && sides.Far[from];
            return !failsWithCut && (crossesForward || crossesBackward);
        }

        var availability = 1 - (link.Unavailability ?? 0);
        return availability * _cuts.Where(IsBridged).Sum(entry => entry.Cut.Probability);
    }
}
