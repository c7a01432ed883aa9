using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Which part of the records counts.</summary>
/// <param name="Window">Nothing outside it does.</param>
/// <param name="CountPlanned">Otherwise planned outages, and whatever falls in a maintenance window, are neither downtime nor uptime.</param>
public sealed record CountingRules(Period Window, bool CountPlanned = true)
{
    /// <summary>Outages this close together are one event: a link that flaps, or one cause seen by polls a little apart.</summary>
    public static TimeSpan SameEvent { get; } = TimeSpan.FromMinutes(5);

    /// <summary>A component's maintenance windows, in order and apart.</summary>
    public Func<ComponentId, IReadOnlyList<Period>> Maintenance { get; init; } = _ => [];

    /// <summary>The observed time and the outages that count, with outages up to <paramref name="bridge"/> apart joined.</summary>
    public Evidence Apply(ComponentId component, ComponentHistory history, TimeSpan bridge)
    {
        List<Period> observed = [.. history.Observed.Within(Window)];
        var outages = history
            .Outages.Where(outage => (CountPlanned || outage.Kind != OutageKind.Planned) && IsInWindow(outage.Period))
            .ToList();
        var down = Periods.Union(outages.Select(outage => outage.Period.Intersect(Window)!.Value), bridge);
        if (!CountPlanned)
        {
            // A fault that began before the work, or outlasts it, still counts outside it.
            var windows = Maintenance(component);
            down = [.. down.SelectMany(period => period.Without(windows))];
            var planned = Periods.Union(
                history
                    .Outages.Where(outage => outage.Kind == OutageKind.Planned)
                    .SelectMany(outage => outage.Period.Without(down))
                    .Concat(windows)
            );
            observed = [.. observed.SelectMany(period => period.Without(planned))];
        }

        var isOpen =
            down.Count > 0
            && observed.Count > 0
            && down[^1].End >= observed[^1].End
            && outages.Exists(outage => outage.IsOpen || outage.Period.End > Window.End);
        return new Evidence(observed, down, isOpen);
    }

    private bool IsInWindow(Period period) =>
        period.Start < Window.End && (period.End > Window.Start || period.Start == Window.Start);
}
