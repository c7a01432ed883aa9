using Netfloor.History.CommonCauseModel;
using Netfloor.History.Estimation;

namespace Netfloor.Analysis.Models;

/// <summary>
/// The outage history of a network's components. It builds a <see cref="NetworkModel"/> in which every component
/// without a stated figure is estimated from that history.
/// </summary>
/// <param name="Histories">The observed periods and the outages of each component.</param>
/// <param name="Rules">The time window that counts, and whether planned work counts as downtime.</param>
/// <param name="Confidence">The confidence level at which the bounds must hold, such as 0.95.</param>
/// <param name="CoversNodes">
/// Whether nodes were monitored, so that a node without a recorded outage is known to have had none.
/// </param>
internal sealed record NetworkHistory(
    IReadOnlyDictionary<ComponentId, ComponentHistory> Histories,
    CountingRules Rules,
    double Confidence,
    bool CoversNodes = true
)
{
    /// <summary>
    /// Whether to allow for undeclared common-cause failures. If false, the operator asserts that every risk group is
    /// declared.
    /// </summary>
    public bool AssumesSharedCauses { get; init; } = true;

    /// <summary>Returns a copy with an empty history for each given component that has no history yet.</summary>
    public NetworkHistory WithMonitoredComponents(IEnumerable<ComponentId> components) =>
        this with
        {
            Histories = Histories
                .Keys.Union(components)
                .ToDictionary(id => id, id => Histories.GetValueOrDefault(id, ComponentHistory.Empty)),
        };

    /// <summary>Builds the model of a network, with estimates from this history.</summary>
    /// <param name="spec">The network as it is declared.</param>
    /// <param name="previousNetwork">
    /// An instance to reuse if it has the same structure, so that the solvers built for it stay valid.
    /// </param>
    public NetworkModel BuildModel(NetworkSpec spec, Network? previousNetwork = null)
    {
        var network = spec.ToNetwork();
        var estimates = ComputeEstimates(spec, network);
        var canReuse = previousNetwork?.HasSameStructure(network) == true;
        return NetworkModel.Create(spec, estimates, canReuse ? previousNetwork : network);
    }

    private HistoryEstimates ComputeEstimates(NetworkSpec spec, Network network)
    {
        // Attribution moves outages that links share to the node or risk group that explains them. This first pass
        // ignores stated figures, so that each node and group gets all the downtime that it would have if estimated.
        // An overload explains no link's outage, so overloads are set aside and added after attribution.
        var failures = Histories
            .Where(entry => !RoutingConditions.IsCondition(entry.Key))
            .ToDictionary(entry => entry.Key, entry => entry.Value.WithoutOverloads());
        var overloads = new Overloads(Histories, Rules);
        var countedFailures = Attribution.ApplyCountingRules(failures, Rules);
        var attributedFailures = Attribution.Of(network, countedFailures, []);
        var fullyAttributed = overloads.AddTo(attributedFailures);
        var commonCauseSearch = Task.Run(() => FindCommonCauses(network, failures, fullyAttributed));

        // A node or group that keeps its stated figure must not take over outages, because they would then be lost.
        var contradicted = FindContradictedComponents(spec, fullyAttributed);
        var statedNodesAndGroups = spec
            .Nodes.Concat<ComponentSpec>(spec.RiskGroups)
            .Where(component => component.StatedFigure is not null)
            .Select(component => component.Id)
            .Except(contradicted)
            .ToHashSet();
        var evidence =
            statedNodesAndGroups.Count == 0
                ? attributedFailures
                : Attribution.Of(network, countedFailures, statedNodesAndGroups);
        var linkClasses = LinkClasses.Classify(spec);
        var estimator = new Estimator(overloads.AddTo(evidence), Confidence, linkClasses);
        var intervals = NetworkIntervals.Create(overloads.AddTo(countedFailures), Histories, Rules);

        var statedAsPerfect = spec
            .Components.Where(component => component.StatedFigure?.Unavailability == 0)
            .Select(component => component.Id)
            .Except(contradicted)
            .ToHashSet();
        bool NeverFails(ComponentId id) =>
            statedAsPerfect.Contains(id)
            || RoutingConditions.IsCondition(id)
            || (id.Kind == ComponentKind.Node && !CoversNodes);
        var jointDowntime = AssumesSharedCauses
            ? CommonCauseEstimates.EstimateJointDowntime(network, fullyAttributed, estimator, NeverFails)
            : null;

        var (suspectedCauses, unplannedEvidence) = commonCauseSearch.GetAwaiter().GetResult();
        var commonCauses = CommonCauseEstimates.None;
        if (jointDowntime is not null)
        {
            var failureSets = suspectedCauses.SelectMany(cause =>
                SuspectedFailureSet.FromCommonCause(
                    cause,
                    unplannedEvidence,
                    StratifiedSampler.WithSampleCount(estimator.Draws)
                )
            );
            commonCauses = new CommonCauseEstimates(jointDowntime, [.. failureSets]);
        }

        var estimates = new HistoryEstimates(
            estimator,
            CoversNodes,
            contradicted,
            intervals,
            commonCauses,
            suspectedCauses
        );
        if (overloads.IsEmpty)
        {
            return estimates;
        }

        var endEstimator = new Estimator(evidence, Confidence, linkClasses);
        return estimates with
        {
            AtEnds = new EndNodeEstimates(endEstimator, FindContradictedComponents(spec, attributedFailures)),
        };
    }

    /// <summary>Looks for components that fail together more often than chance explains.</summary>
    /// <remarks>
    /// Planned work and a failed router each take several links down at once, and neither is a sign of a hidden cause.
    /// The search therefore uses attributed outages, with planned work left out.
    /// </remarks>
    private (List<CommonCause> Causes, Dictionary<ComponentId, Evidence> UnplannedEvidence) FindCommonCauses(
        Network network,
        Dictionary<ComponentId, ComponentHistory> failures,
        Dictionary<ComponentId, Evidence> fullyAttributed
    )
    {
        var includesPlannedWork =
            Rules.CountPlanned
            && Histories.Any(entry =>
                Rules.Maintenance(entry.Key).Count > 0
                || entry.Value.Outages.Any(outage => outage.Kind == OutageKind.Planned)
            );
        var unplannedRules = Rules with { CountPlanned = false };
        var unplannedEvidence = includesPlannedWork
            ? new Overloads(Histories, unplannedRules).AddTo(Attribution.Of(network, failures, unplannedRules, []))
            : fullyAttributed;
        return (CommonCauses.Find(network, unplannedEvidence), unplannedEvidence);
    }

    /// <summary>Finds the nodes and risk groups that were down for longer than their stated figures allow.</summary>
    private static HashSet<ComponentId> FindContradictedComponents(
        NetworkSpec spec,
        Dictionary<ComponentId, Evidence> fullyAttributed
    )
    {
        // If every link has a stated figure, the user has taken responsibility for the whole model.
        if (spec.Links.All(link => link.StatedFigure is not null))
        {
            return [];
        }

        var contradicted = new HashSet<ComponentId>();
        foreach (var component in spec.Components)
        {
            if (component.Kind == ComponentKind.Link || component.StatedFigure is null)
            {
                continue;
            }

            var tally = fullyAttributed.GetValueOrDefault(component.Id)?.Tally ?? default;
            var allowedSeconds = component.Unavailability * tally.ObservedSeconds;
            if (tally.DownSeconds > allowedSeconds + CountingRules.SameEvent.TotalSeconds)
            {
                contradicted.Add(component.Id);
            }
        }

        return contradicted;
    }
}
