using Netfloor.History.CommonCauseModel;

namespace Netfloor.Analysis.Models;

/// <summary>A network with a figure for each component: stated, or else estimated from its history. Immutable.</summary>
/// <param name="Spec">What was described or discovered.</param>
/// <param name="Figures">With the margin for those that are estimated.</param>
/// <param name="Estimates">Of the components that have no stated figure.</param>
/// <param name="HistoryEstimates">Null where there is no history.</param>
internal sealed record NetworkModel(
    NetworkSpec Spec,
    UncertainFigures Figures,
    IReadOnlyDictionary<ComponentId, Estimate> Estimates,
    HistoryEstimates? HistoryEstimates
)
{
    public Figures CentralFigures => Figures.Central;

    public Network Network => CentralFigures.Network;

    public Estimator? Estimator => HistoryEstimates?.Estimator;

    /// <param name="spec">Every link has its ends.</param>
    /// <param name="lessons">Null if every link and group has a figure.</param>
    /// <param name="network">The spec's structure, if it is at hand.</param>
    public static NetworkModel Create(NetworkSpec spec, HistoryEstimates? lessons = null, Network? network = null)
    {
        network ??= spec.ToNetwork();
        spec = lessons?.ContradictedByHistory is { Count: > 0 } belied
            ? spec.MapComponents(component =>
                component with
                {
                    IsContradictedByHistory = belied.Contains(component.Id),
                }
            )
            : spec;
        var (described, estimator) = (spec.Components.ToDictionary(component => component.Id), lessons?.Estimator);
        var estimates = network
            .Components.Where(id =>
                lessons is not null
                && described.GetValueOrDefault(id)?.StatedFigure is null
                && (
                    lessons.CoversNodes
                    || id.Kind != ComponentKind.Node
                    || described.GetValueOrDefault(id)?.IsContradictedByHistory == true
                )
            )
            .ToDictionary(
                id => id,
                id => described.GetValueOrDefault(id) is { } entry ? EstimateOf(entry, estimator!) : estimator!.Of(id)
            );
        var central = new Figures(network, id =>
            estimates.GetValueOrDefault(id)?.Central ?? described.GetValueOrDefault(id)?.StatedFigure ?? default
        );
        var figures = lessons is null
            ? UncertainFigures.Certain(central)
            : new UncertainFigures(
                central,
                id => estimates.GetValueOrDefault(id)?.Uncertainty,
                estimator!.Draws,
                estimator.Confidence
            )
            {
                CommonCauses = new CommonCauseAllowanceCalculator(
                    network,
                    estimator,
                    lessons.ObservedRecords,
                    lessons.CommonCauseModel,
                    estimates.ContainsKey
                )
                {
                    RemainingDowntimeShare = PlannedChanges.CreateRemainingShareFunction(spec),
                },
            };
        return new NetworkModel(spec, figures, estimates, lessons);
    }

    /// <summary>What is left of an unavailability when its odds are divided.</summary>
    public static double DivideOdds(double down, double factor) => down / (down + (factor * (1 - down)));

    /// <summary>The pair for a file of stated figures, which would otherwise lose what is allowed for shared causes.</summary>
    public static Pair WithCommonCauseAllowance(Pair pair, PairResult result) =>
        pair with
        {
            Allowance = Math.Min(1, pair.Allowance + result.CommonCauseAllowance),
        };

    public Tally GetTally(ComponentId component) =>
        Estimates.GetValueOrDefault(component)?.Tally ?? Estimator?.TallyOf(component) ?? default;

    /// <summary>The unavailability that one component stays under: stated, or at the confidence.</summary>
    public double GetUnavailabilityLimit(ComponentId component) =>
        Estimates.GetValueOrDefault(component)?.Limit.Value ?? CentralFigures[component].Unavailability;

    /// <summary>The model as a file with every figure stated.</summary>
    /// <param name="atLimits">A file cannot carry a pair's margin, so each estimated component gets its own. Otherwise it gets its central figure.</param>
    /// <param name="pairs">In place of the spec's.</param>
    /// <param name="down">Stated as always down.</param>
    public NetworkSpec ToStatedSpec(bool atLimits, IEnumerable<Pair> pairs, IEnumerable<ComponentId> down)
    {
        // A pair whose end has not been found must come out as cut, and not go missing.
        var (now, kept) = (CentralFigures.WithDown(down), pairs.Where(pair => pair.Ends.Skip(1).Any()).ToList());
        var missing = kept.SelectMany(pair => pair.Ends)
            .Except(Network.Nodes.Select(node => node.Name))
            .Select(name => new NodeSpec(name))
            .ToList();
        var stated = Spec.WithAllNodes()
            .MapComponents(component =>
                Estimates.GetValueOrDefault(component.Id) is var estimate && now[component.Id].Unavailability >= 1
                    ? component with
                    {
                        Unavailability = 1,
                    }
                : estimate is null ? component
                : component with
                {
                    Unavailability = atLimits ? estimate.Limit.Value : estimate.Central.Unavailability,
                    RepairTime = TimeSpan.FromSeconds(Math.Ceiling(estimate.Central.RepairSeconds!.Value)),
                }
            );
        return stated with
        {
            Nodes = [.. stated.Nodes, .. missing],
            Pairs =
            [
                .. kept.Select(pair => new PairSpec(
                    pair,
                    AmongAll: pair.Among.Count == Network.Nodes.Count + missing.Count,
                    Line: 0
                )),
            ],
        };
    }

    /// <summary>A stated figure is taken as it is, so one that its own history belies must not pass in silence.</summary>
    public void WarnOfContradictions(ProblemCollector problems)
    {
        foreach (var component in Spec.Components)
        {
            // One or two outages are no evidence, unless they are far longer than a repair should be.
            var tally = GetTally(component.Id);
            var isTelling =
                (tally.Incidents >= 3 && tally.ObservedSeconds > 7 * 86_400)
                || tally.DownSeconds > (5 * component.RepairTime?.TotalSeconds ?? 86_400);
            if (component.IsContradictedByHistory)
            {
                problems.AddWarning(
                    component.Line,
                    $"{component.Id} has been down for {DisplayFormat.Duration(tally.DownSeconds)}, which is more than its stated figure allows, so it is estimated",
                    "Correct the figure, or remove it"
                );
            }
            else if (isTelling && tally.DownSeconds > 3 * component.Unavailability * tally.ObservedSeconds)
            {
                problems.AddWarning(
                    component.Line,
                    $"{component.Id} has been down over three times as much as its stated figure allows, so bounds that rest on it may not hold",
                    "Correct the figure, or remove it to have it estimated"
                );
            }
        }
    }

    private static Estimate EstimateOf(ComponentSpec component, Estimator estimator)
    {
        var own = estimator.Of(
            component.EstimateOverride.Of ?? component.Id,
            component.RepairTime?.TotalSeconds,
            component is LinkSpec link ? LinkClasses.Classify(link) : null
        );
        var floors = component
            .PossiblePredecessors.Select(other =>
                other.StatedFigure is { } stated ? Fixed(stated) : estimator.Of(other.Id)
            )
            .Concat(component.Unavailability is { } belied ? [Fixed(new Figure(belied))] : []);
        return DivideOdds(floors.Aggregate(own, Worse), component.EstimateOverride.Factor);

        Estimate Fixed(Figure figure) =>
            new(
                figure,
                new Uncertainty(
                    figure.Unavailability,
                    new(() => [.. Enumerable.Repeat(figure.Unavailability, estimator.Draws)])
                )
                {
                    ObservedUnavailability = figure.Unavailability,
                },
                default,
                new(figure.Unavailability)
            );
    }

    private static Estimate Worse(Estimate own, Estimate other) =>
        new(
            new Figure(Math.Max(own.Central.Unavailability, other.Central.Unavailability), own.Central.RepairSeconds),
            new Uncertainty(
                Math.Max(own.Uncertainty.High, other.Uncertainty.High),
                new(() => [.. own.Uncertainty.Draws.Value.Zip(other.Uncertainty.Draws.Value, Math.Max)])
            )
            {
                ObservedUnavailability = Math.Max(
                    own.Uncertainty.ObservedUnavailability,
                    other.Uncertainty.ObservedUnavailability
                ),
            },
            own.Tally,
            new(() => Math.Max(own.Limit.Value, other.Limit.Value))
        );

    private static Estimate DivideOdds(Estimate estimate, double? by)
    {
        double Less(double down) => DivideOdds(down, by!.Value);
        return by is null
            ? estimate
            : new Estimate(
                new Figure(Less(estimate.Central.Unavailability), estimate.Central.RepairSeconds),
                new Uncertainty(
                    Less(estimate.Uncertainty.High),
                    new(() => Array.ConvertAll(estimate.Uncertainty.Draws.Value, Less))
                )
                {
                    ObservedUnavailability = Less(estimate.Uncertainty.ObservedUnavailability),
                },
                estimate.Tally,
                new(() => Less(estimate.Limit.Value))
            );
    }
}
