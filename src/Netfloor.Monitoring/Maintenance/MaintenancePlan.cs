using Netfloor.Formats.Importing;
using Netfloor.Formats.OutageLogs;

namespace Netfloor.Monitoring.Maintenance;

/// <summary>A maintenance window, with the components of a network that its names refer to.</summary>
internal sealed record ResolvedWindow(MaintenanceWindow Window, IReadOnlyList<ComponentId> Components);

/// <summary>
/// The configured maintenance windows, with their component names resolved in one network. It says which components are
/// in maintenance at any time, and is immutable.
/// </summary>
internal sealed class MaintenancePlan
{
    private readonly Network _network;

    /// <param name="windows">The windows from the config.</param>
    /// <param name="network">The network in which to look up their components.</param>
    /// <param name="getProblems">Returns the collector for a window's warnings about names that match nothing.</param>
    /// <param name="lineage">
    /// The former names of components, so that a window still applies to one that has been moved or renamed.
    /// </param>
    public MaintenancePlan(
        IReadOnlyList<MaintenanceWindow> windows,
        Network network,
        Func<MaintenanceWindow, ProblemCollector> getProblems,
        ComponentLineage lineage
    )
    {
        _network = network;
        Windows = windows.Count == 0 ? [] : ResolveWindows(windows, network, getProblems, lineage);
    }

    public IReadOnlyList<ResolvedWindow> Windows { get; }

    public IEnumerable<ResolvedWindow> GetActiveWindows(DateTimeOffset now) =>
        Windows.Where(entry => entry.Window.GetOccurrences(new Period(now, now)).Any(period => period.Contains(now)));

    /// <summary>
    /// Creates a function that returns when work was planned on a component, or on anything that it depends on. It
    /// covers the occurrences that touch the given period.
    /// </summary>
    public Func<ComponentId, IReadOnlyList<Period>> CreatePeriodLookup(Period period)
    {
        var occurrencesByComponent = Windows
            .SelectMany(entry =>
            {
                var occurrences = entry.Window.GetOccurrences(period).ToList();
                return entry.Components.Select(id => (Component: id, Occurrences: occurrences));
            })
            .ToLookup(entry => entry.Component, entry => entry.Occurrences);
        return id =>
        {
            if (occurrencesByComponent.Count == 0 || !_network.Contains(id))
            {
                return [];
            }

            var occurrenceLists = GetSelfAndDependencies(id).SelectMany(needed => occurrencesByComponent[needed]);
            return Periods.Union(occurrenceLists.SelectMany(occurrences => occurrences));
        };
    }

    private static List<ResolvedWindow> ResolveWindows(
        IReadOnlyList<MaintenanceWindow> windows,
        Network network,
        Func<MaintenanceWindow, ProblemCollector> getProblems,
        ComponentLineage lineage
    )
    {
        var currentIdsByFormerId = network
            .Components.SelectMany(lineage.GetPredecessors, (id, predecessor) =>
                (FormerId: predecessor.Id, CurrentId: id)
            )
            .Where(rename => !network.Contains(rename.FormerId))
            .DistinctBy(rename => rename.FormerId)
            .ToDictionary();
        var formerNames = currentIdsByFormerId.Keys.Select(id => id.Name).ToHashSet();
        var finder = new ComponentFinder([.. network.Components, .. currentIdsByFormerId.Keys], [], formerNames);
        return [.. windows.Select(Resolve)];

        ResolvedWindow Resolve(MaintenanceWindow window)
        {
            var components = new List<ComponentId>();
            foreach (var name in window.Components)
            {
                if (FindComponent(name) is { } id)
                {
                    components.Add(id);
                    continue;
                }

                getProblems(window)
                    .AddWarning(
                        window.Line,
                        $"maintenance window '{window.Name}' names '{name}', which is not one component of the network",
                        Spelling.Suggest(name, network.Components.Select(other => other.Name), "remove it")
                    );
            }

            return new ResolvedWindow(window, components);
        }

        ComponentId? FindComponent(string name)
        {
            if (finder.Find(new LogSubject(name)) is not { } match)
            {
                return null;
            }

            var currentId = currentIdsByFormerId.GetValueOrDefault(match, match);
            return network.Contains(currentId) ? currentId : null;
        }
    }

    private IEnumerable<ComponentId> GetSelfAndDependencies(ComponentId id) =>
        _network.GetDependencies(id).SelectMany(GetSelfAndDependencies).Prepend(id);
}
