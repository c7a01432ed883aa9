using Netfloor.History.CommonCauseModel;

namespace Netfloor.Analysis.Models;

/// <summary>
/// A network with an unavailability figure for each component, ready to be solved. Each figure is either stated by the
/// user or estimated from the outage history. The model is immutable.
/// </summary>
/// <param name="Spec">The network as it was declared or discovered.</param>
/// <param name="Figures">The figures of all components, with the uncertainty of those that are estimated.</param>
/// <param name="Estimates">The estimates of the components that have no usable stated figure.</param>
/// <param name="HistoryEstimates">What was derived from the history, or null if there is no history.</param>
internal sealed record NetworkModel(
    NetworkSpec Spec,
    UncertainFigures Figures,
    IReadOnlyDictionary<ComponentId, Estimate> Estimates,
    HistoryEstimates? HistoryEstimates
)
{
    // These thresholds decide when the history is strong enough evidence to warn about a stated figure.
    private const int MinIncidentsToWarn = 3;
    private const double MinObservedSecondsToWarn = 7 * TimeSpan.SecondsPerDay;
    private const double LongOutageInRepairTimes = 5;
    private const double DefaultLongOutageSeconds = TimeSpan.SecondsPerDay;
    private const double MaxToleratedDowntimeRatio = 3;

    /// <summary>The point estimate of each component, with no margin for uncertainty.</summary>
    public Figures CentralFigures => Figures.Central;

    public Network Network => CentralFigures.Network;

    public Estimator? Estimator => HistoryEstimates?.Estimator;

    /// <summary>Builds a model from the stated figures and, where none is stated, from the history.</summary>
    /// <param name="spec">The network. Every link must have both of its ends.</param>
    /// <param name="history">It may be null if every link and risk group has a stated figure.</param>
    /// <param name="network">The structure of <paramref name="spec"/>, if the caller has already built it.</param>
    public static NetworkModel Create(NetworkSpec spec, HistoryEstimates? history = null, Network? network = null)
    {
        network ??= spec.ToNetwork();
        if (history?.ContradictedByHistory is { Count: > 0 } contradicted)
        {
            spec = spec.MapComponents(component =>
                component with
                {
                    IsContradictedByHistory = contradicted.Contains(component.Id),
                }
            );
        }

        var specsById = spec.Components.ToDictionary(component => component.Id);
        var estimates = history is null ? [] : EstimateComponents(network, specsById, history);
        var central = new Figures(network, id =>
            estimates.GetValueOrDefault(id)?.Central ?? specsById.GetValueOrDefault(id)?.StatedFigure ?? default
        );
        if (history is null)
        {
            return new NetworkModel(spec, UncertainFigures.Certain(central), estimates, HistoryEstimates: null);
        }

        var commonCauses = new CommonCauseAllowanceCalculator(
            network,
            history.Estimator,
            history.ObservedRecords,
            history.CommonCauseModel,
            estimates.ContainsKey
        )
        {
            RemainingDowntimeShare = PlannedChanges.CreateRemainingShareFunction(spec),
            EndNodeEstimator = history.AtEnds?.Estimator,
        };
        var figures = new UncertainFigures(
            central,
            id => estimates.GetValueOrDefault(id)?.Uncertainty,
            history.Estimator.Draws,
            history.Estimator.Confidence
        )
        {
            CommonCauses = commonCauses,
            EndNodeFigures = history.AtEnds is { } atEnds ? EstimateEndNodes(estimates.Keys, specsById, atEnds) : null,
        };
        return new NetworkModel(spec, figures, estimates, history);
    }

    /// <summary>
    /// Returns the unavailability of a component after its odds of being down, q / (1 - q), are divided by a factor.
    /// That is the effect of failing so many times less often, or of being repaired so many times faster.
    /// </summary>
    public static double DivideOdds(double unavailability, double factor) =>
        unavailability / (unavailability + (factor * (1 - unavailability)));

    /// <summary>
    /// Adds a result's common-cause allowance to the pair itself. A file of stated figures would otherwise lose it.
    /// </summary>
    public static Pair WithCommonCauseAllowance(Pair pair, PairResult result) =>
        pair with
        {
            Allowance = Math.Min(1, pair.Allowance + result.CommonCauseAllowance),
        };

    /// <summary>Returns a component's observed time, incident count and downtime.</summary>
    public Tally GetTally(ComponentId component) =>
        Estimates.GetValueOrDefault(component)?.Tally ?? Estimator?.TallyOf(component) ?? default;

    /// <summary>Returns a component's stated unavailability, or the upper confidence limit of its estimate.</summary>
    public double GetUnavailabilityLimit(ComponentId component) =>
        Estimates.GetValueOrDefault(component)?.Limit.Value ?? CentralFigures[component].Unavailability;

    /// <summary>Converts the model to a spec in which every figure is stated, to be written as a file.</summary>
    /// <param name="atLimits">
    /// If true, each estimated component gets its upper confidence limit, because a file cannot hold the margin of a
    /// whole pair. If false, it gets its point estimate.
    /// </param>
    /// <param name="pairs">The pairs to write in place of the spec's own.</param>
    /// <param name="down">The components to state as always down.</param>
    public NetworkSpec ToStatedSpec(bool atLimits, IEnumerable<Pair> pairs, IEnumerable<ComponentId> down)
    {
        var figures = CentralFigures.WithDown(down);
        var stated = Spec.WithAllNodes().MapComponents(component => WithStatedFigure(component, figures, atLimits));

        // An end that has not been discovered becomes an isolated node, so that its pair is kept and is disconnected.
        var pairsWithEnds = pairs.Where(pair => pair.Ends.Skip(1).Any()).ToList();
        var missingNodes = pairsWithEnds
            .SelectMany(pair => pair.Ends)
            .Except(Network.Nodes.Select(node => node.Name))
            .Select(name => new NodeSpec(name))
            .ToList();
        var nodeCount = Network.Nodes.Count + missingNodes.Count;
        var pairSpecs = pairsWithEnds.Select(pair => new PairSpec(
            pair,
            AmongAll: pair.Among.Count == nodeCount,
            Line: 0
        ));
        return stated with { Nodes = [.. stated.Nodes, .. missingNodes], Pairs = [.. pairSpecs] };
    }

    /// <summary>
    /// Adds a warning for each stated figure that the history contradicts. Stated figures are used without a margin, so
    /// the user needs to know of a wrong one.
    /// </summary>
    public void WarnOfContradictions(ProblemCollector problems)
    {
        foreach (var component in Spec.Components)
        {
            var tally = GetTally(component.Id);
            if (component.IsContradictedByHistory)
            {
                problems.AddWarning(
                    component.Line,
                    $"{component.Id} has been down for {DisplayFormat.Duration(tally.DownSeconds)}, "
                        + "which is more than its stated figure allows, so it is estimated",
                    "Correct the figure, or remove it"
                );
            }
            else if (IsFarWorseThanStated(component, tally))
            {
                problems.AddWarning(
                    component.Line,
                    $"{component.Id} has been down over three times as much as its stated figure allows, "
                        + "so bounds that rest on it may not hold",
                    "Correct the figure, or remove it to have it estimated"
                );
            }
        }
    }

    private static bool IsFarWorseThanStated(ComponentSpec component, Tally tally)
    {
        // One or two outages prove nothing, unless they are far longer than a repair should take.
        var hasManyIncidents =
            tally.Incidents >= MinIncidentsToWarn && tally.ObservedSeconds > MinObservedSecondsToWarn;
        var longOutageSeconds = (LongOutageInRepairTimes * component.RepairTime?.TotalSeconds)
            ?? DefaultLongOutageSeconds;
        var hasEnoughEvidence = hasManyIncidents || tally.DownSeconds > longOutageSeconds;
        return hasEnoughEvidence
            && tally.DownSeconds > MaxToleratedDowntimeRatio * component.Unavailability * tally.ObservedSeconds;
    }

    private static Dictionary<ComponentId, Estimate> EstimateComponents(
        Network network,
        Dictionary<ComponentId, ComponentSpec> specsById,
        HistoryEstimates history
    )
    {
        var estimates = new Dictionary<ComponentId, Estimate>();
        foreach (var id in network.Components.Where(id => !RoutingConditions.IsCondition(id)))
        {
            // A node that appears only as the end of a link has no spec.
            var component = specsById.GetValueOrDefault(id);
            var isCoveredByHistory =
                history.CoversNodes || id.Kind != ComponentKind.Node || component?.IsContradictedByHistory == true;
            if (component?.StatedFigure is null && isCoveredByHistory)
            {
                estimates[id] = component is null
                    ? history.Estimator.Of(id)
                    : ComponentEstimates.Compute(component, history.Estimator);
            }
        }

        return estimates;
    }

    private static Dictionary<ComponentId, EndNodeFigure> EstimateEndNodes(
        IEnumerable<ComponentId> estimated,
        Dictionary<ComponentId, ComponentSpec> specsById,
        EndNodeEstimates atEnds
    )
    {
        var figures = new Dictionary<ComponentId, EndNodeFigure>();
        foreach (var id in estimated.Where(id => id.Kind == ComponentKind.Node))
        {
            var node = specsById.GetValueOrDefault(id);
            if (
                node is { IsContradictedByHistory: true }
                && !atEnds.ContradictedByHistory.Contains(id)
                && (node with { IsContradictedByHistory = false }).StatedFigure is { } stated
            )
            {
                figures[id] = new EndNodeFigure(stated, Uncertainty: null);
                continue;
            }

            var estimate = node is null ? atEnds.Estimator.Of(id) : ComponentEstimates.Compute(node, atEnds.Estimator);
            figures[id] = new EndNodeFigure(estimate.Central, estimate.Uncertainty);
        }

        return figures;
    }

    private ComponentSpec WithStatedFigure(ComponentSpec component, Figures figures, bool atLimits)
    {
        if (figures[component.Id].Unavailability >= 1)
        {
            return component with { Unavailability = 1 };
        }

        if (!Estimates.TryGetValue(component.Id, out var estimate))
        {
            return component;
        }

        return component with
        {
            Unavailability = atLimits ? estimate.Limit.Value : estimate.Central.Unavailability,
            RepairTime = TimeSpan.FromSeconds(Math.Ceiling(estimate.Central.RepairSeconds!.Value)),
        };
    }
}
