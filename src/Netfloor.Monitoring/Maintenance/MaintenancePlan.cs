using Netfloor.Formats.Importing;
using Netfloor.Formats.OutageLogs;

namespace Netfloor.Monitoring.Maintenance;

/// <summary>The maintenance windows, with their components found in one network. Immutable.</summary>
internal sealed class MaintenancePlan
{
    private readonly Network _network;

    /// <param name="windows">As the config has them.</param>
    /// <param name="network">The network.</param>
    /// <param name="problemsOf">Gives the place for a window's warnings.</param>
    /// <param name="lineage">A window goes on applying to what has been moved or renamed.</param>
    public MaintenancePlan(
        IReadOnlyList<MaintenanceWindow> windows,
        Network network,
        Func<MaintenanceWindow, ProblemCollector> problemsOf,
        ComponentLineage lineage
    )
    {
        var heirs = network
            .Components.Where(_ => windows.Count > 0)
            .SelectMany(lineage.GetPredecessors, (id, earlier) => (earlier.Id, Heir: id))
            .Where(entry => !network.Contains(entry.Id))
            .DistinctBy(entry => entry.Id)
            .ToDictionary();
        var former = heirs.Keys.Select(id => id.Name).ToHashSet();
        var finder =
            windows.Count == 0 ? null : new ComponentFinder([.. network.Components, .. heirs.Keys], [], former);
        _network = network;
        Windows =
        [
            .. windows.Select(window =>
                (
                    window,
                    (IReadOnlyList<ComponentId>)
                        [.. window.Components.Select(name => Find(window, name)).OfType<ComponentId>()]
                )
            ),
        ];

        ComponentId? Find(MaintenanceWindow window, string name)
        {
            var found =
                finder!.Find(new LogSubject(name)) is { } named
                && heirs.GetValueOrDefault(named, named) is var id
                && network.Contains(id)
                    ? id
                    : (ComponentId?)null;
            if (found is null)
            {
                problemsOf(window)
                    .AddWarning(
                        window.Line,
                        $"maintenance window '{window.Name}' names '{name}', which is not one component of the network",
                        Spelling.Suggest(name, network.Components.Select(other => other.Name), "remove it")
                    );
            }

            return found;
        }
    }

    public IReadOnlyList<(MaintenanceWindow Window, IReadOnlyList<ComponentId> Components)> Windows { get; }

    public IEnumerable<(MaintenanceWindow Window, IReadOnlyList<ComponentId> Components)> GetActiveWindows(
        DateTimeOffset now
    ) => Windows.Where(entry => entry.Window.GetOccurrences(new Period(now, now)).Any(time => time.Contains(now)));

    /// <summary>For each component, when work was planned on it or on something that it needs.</summary>
    public Func<ComponentId, IReadOnlyList<Period>> CreatePeriodLookup(Period period)
    {
        var own = (
            from entry in Windows
            let times = entry.Window.GetOccurrences(period).ToList()
            from id in entry.Components
            select (id, times)
        ).ToLookup(entry => entry.id, entry => entry.times);
        return id =>
            own.Count == 0 || !_network.Contains(id)
                ? []
                : Periods.Union(Needs(id).SelectMany(needed => own[needed]).SelectMany(times => times));
    }

    private IEnumerable<ComponentId> Needs(ComponentId id) =>
        _network.GetDependencies(id).SelectMany(Needs).Prepend(id);
}
