using Netfloor.History.CommonCauseModel;
using Netfloor.History.Estimation;

namespace Netfloor.Analysis.Models;

/// <summary>A network's records, with the rules by which they count.</summary>
/// <param name="Histories">By component.</param>
/// <param name="Rules">What counts.</param>
/// <param name="Confidence">Of the margin.</param>
/// <param name="CoversNodes">Whether nodes were watched, so that one without an outage has had none.</param>
internal sealed record NetworkHistory(
    IReadOnlyDictionary<ComponentId, ComponentHistory> Histories,
    CountingRules Rules,
    double Confidence,
    bool CoversNodes = true
)
{
    /// <summary>Otherwise the operator vouches that every risk group is listed.</summary>
    public bool AssumesSharedCauses { get; init; } = true;

    /// <summary>The same with an empty history for each of these that has none yet.</summary>
    public NetworkHistory WithMonitoredComponents(IEnumerable<ComponentId> components) =>
        this with
        {
            Histories = Histories
                .Keys.Union(components)
                .ToDictionary(id => id, id => Histories.GetValueOrDefault(id, ComponentHistory.Empty)),
        };

    /// <param name="spec">As it is declared.</param>
    /// <param name="known">A network to use again if it has the model's structure.</param>
    public NetworkModel BuildModel(NetworkSpec spec, Network? known = null)
    {
        var network = spec.ToNetwork();
        return NetworkModel.Create(
            spec,
            Learn(spec, network),
            known?.HasSameStructure(network) == true ? known : network
        );
    }

    private static HashSet<ComponentId> Stated(IEnumerable<ComponentSpec> components) =>
        [.. components.Where(component => component.StatedFigure is not null).Select(component => component.Id)];

    private HistoryEstimates Learn(NetworkSpec spec, Network network)
    {
        // Each node and group is first given all the downtime that it would have if it were estimated.
        var counted = Attribution.ApplyCountingRules(Histories, Rules);
        var free = Attribution.Of(network, counted, []);
        var suspicion = Task.Run(() => Suspects(network, free));

        // Where every link has a stated figure, the user has vouched for the whole model.
        HashSet<ComponentId> belied = spec.Links.Any(link => link.StatedFigure is null) ? [.. Belied(spec, free)] : [];
        HashSet<ComponentId> stated = [.. Stated(spec.Nodes.Concat<ComponentSpec>(spec.RiskGroups)).Except(belied)];
        var estimator = new Estimator(
            stated.Count == 0 ? free : Attribution.Of(network, counted, stated),
            Confidence,
            LinkClasses.Classify(spec)
        );
        var records = NetworkIntervals.Create(counted, Histories, Rules);
        var perfect = spec
            .Components.Where(component => component.StatedFigure?.Unavailability == 0)
            .Select(component => component.Id)
            .Except(belied)
            .ToHashSet();
        bool IsPerfect(ComponentId id) => perfect.Contains(id) || (id.Kind == ComponentKind.Node && !CoversNodes);
        var joint = AssumesSharedCauses
            ? CommonCauseEstimates.EstimateJointDowntime(network, free, estimator, IsPerfect)
            : null;
        var (suspects, faults) = suspicion.GetAwaiter().GetResult();
        var shared = joint is null
            ? CommonCauseEstimates.None
            : new CommonCauseEstimates(
                joint,
                [
                    .. suspects.SelectMany(cause =>
                        SuspectedFailureSet.FromCommonCause(
                            cause,
                            faults,
                            StratifiedSampler.WithSampleCount(estimator.Draws)
                        )
                    ),
                ]
            );
        return new HistoryEstimates(estimator, CoversNodes, belied, records, shared, suspects);
    }

    // Planned work and dead routers take several links down at once, and are no sign of a hidden cause.
    private (List<CommonCause> Suspects, Dictionary<ComponentId, Evidence> Faults) Suspects(
        Network network,
        Dictionary<ComponentId, Evidence> free
    )
    {
        var hasWork =
            Rules.CountPlanned
            && Histories.Any(entry =>
                Rules.Maintenance(entry.Key).Count > 0
                || entry.Value.Outages.Any(outage => outage.Kind == OutageKind.Planned)
            );
        var faults = hasWork ? Attribution.Of(network, Histories, Rules with { CountPlanned = false }, []) : free;
        return (CommonCauses.Find(network, faults), faults);
    }

    private static IEnumerable<ComponentId> Belied(NetworkSpec spec, Dictionary<ComponentId, Evidence> free) =>
        from component in spec.Components
        where component.Kind != ComponentKind.Link && component.StatedFigure is not null
        let tally = free.GetValueOrDefault(component.Id)?.Tally ?? default
        where
            tally.DownSeconds
            > (component.Unavailability * tally.ObservedSeconds) + CountingRules.SameEvent.TotalSeconds
        select component.Id;
}
