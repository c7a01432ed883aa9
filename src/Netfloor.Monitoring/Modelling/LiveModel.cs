using Netfloor.Discovery.Cabling;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Monitoring.Modelling;

/// <summary>
/// The model of a polled network, built from the discovered topology, the config and the outage history. It is
/// immutable.
/// </summary>
/// <param name="Model">The network and the figures of its components.</param>
/// <param name="Maintenance">The maintenance windows, resolved in that network.</param>
/// <param name="Warnings">
/// The problems in the config, such as a name that matches nothing or a figure that the history contradicts.
/// </param>
/// <param name="HasSyntheticHistory">Whether the history has made-up outages, as the demo's does.</param>
internal sealed record LiveModel(
    NetworkModel Model,
    MaintenancePlan Maintenance,
    IReadOnlyList<InputProblem> Warnings,
    bool HasSyntheticHistory
)
{
    /// <summary>The subset of the warnings about config entries that are not, or not certainly, in the model.</summary>
    public IReadOnlyList<InputProblem> UnappliedEntries { get; init; } = [];

    /// <summary>The topology that the network was built from.</summary>
    public required DiscoveredNetwork Discovered { get; init; }

    /// <summary>The history that the estimates were made from.</summary>
    public NetworkHistory? History { get; init; }

    /// <summary>The risk groups that were inferred from links that share hardware in a device.</summary>
    public IReadOnlyList<DeviceGroup> DeviceGroups { get; init; } = [];

    public List<ComponentId> GetComponentsInMaintenance(DateTimeOffset time) =>
        [.. Maintenance.GetActiveWindows(time).SelectMany(entry => entry.Components).Distinct()];

    /// <param name="discovered">The discovered devices and links.</param>
    /// <param name="config">The config, which adds figures, risk groups, pairs and maintenance windows.</param>
    /// <param name="readHistory">
    /// Returns the history to estimate from, or null to keep the estimates of <paramref name="previous"/>.
    /// </param>
    /// <param name="previous">
    /// The model that this one replaces. Its network instance is reused if the structure is unchanged, so that solvers
    /// can keep their decision diagrams.
    /// </param>
    public static LiveModel Build(
        DiscoveredNetwork discovered,
        ServiceConfig config,
        Func<MaintenancePlan, NetworkHistory?> readHistory,
        LiveModel? previous = null
    )
    {
        var problems = new ProblemCollector(config.File);
        var unapplied = new ProblemCollector(config.File);
        var spec = LiveSpecBuilder.Build(discovered, config, problems, unapplied);
        var network = spec.ToNetwork();
        WarnOfUnknownPairEnds(spec, network, problems);

        // An unknown name in a window that is already over does not count as an unapplied entry.
        var maintenance = new MaintenancePlan(
            config.Maintenance,
            network,
            window => window.Span.End > discovered.At ? unapplied : problems,
            discovered.Lineage
        );
        var history = readHistory(maintenance)?.WithMonitoredComponents(ListPolledComponents(discovered));
        var model = history is null
            ? BuildWithPreviousEstimates(spec, network, previous!.Model)
            : history.BuildModel(spec, previous?.Model.Network);
        model.WarnOfContradictions(problems);

        var hasSyntheticHistory = history is null ? previous!.HasSyntheticHistory : HasSyntheticOutages(history);
        return new LiveModel(model, maintenance, [.. unapplied.Warnings, .. problems.Warnings], hasSyntheticHistory)
        {
            Discovered = discovered,
            History = history ?? previous!.History,
            UnappliedEntries = unapplied.Warnings,
            DeviceGroups = config.Discovery.FindsRiskGroups ? discovered.SharedHardwareGroups : [],
        };
    }

    /// <summary>Reads the history within the configured window that ends now.</summary>
    /// <remarks>Records dated after now were made before the clock was set back, so they are read too.</remarks>
    public static NetworkHistory ReadHistory(
        IHistoryStore store,
        ServiceConfig config,
        MaintenancePlan maintenance,
        DateTimeOffset now,
        DateTimeOffset? confirmedUntil = null
    )
    {
        var window = new Period(Period.Before(now, config.History.Window).Start, DateTimeOffset.MaxValue);
        return ReadHistory(store, config, maintenance, window, now, confirmedUntil);
    }

    /// <summary>Reads the history within a given window, with the config's rules for counting it.</summary>
    public static NetworkHistory ReadHistory(
        IHistoryStore store,
        ServiceConfig config,
        MaintenancePlan maintenance,
        Period window,
        DateTimeOffset now,
        DateTimeOffset? confirmedUntil = null
    )
    {
        var elapsedWindow = window.Intersect(new Period(Period.Always.Start, now)) ?? window;
        var rules = new CountingRules(window, config.History.CountPlanned)
        {
            Maintenance = maintenance.CreatePeriodLookup(elapsedWindow),
        };
        return new NetworkHistory(store.Read(window, confirmedUntil), rules, config.Analysis.Confidence)
        {
            AssumesSharedCauses = config.Analysis.AssumesSharedCauses,
        };
    }

    private static void WarnOfUnknownPairEnds(NetworkSpec spec, Network network, ProblemCollector problems)
    {
        foreach (var entry in spec.Pairs)
        {
            foreach (var end in entry.Pair.Ends.Where(end => !network.Contains(ComponentId.Node(end))))
            {
                problems.AddWarning(
                    entry.Line,
                    $"pair '{entry.Pair.Name}' names '{end}', which no device has answered to, "
                        + "so nothing is promised for it",
                    Spelling.Suggest(end, spec.NodeNames, "give that device its name in the config")
                );
            }
        }
    }

    private static IEnumerable<ComponentId> ListPolledComponents(DiscoveredNetwork discovered) =>
        discovered
            .Devices.Select(ComponentId.Node)
            .Concat(discovered.Cables.Select(cable => ComponentId.Link(cable.Name)));

    private static NetworkModel BuildWithPreviousEstimates(NetworkSpec spec, Network network, NetworkModel previous)
    {
        var canReuseNetwork = previous.Network.HasSameStructure(network);
        return NetworkModel.Create(spec, previous.HistoryEstimates, canReuseNetwork ? previous.Network : network);
    }

    private static bool HasSyntheticOutages(NetworkHistory history) =>
        history.Histories.Values.Any(component => component.Outages.Any(outage => outage.Source == Source.Synthetic));
}
