using Netfloor.Discovery.Cabling;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Modelling;

/// <summary>The model of a polled network: what was discovered, with what the config adds and the history tells. Immutable.</summary>
/// <param name="Model">The network and its figures.</param>
/// <param name="Maintenance">The planned work on it.</param>
/// <param name="Warnings">Where the config names something that is not there, or the history belies it.</param>
/// <param name="HasSyntheticHistory">As in the demo.</param>
internal sealed record LiveModel(
    NetworkModel Model,
    MaintenancePlan Maintenance,
    IReadOnlyList<InputProblem> Warnings,
    bool HasSyntheticHistory
)
{
    /// <summary>Those of the warnings that mean that something declared is not, or not surely, in the model.</summary>
    public IReadOnlyList<InputProblem> UnappliedEntries { get; init; } = [];

    /// <summary>What its network was made from.</summary>
    public required DiscoveredNetwork Discovered { get; init; }

    /// <summary>What its estimates were made from.</summary>
    public NetworkHistory? History { get; init; }

    /// <summary>The risk groups that the devices show.</summary>
    public IReadOnlyList<DeviceGroup> DeviceGroups { get; init; } = [];

    public List<ComponentId> GetComponentsInMaintenance(DateTimeOffset time) =>
        [.. Maintenance.GetActiveWindows(time).SelectMany(entry => entry.Components).Distinct()];

    /// <param name="cabling">The devices and links.</param>
    /// <param name="config">What the user adds to them.</param>
    /// <param name="historyOf">Gives their history, or null to go on with the previous estimates.</param>
    /// <param name="previous">Its network is kept if it is still the same, so that solvers keep what they have built.</param>
    public static LiveModel Build(
        DiscoveredNetwork cabling,
        ServiceConfig config,
        Func<MaintenancePlan, NetworkHistory?> historyOf,
        LiveModel? previous = null
    )
    {
        var (problems, unapplied) = (new ProblemCollector(config.File), new ProblemCollector(config.File));
        var spec = LiveSpecBuilder.Build(cabling, config, problems, unapplied);
        var network = spec.ToNetwork();
        foreach (var (pair, _, line) in spec.Pairs)
        {
            foreach (var end in pair.Ends.Where(end => !network.Contains(ComponentId.Node(end))))
            {
                problems.AddWarning(
                    line,
                    $"pair '{pair.Name}' names '{end}', which no device has answered to, so nothing is promised for it",
                    Spelling.Suggest(end, spec.NodeNames, "give that device its name in the config")
                );
            }
        }

        var maintenance = new MaintenancePlan(
            config.Maintenance,
            network,
            window => window.Span.End > cabling.At ? unapplied : problems,
            cabling.Lineage
        );
        var past = historyOf(maintenance)
            ?.WithMonitoredComponents(
                cabling
                    .Devices.Select(ComponentId.Node)
                    .Concat(cabling.Cables.Select(cable => ComponentId.Link(cable.Name)))
            );
        var known = previous?.Model.Network;
        var model = past?.BuildModel(spec, known)
            ?? NetworkModel.Create(
                spec,
                previous!.Model.HistoryEstimates,
                known!.HasSameStructure(network) ? known : network
            );
        model.WarnOfContradictions(problems);
        var isSynthetic = past?.Histories.Values.Any(history =>
            history.Outages.Any(outage => outage.Source == Source.Synthetic)
        )
            ?? previous!.HasSyntheticHistory;
        return new LiveModel(model, maintenance, [.. unapplied.Warnings, .. problems.Warnings], isSynthetic)
        {
            Discovered = cabling,
            History = past ?? previous!.History,
            UnappliedEntries = unapplied.Warnings,
            DeviceGroups = config.Discovery.FindsRiskGroups ? cabling.SharedHardwareGroups : [],
        };
    }

    /// <summary>The history within the configured window.</summary>
    /// <remarks>Records that lie ahead were made before the clock was set back, and count too.</remarks>
    public static NetworkHistory ReadHistory(
        IHistoryStore store,
        ServiceConfig config,
        MaintenancePlan maintenance,
        DateTimeOffset now,
        DateTimeOffset? confirmedUntil = null
    ) =>
        ReadHistory(
            store,
            config,
            maintenance,
            new Period(Period.Before(now, config.History.Window).Start, DateTimeOffset.MaxValue),
            now,
            confirmedUntil
        );

    public static NetworkHistory ReadHistory(
        IHistoryStore store,
        ServiceConfig config,
        MaintenancePlan maintenance,
        Period window,
        DateTimeOffset now,
        DateTimeOffset? confirmedUntil = null
    )
    {
        var rules = new CountingRules(window, config.History.CountPlanned)
        {
            Maintenance = maintenance.CreatePeriodLookup(
                window.Intersect(new Period(Period.Always.Start, now)) ?? window
            ),
        };
        return new NetworkHistory(store.Read(window, confirmedUntil), rules, config.Analysis.Confidence)
        {
            AssumesSharedCauses = config.Analysis.AssumesSharedCauses,
        };
    }
}
