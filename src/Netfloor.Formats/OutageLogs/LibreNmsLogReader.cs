using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>One row of a LibreNMS event log.</summary>
/// <param name="Line">The row's line in its file, or zero if it came from the server.</param>
/// <param name="GetField">Returns a field by its lower-case name, or an empty string if the row lacks it.</param>
internal sealed record LibreNmsEvent(int Line, Func<string, string> GetField);

/// <summary>
/// Turns a LibreNMS event log into outages, by pairing the down and up events of each port and device.
/// </summary>
/// <remarks>
/// The poller does not log a change that a trap has already reported, so the messages of both are read.
/// </remarks>
internal static class LibreNmsLogReader
{
    private const string PortIdPrefix = "port_id ";

    /// <param name="events">The events, in any order.</param>
    /// <param name="portNames">The names of ports by port_id, since the poller's messages do not name the port.</param>
    /// <param name="settings">The options for reading times.</param>
    /// <param name="problems">Receives the errors and warnings.</param>
    /// <param name="isWhole">Whether the events are the whole log, and not just one page of it.</param>
    public static OutageLog Read(
        IReadOnlyList<LibreNmsEvent> events,
        IReadOnlyDictionary<string, string> portNames,
        TimeSettings settings,
        ProblemCollector problems,
        bool isWhole = true
    )
    {
        var changes = ReadStateChanges(events, settings, problems);
        var firstTime = changes.Min(change => (DateTimeOffset?)change.Time);
        var lastTime = changes.Max(change => (DateTimeOffset?)change.Time);
        var rows = new List<LogRow>();
        foreach (var subjectChanges in changes.GroupBy(GetSubjectKey))
        {
            var port = subjectChanges.Key.IsAboutHost ? null : FindPortName(subjectChanges, portNames, problems);
            var subject = new LogSubject(subjectChanges.Key.Host, IsHost: true, port);
            rows.AddRange(FindOutages(subject, subjectChanges, firstTime!.Value));
        }

        // LibreNMS purges its log after a month, so the log says nothing about the time before its first event.
        return new OutageLog("LibreNMS", rows)
        {
            IgnoredRowCount = events.Count - changes.Count,
            MayBeTruncated = true,
            CompleteUntil = isWhole ? null : lastTime,
        };
    }

    /// <summary>Returns the events that are state changes, in the order in which they happened.</summary>
    private static List<LibreNmsStateChange> ReadStateChanges(
        IReadOnlyList<LibreNmsEvent> events,
        TimeSettings settings,
        ProblemCollector problems
    )
    {
        var timeReader = new TimeReader(settings, events.Select(logEvent => logEvent.GetField("datetime")), problems);
        var changes = new List<LibreNmsStateChange>();
        foreach (var logEvent in events)
        {
            if (LibreNmsStateChange.Parse(logEvent) is not { } change)
            {
                continue;
            }

            var mayEndOutage = change.IsOperDown != true && change.IsAdminDown != true;
            if (timeReader.Read(logEvent.GetField("datetime"), logEvent.Line, isEnd: mayEndOutage) is { } time)
            {
                changes.Add(change with { Time = time });
            }
        }

        // The times have no UTC offset, so only the ids keep the order in the hour that repeats when daylight saving
        // ends.
        var haveIds = events.All(logEvent => GetEventId(logEvent) is not null);
        return [.. changes.OrderBy(change => haveIds ? GetEventId(change.Event) : change.Time.UtcTicks)];
    }

    private static long? GetEventId(LibreNmsEvent logEvent) =>
        long.TryParse(logEvent.GetField("event_id"), out var id) ? id : null;

    private static SubjectKey GetSubjectKey(LibreNmsStateChange change) =>
        new(change.Host, change.IsAboutHost, change.IsAboutHost ? null : change.PortId ?? change.PortName);

    private static string FindPortName(
        IGrouping<SubjectKey, LibreNmsStateChange> portChanges,
        IReadOnlyDictionary<string, string> portNames,
        ProblemCollector problems
    )
    {
        var idOrName = portChanges.Key.PortIdOrName;
        var name = portNames.GetValueOrDefault(idOrName ?? "")
            ?? portChanges.Select(change => change.PortName).FirstOrDefault(portName => portName is not null)
            ?? PortIdPrefix + idOrName;
        if (name.StartsWith(PortIdPrefix, StringComparison.Ordinal) && !HasWarnedOfPortIds(problems))
        {
            problems.AddWarning(
                portChanges.First().Event.Line,
                "the log gives some ports only by their id",
                "Save the answer of /api/v0/ports and pass it as --ports, or import from the server's URL"
            );
        }

        return name;
    }

    private static bool HasWarnedOfPortIds(ProblemCollector problems) =>
        problems.Warnings.Any(warning => warning.Fix.Contains("--ports"));

    /// <summary>
    /// Follows one subject through its state changes. An outage lasts while the subject is administratively or
    /// operationally down, and is planned if the port was shut down at about its start.
    /// </summary>
    private static IEnumerable<LogRow> FindOutages(
        LogSubject subject,
        IEnumerable<LibreNmsStateChange> changes,
        DateTimeOffset logStart
    )
    {
        var isAdminDown = false;
        var isOperDown = false;
        LogRow? openOutage = null;

        // A linkUp trap is logged whatever the port's state was, so alone it does not show an earlier outage.
        foreach (var (index, change) in changes.SkipWhile(change => change.IsLinkUpTrap).Index())
        {
            if (index == 0 && change.IsRecovery)
            {
                // A recovery with no failure before it means that the subject was down when the log began.
                var kind = change.IsAdminDown is null ? LogRowKind.Down : LogRowKind.Planned;
                openOutage = new LogRow(change.Event.Line, subject, logStart, End: null, kind);
            }

            // A port that comes up cannot still be shut down.
            isAdminDown = change.IsAdminDown ?? (isAdminDown && change.IsOperDown != false);
            isOperDown = change.IsOperDown ?? isOperDown;
            if (isAdminDown || isOperDown)
            {
                var outage = openOutage
                    ?? new LogRow(change.Event.Line, subject, change.Time, End: null, LogRowKind.Down);
                var isShutDownAtStart = isAdminDown && change.Time - outage.Start < CountingRules.SameEvent;
                openOutage = isShutDownAtStart ? outage with { Kind = LogRowKind.Planned } : outage;
            }
            else if (openOutage is { } endedOutage)
            {
                openOutage = null;
                var end = change.Time > endedOutage.Start ? change.Time : endedOutage.Start;
                yield return endedOutage with
                {
                    End = end,
                };
            }
        }

        if (openOutage is { } unfinishedOutage)
        {
            yield return unfinishedOutage;
        }
    }

    /// <summary>Identifies the device, or the port of a device, that a state change is about.</summary>
    private readonly record struct SubjectKey(string Host, bool IsAboutHost, string? PortIdOrName);
}
