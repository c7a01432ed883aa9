using System.Collections.Immutable;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>
/// The immutable histories derived from the event log, and the ways to merge them with stored records.
/// </summary>
/// <remarks>Stored records are the rows that are not derived from the event log, such as imported outages.</remarks>
/// <param name="Histories">The polled history of each component, under its current name.</param>
/// <param name="Lineage">The components' earlier names.</param>
/// <param name="NonTransitDevices">The devices that carry no transit traffic by design, such as hosts.</param>
/// <param name="PortLocations">The known hardware locations of link ends.</param>
internal sealed record PolledHistory(
    IReadOnlyDictionary<ComponentId, ComponentHistory> Histories,
    ComponentLineage Lineage,
    IReadOnlySet<string> NonTransitDevices,
    ImmutableDictionary<(string Device, string Port), PortHardwareLocation> PortLocations
)
{
    public required RoutingHistory RoutingHistory { get; init; }

    /// <summary>The names of the routing conditions that have not been removed, in order.</summary>
    public required IReadOnlyList<string> Conditions { get; init; }

    /// <summary>The history of every routing condition, by name.</summary>
    /// <remarks>These are not in <see cref="Histories"/>, because nothing may be estimated from them.</remarks>
    public required ImmutableDictionary<string, ConditionHistory> ConditionHistories { get; init; }

    /// <param name="evaluator">An evaluator that has applied all observations.</param>
    /// <param name="until">The time up to which every device has been polled.</param>
    public static PolledHistory Create(LinkStateEvaluator evaluator, DateTimeOffset until) =>
        new(
            CombineByCurrentName(evaluator.BuildHistories(until), evaluator.Lineage),
            evaluator.Lineage,
            evaluator.Nodes.Keys.Where(device => evaluator.GetDevice(device).IsNonTransit).ToHashSet(),
            evaluator.PortLocations
        )
        {
            RoutingHistory = evaluator.RoutingHistory,
            Conditions = [.. evaluator.Conditions.Keys.Order(StringComparer.Ordinal)],
            ConditionHistories = evaluator.AllConditions.ToImmutableDictionary(
                entry => entry.Key,
                entry => entry.Value.BuildHistory(until)
            ),
        };

    /// <summary>Combines several histories of one component. Outages that overlap are kept as they are.</summary>
    public static ComponentHistory Combine(IEnumerable<ComponentHistory> histories)
    {
        var nonEmpty = histories.Where(history => history.Observed.Count > 0 || history.Outages.Count > 0).ToList();
        if (nonEmpty.Count <= 1)
        {
            return nonEmpty.FirstOrDefault(ComponentHistory.Empty);
        }

        return new ComponentHistory(
            Periods.Union(nonEmpty.SelectMany(history => history.Observed)),
            [.. nonEmpty.SelectMany(history => history.Outages).OrderBy(outage => outage.Period.Start)]
        );
    }

    /// <summary>Returns the history of a link, a node or a routing condition.</summary>
    public ComponentHistory GetHistory(ComponentId component) =>
        RoutingConditions.IsCondition(component)
            ? ConditionHistories.GetValueOrDefault(component.Name)?.Records ?? ComponentHistory.Empty
            : Histories.GetValueOrDefault(component, ComponentHistory.Empty);

    /// <summary>Lists the links, nodes and routing conditions that have a history.</summary>
    public IEnumerable<ComponentId> ListComponents() =>
        Histories.Keys.Concat(ConditionHistories.Keys.Order(StringComparer.Ordinal).Select(ComponentId.Group));

    /// <summary>Returns a component's own name, followed by the earlier names whose records it has inherited.</summary>
    public IEnumerable<ComponentId> GetAllNames(ComponentId component) =>
        Lineage
            .GetPredecessors(component)
            .Where(predecessor => predecessor.IsCertain)
            .Select(predecessor => predecessor.Id)
            .Prepend(component);

    /// <summary>Adds the polled records that touch a window to the stored ones, except for conditions.</summary>
    public Dictionary<ComponentId, ComponentHistory> MergeHistories(
        Dictionary<ComponentId, ComponentHistory> stored,
        Period window
    )
    {
        var polled = Histories.Select(entry => KeyValuePair.Create(entry.Key, FilterToWindow(entry.Value, window)));
        var storedComponents = stored.Where(entry => !RoutingConditions.IsCondition(entry.Key));
        return CombineByCurrentName(storedComponents.Concat(polled), Lineage);
    }

    /// <summary>
    /// Adds the polled outages to the stored counts. One that was both polled and imported counts once.
    /// </summary>
    public Dictionary<ComponentId, long> MergeOutageCounts(
        Dictionary<ComponentId, long> storedCounts,
        Func<ComponentId, ComponentHistory> readStored
    )
    {
        var counts = storedCounts
            .AggregateBy(entry => Lineage.GetCurrentId(entry.Key), seed: 0L, (sum, entry) => sum + entry.Value)
            .ToDictionary();
        foreach (var (component, polled) in Histories.Where(entry => entry.Value.Outages.Count > 0))
        {
            List<Period> storedDowntime = [];
            if (counts.TryGetValue(component, out var storedCount))
            {
                var storedOutages = GetAllNames(component).SelectMany(name => readStored(name).Outages);
                storedDowntime = Periods.Union(storedOutages.Select(outage => outage.Period));
            }

            counts[component] =
                storedCount + polled.Outages.Count(outage => !storedDowntime.Within(outage.Period).Any());
        }

        return counts;
    }

    /// <summary>Adds the polled outages that touch a window to the latest stored ones.</summary>
    /// <param name="stored">The latest stored outages, with one entry for each name that was queried.</param>
    /// <param name="component">The component's current name, or null for all components.</param>
    /// <param name="window">The period that the outages must touch.</param>
    public LatestOutages MergeLatestOutages(List<LatestOutages> stored, ComponentId? component, Period window)
    {
        var outages = new List<(ComponentId Component, Outage Outage)>();
        foreach (var (name, outage) in stored.SelectMany(latest => latest.Outages))
        {
            // A stored outage that was left open is over once polls have seen its component after it.
            var currentName = Lineage.GetCurrentId(name);
            var isOver = GetHistory(currentName).WasObservedAfter(outage.Period.End);
            outages.Add((currentName, isOver ? outage with { IsOpen = false } : outage));
        }

        var total = stored.Sum(latest => latest.Total);
        foreach (var name in component is null ? ListComponents() : [component.Value])
        {
            var polled = FilterToWindow(GetHistory(name), window).Outages;
            outages.AddRange(polled.Select(outage => (name, outage)));
            total += polled.Count;
        }

        return new LatestOutages(total, [.. outages.OrderByDescending(entry => entry.Outage.Period.Start)]);
    }

    private static Dictionary<ComponentId, ComponentHistory> CombineByCurrentName(
        IEnumerable<KeyValuePair<ComponentId, ComponentHistory>> histories,
        ComponentLineage lineage
    ) =>
        histories
            .GroupBy(entry => lineage.GetCurrentId(entry.Key), entry => entry.Value)
            .ToDictionary(group => group.Key, Combine);

    /// <summary>Keeps the records that touch a window, unclipped.</summary>
    private static ComponentHistory FilterToWindow(ComponentHistory history, Period window) =>
        new(
            [.. history.Observed.Where(period => period.Intersect(window) is not null)],
            [.. history.Outages.Where(outage => outage.Period.Intersect(window) is not null)]
        );
}
