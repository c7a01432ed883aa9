using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Planning;

/// <summary>Where one pair's downtime comes from, and from that a quick guess at what each step would save. No advice rests on a guess alone.</summary>
internal sealed class DowntimeSources
{
    private const int MostCuts = 100;
    private const int Samples = 1500;
    private const int CutsBridged = 3;
    private const int EndsOnEachSide = 5;

    private readonly NetworkModel _model;
    private readonly Figures _figures;
    private readonly Pair _pair;

    // The most probable cuts, then a sample of all the others.
    private readonly List<ComponentSet> _causes;
    private readonly List<CutSides> _sides;
    private readonly IReadOnlyList<Importance> _importance;

    public DowntimeSources(ScenarioSolver study, Pair pair)
    {
        _model = study.Model;
        _figures = study.Model.CentralFigures.WithDown(study.FailedComponents);
        _pair = pair;
        using TimeBudget forCuts = new(study.Settings.Budget, study.Time, study.CancellationToken),
            forImportance = new(2 * study.Settings.Budget, study.Time, study.CancellationToken);
        MostProbableCuts = new PairExplainer(Network, pair).MostProbableCuts(_figures, MostCuts, forCuts.Token);
        var solver = new PairSolver(Network, pair);
        _importance = solver.Explain(_figures, study.Settings.SolveOptions, forImportance.Token)?.Importance ?? [];
        _causes =
        [
            .. MostProbableCuts,
            .. solver
                .SampleCuts(_figures, Samples, study.Settings.SolveOptions, forImportance.Token)
                .Where(state => !MostProbableCuts.Any(cut => cut.Components.All(state.Components.Contains))),
        ];
        _sides = [.. CutSides.Of(_figures, pair, _causes.Select(cut => cut.Components))];
    }

    public IReadOnlyList<ComponentSet> MostProbableCuts { get; }

    /// <summary>The unavailability that the guesses are shares of.</summary>
    public double TotalUnavailability => _causes.Sum(cause => cause.Probability);

    /// <summary>Those that can fail, the most critical first.</summary>
    public IEnumerable<ComponentId> FallibleComponents =>
        _importance
            .Select(entry => entry.Component)
            .Union(Network.Components.Where(id => _figures[id].Unavailability is > 0 and < 1));

    private Network Network => _model.Network;

    /// <summary>Every step that the means allow, with the unavailability that it may save.</summary>
    public IEnumerable<(ImprovementStep Step, double Gain)> EstimateStepGains(AdviceOptions means)
    {
        var birnbaum = _importance.ToDictionary(entry => entry.Component, entry => entry.Birnbaum);
        var sharers = _model
            .Spec.Components.SelectMany(member => member.RiskGroups)
            .CountBy(group => group)
            .ToDictionary();
        var changes = FallibleComponents.SelectMany(
            id =>
                new ImprovementStep?[]
                {
                    new(ImprovementKind.Improve, id, means.FailureRateFactor),
                    _figures[id].RepairSeconds is null
                        ? null
                        : new(ImprovementKind.Repair, id, means.RepairSpeedFactor),
                    id.Kind == ComponentKind.Group && sharers.GetValueOrDefault(id.Name) > 1
                        ? new(ImprovementKind.Separate, id)
                        : null,
                }.OfType<ImprovementStep>(),
            (id, step) =>
                (
                    step,
                    birnbaum.GetValueOrDefault(id)
                        * (
                            _figures[id].Unavailability
                            - (
                                step.Kind == ImprovementKind.Separate
                                    ? 0
                                    : NetworkModel.DivideOdds(_figures[id].Unavailability, step.Factor)
                            )
                        )
                )
        );
        var additions = (means.CandidateLinks ?? Proposals())
            .Select(link => (Step: new ImprovementStep(ImprovementKind.Add, link.Id, Link: link), Gain: Bridged(link)))
            .Where(entry => !Network.Contains(entry.Step.Component));
        return changes.Concat(additions).Where(entry => means.AllowedKinds.Contains(entry.Item1.Kind));
    }

    private double Bridged(LinkSpec link)
    {
        var (from, to) = (Network.IndexOf(ComponentId.Node(link.From!)), Network.IndexOf(ComponentId.Node(link.To!)));
        return (1 - (link.Unavailability ?? 0))
            * _causes
                .Where(
                    (cut, i) =>
                        !link.RiskGroups.Any(group => cut.Components.Contains(ComponentId.Group(group)))
                        && (
                            (_sides[i].Near[from] && _sides[i].Far[to])
                            || (!link.Directed && _sides[i].Near[to] && _sides[i].Far[from])
                        )
                )
                .Sum(cut => cut.Probability);
    }

    // A link from end to end would always win, and is rarely to be had. These join nodes at most a hop from a weak cut.
    private IEnumerable<LinkSpec> Proposals()
    {
        // It is of the class of the links that it would back up.
        var backed = MostProbableCuts.Take(CutsBridged).SelectMany(cut => cut.Components).ToHashSet();
        var usual = _model
            .Spec.Links.Where(link => backed.Contains(link.Id))
            .DefaultIfEmpty(_model.Spec.Links is [var any, ..] ? any : new("", null, null));
        var typical = LinkClasses.WithTypicalFigures(
            new LinkSpec("", null, null)
            {
                Class = usual.GroupBy(LinkClasses.Classify).MaxBy(same => same.Count())!.Key,
            },
            _model.Spec
        );
        typical = typical with
        {
            Unavailability = typical.Unavailability ?? (_model.Estimator is null ? 0.001 : null),
            Class = _model.Estimator is null ? null : typical.Class,
        };
        var names = new LinkNameGenerator();
        Network.Links.ToList().ForEach(link => names.MakeUnique(link.Name));
        return MostProbableCuts
            .Take(CutsBridged)
            .SelectMany(
                (cut, i) =>
                {
                    var at = Network
                        .Links.Where(link =>
                            cut.Components.Any(id =>
                                id == ComponentId.Link(link.Name)
                                || (id.Kind == ComponentKind.Node && (id.Name == link.From || id.Name == link.To))
                                || (id.Kind == ComponentKind.Group && link.RiskGroups.Contains(id.Name))
                            )
                        )
                        .SelectMany(link => new[] { link.From, link.To })
                        .ToList();
                    var around = at.Union(
                            Network
                                .Links.Where(link => at.Contains(link.From) || at.Contains(link.To))
                                .SelectMany(link => new[] { link.From, link.To })
                        )
                        .ToList();
                    IEnumerable<string> On(IReadOnlyList<bool> side)
                    {
                        bool IsOn(string node) => side[Network.IndexOf(ComponentId.Node(node))];
                        return (around.Exists(IsOn) ? around : _pair.Ends).Where(IsOn).Take(EndsOnEachSide);
                    }

                    return On(_sides[i].Near)
                        .SelectMany(
                            _ => On(_sides[i].Far),
                            (from, to) =>
                                string.CompareOrdinal(from, to) < 0 ? (From: from, To: to) : (From: to, To: from)
                        );
                }
            )
            .Where(ends => ends.From != ends.To)
            .Distinct()
            .Select(ends => typical with { Name = names.Generate(ends.From, ends.To), From = ends.From, To = ends.To });
    }
}
