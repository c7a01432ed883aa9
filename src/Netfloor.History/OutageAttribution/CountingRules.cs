using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Decides which parts of the recorded history count towards availability.</summary>
/// <param name="Window">The period that counts. Records are clipped to it.</param>
/// <param name="CountPlanned">
/// Whether planned work counts as downtime. If not, planned outages and maintenance windows are treated as unobserved.
/// </param>
public sealed record CountingRules(Period Window, bool CountPlanned = true)
{
    /// <summary>
    /// Outages this close together are one event: a link that flaps, or one cause seen by polls a little apart.
    /// </summary>
    public static TimeSpan SameEvent { get; } = TimeSpan.FromMinutes(5);

    /// <summary>Gives a component's maintenance windows, in order and without overlaps.</summary>
    public Func<ComponentId, IReadOnlyList<Period>> Maintenance { get; init; } = _ => [];

    /// <summary>Returns the observed time and the incidents that count for one component.</summary>
    /// <param name="component">The component, for looking up its maintenance windows.</param>
    /// <param name="history">The component's recorded history.</param>
    /// <param name="bridge">Outages up to this far apart are joined into one incident.</param>
    public Evidence Apply(ComponentId component, ComponentHistory history, TimeSpan bridge)
    {
        var observed = history.Observed.Within(Window).ToList();
        var outages = history.Outages.Where(IsCounted).ToList();
        var incidents = Periods.Union(outages.Select(outage => outage.Period.Intersect(Window)!.Value), bridge);
        if (!CountPlanned)
        {
            // A fault that began before a maintenance window, or outlasts it, still counts outside the window.
            var maintenance = Maintenance(component);
            incidents = [.. incidents.SelectMany(period => period.Without(maintenance))];
            var plannedOutages = history
                .Outages.Where(outage => outage.Kind == OutageKind.Planned)
                .SelectMany(outage => outage.Period.Without(incidents));
            var planned = Periods.Union(plannedOutages.Concat(maintenance));
            observed = [.. observed.SelectMany(period => period.Without(planned))];
        }

        var wasDownWhenLastSeen = incidents.Count > 0 && observed.Count > 0 && incidents[^1].End >= observed[^1].End;
        var isOpen = wasDownWhenLastSeen && outages.Exists(outage => outage.IsOpen || outage.Period.End > Window.End);
        return new Evidence(observed, incidents, isOpen);
    }

    private bool IsCounted(Outage outage) =>
        (CountPlanned || outage.Kind != OutageKind.Planned) && IsInWindow(outage.Period);

    // An empty outage at the very start of the window is inside it.
    private bool IsInWindow(Period period) =>
        period.Start < Window.End && (period.End > Window.Start || period.Start == Window.Start);
}
