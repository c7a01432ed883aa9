using System.Collections.Immutable;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>What the stored observations come to, and how it joins the records that were imported. Immutable.</summary>
/// <param name="Polled">Under each component's current name.</param>
/// <param name="Lineage">Earlier names.</param>
/// <param name="Hosts">The devices that neither route nor bridge.</param>
internal sealed record PolledHistory(
    IReadOnlyDictionary<ComponentId, ComponentHistory> Polled,
    ComponentLineage Lineage,
    IReadOnlySet<string> Hosts
)
{
    public ImmutableDictionary<(string Device, string Port), PortHardwareLocation> Places { get; init; } = [];

    public static PolledHistory Of(LinkStateEvaluator judgement, DateTimeOffset until) =>
        new(
            Joined(judgement.BuildHistories(until), judgement.Lineage),
            judgement.Lineage,
            judgement.Nodes.Keys.Where(device => judgement.GetDevice(device).IsNonTransit).ToHashSet()
        )
        {
            Places = judgement.PortLocations,
        };

    public static ComponentHistory Join(IEnumerable<ComponentHistory> parts) =>
        parts.Where(part => part.Observed.Count + part.Outages.Count > 0).ToList() switch
        {
            [] => ComponentHistory.Empty,
            [var only] => only,
            var all => new(
                Periods.Union(all.SelectMany(part => part.Observed)),
                [.. all.SelectMany(part => part.Outages).OrderBy(outage => outage.Period.Start)]
            ),
        };

    public ComponentHistory Of(ComponentId component) => Polled.GetValueOrDefault(component, ComponentHistory.Empty);

    /// <summary>A component's own name, and those that it had before.</summary>
    public IEnumerable<ComponentId> NamesOf(ComponentId component) =>
        Lineage
            .GetPredecessors(component)
            .Where(earlier => earlier.IsCertain)
            .Select(earlier => earlier.Id)
            .Prepend(component);

    /// <summary>The stored records that touch a window, with the polled ones that do.</summary>
    public Dictionary<ComponentId, ComponentHistory> With(
        Dictionary<ComponentId, ComponentHistory> stored,
        Period window
    ) =>
        Joined(
            stored.Concat(Polled.Select(entry => KeyValuePair.Create(entry.Key, Touching(entry.Value, window)))),
            Lineage
        );

    /// <summary>An outage that was both polled and imported counts once.</summary>
    public Dictionary<ComponentId, long> With(
        Dictionary<ComponentId, long> storedCounts,
        Func<ComponentId, ComponentHistory> stored
    )
    {
        var counts = storedCounts
            .AggregateBy(entry => Lineage.GetCurrentId(entry.Key), 0L, (sum, entry) => sum + entry.Value)
            .ToDictionary();
        foreach (var (component, polled) in Polled.Where(entry => entry.Value.Outages.Count > 0))
        {
            var known = counts.ContainsKey(component)
                ? Periods.Union(
                    NamesOf(component).SelectMany(name => stored(name).Outages).Select(outage => outage.Period)
                )
                : [];
            counts[component] =
                counts.GetValueOrDefault(component)
                + polled.Outages.Count(outage => !known.Within(outage.Period).Any());
        }

        return counts;
    }

    /// <summary>Adds the polled outages to the latest stored ones.</summary>
    public (long Total, List<(ComponentId Component, Outage Outage)> Latest) With(
        (long Total, IReadOnlyList<(ComponentId Component, Outage Outage)> Latest)[] stored,
        ComponentId? component,
        Period window
    )
    {
        var polled = Polled
            .Where(entry => component is null || entry.Key == component)
            .SelectMany(
                entry => Touching(entry.Value, window).Outages,
                (entry, outage) => (Component: entry.Key, Outage: outage)
            )
            .ToList();

        // An outage that was left open is no longer so once polls have seen its component.
        var imported =
            from row in stored.SelectMany(page => page.Latest)
            let id = Lineage.GetCurrentId(row.Component)
            select (
                Component: id,
                Outage: Of(id).Observed is [.., var last] && last.End > row.Outage.Period.End
                    ? row.Outage with
                    {
                        IsOpen = false,
                    }
                    : row.Outage
            );
        return (
            stored.Sum(page => page.Total) + polled.Count,
            [.. imported.Concat(polled).OrderByDescending(row => row.Outage.Period.Start)]
        );
    }

    private static Dictionary<ComponentId, ComponentHistory> Joined(
        IEnumerable<KeyValuePair<ComponentId, ComponentHistory>> histories,
        ComponentLineage lineage
    ) =>
        histories
            .GroupBy(entry => lineage.GetCurrentId(entry.Key), entry => entry.Value)
            .ToDictionary(same => same.Key, Join);

    private static ComponentHistory Touching(ComponentHistory history, Period window) =>
        new(
            [.. history.Observed.Where(period => period.Intersect(window) is not null)],
            [.. history.Outages.Where(outage => outage.Period.Intersect(window) is not null)]
        );
}
