using Netfloor.Formats.OutageLogs;

namespace Netfloor.Formats.Importing;

/// <summary>
/// Builds one component's history, which is its outages and its observed periods, from its rows in a log.
/// </summary>
/// <param name="finder">Tells which node a row comes from.</param>
/// <param name="start">The start of the import. Earlier time is cut off.</param>
/// <param name="until">The end of the import, if there is one. Later time is cut off.</param>
/// <param name="getOpenOutageEnd">
/// Returns how long an outage without an end counts for, given its component and its start.
/// </param>
internal sealed class ImportedHistoryBuilder(
    ComponentFinder finder,
    DateTimeOffset start,
    DateTimeOffset? until,
    Func<ComponentId, DateTimeOffset, DateTimeOffset> getOpenOutageEnd
)
{
    private readonly Period _window = new(start, until ?? DateTimeOffset.MaxValue);

    /// <param name="component">The component.</param>
    /// <param name="rows">The rows that are about the component.</param>
    /// <param name="assumedObserved">
    /// The period that counts as observed if the rows state none. If it is null, only the outages count as observed.
    /// </param>
    public ComponentHistory Build(ComponentId component, IEnumerable<LogRow> rows, Period? assumedObserved)
    {
        var rowsByKind = rows.ToLookup(row => row.Kind);
        var observedRows = rowsByKind[LogRowKind.Observed];
        var statedPeriods = Periods.Union(observedRows.Select(GetPeriod));
        var outages = BuildOutages(component, rowsByKind, statedPeriods);

        var downPeriods = outages.ConvertAll(outage => outage.Period);
        IEnumerable<Period> observedPeriods = downPeriods;
        if (statedPeriods.Count > 0)
        {
            observedPeriods = FindPeriodsWithKnownState(observedRows, statedPeriods, downPeriods);
        }
        else if (assumedObserved is { } period)
        {
            observedPeriods = downPeriods.Append(period);
        }

        return new ComponentHistory(
            Periods.Union(observedPeriods),
            [.. outages.OrderBy(outage => outage.Period.Start)]
        );
    }

    private static Period GetPeriod(LogRow row) => new(row.Start, row.End ?? row.Start);

    /// <summary>
    /// Returns whether a row is planned, or is the far end's view of a planned row. A port that is shut down looks like
    /// a fault from the other end of its link.
    /// </summary>
    private static bool IsPlanned(LogRow row, IEnumerable<LogRow> plannedRows) =>
        row.Kind == LogRowKind.Planned
        || (row.Subject.IsHost && plannedRows.Any(planned => IsFarEndOfShutdown(row, planned)));

    private static bool IsFarEndOfShutdown(LogRow fault, LogRow shutdown)
    {
        var startsTogether = (shutdown.Start - fault.Start).Duration() <= CountingRules.SameEvent;
        var endsWithShutdown = shutdown.End is null || fault.End - shutdown.End <= CountingRules.SameEvent;
        return shutdown.Subject != fault.Subject && startsTogether && endsWithShutdown;
    }

    private List<Outage> BuildOutages(
        ComponentId component,
        ILookup<LogRowKind, LogRow> rowsByKind,
        IReadOnlyList<Period> statedPeriods
    )
    {
        DateTimeOffset? lastObserved = statedPeriods.Count > 0 ? statedPeriods[^1].End : null;
        var plannedRows = rowsByKind[LogRowKind.Planned];
        var outages = new List<Outage>();
        foreach (var row in rowsByKind[LogRowKind.Down].Concat(plannedRows))
        {
            var end = row.End ?? until ?? lastObserved ?? getOpenOutageEnd(component, row.Start);
            var period = new Period(row.Start, end > row.Start ? end : row.Start);

            // An outage of zero length still counts as a failure, but one that only touches the window does not.
            if (period.Intersect(_window) is { } clipped && (clipped.Seconds > 0 || _window.Contains(row.Start)))
            {
                var kind = IsPlanned(row, plannedRows) ? OutageKind.Planned : OutageKind.Fault;
                var isOpen = row.End is null || row.End > _window.End;
                outages.Add(new Outage(clipped, kind, Source.Imported) { IsOpen = isOpen });
            }
        }

        return outages;
    }

    /// <summary>
    /// Returns the stated periods in which the component's state was really known. If each end of a link has its own
    /// rows, the link is known to be up only while both ends were observed, and known to be down if either end saw it
    /// down.
    /// </summary>
    private IEnumerable<Period> FindPeriodsWithKnownState(
        IEnumerable<LogRow> observedRows,
        IReadOnlyList<Period> statedPeriods,
        List<Period> downPeriods
    )
    {
        var gaps = new List<Period>();
        foreach (var periodsOfOneEnd in observedRows.GroupBy(row => finder.FindHost(row.Subject), GetPeriod))
        {
            var observedAtEnd = Periods.Union(periodsOfOneEnd);
            gaps.AddRange(statedPeriods.SelectMany(period => period.Without(observedAtEnd)));
        }

        var unobservedAtSomeEnd = Periods.Union(gaps.Where(gap => gap.Seconds > 0));
        var observedAtAllEnds = statedPeriods.Within(_window).SelectMany(period => period.Without(unobservedAtSomeEnd));
        if (unobservedAtSomeEnd.Count == 0)
        {
            return observedAtAllEnds;
        }

        return observedAtAllEnds.Concat(downPeriods.SelectMany(statedPeriods.Within));
    }
}
