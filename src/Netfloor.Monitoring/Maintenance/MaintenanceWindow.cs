using Netfloor.Monitoring.Scheduling;
using Quartz;

namespace Netfloor.Monitoring.Maintenance;

/// <summary>An entry under <c>maintenance</c> in the config: one-off or recurring work on some components.</summary>
/// <param name="Name">The window's name, which is unique in the config.</param>
/// <param name="Components">The names of the affected components, as the config writes them.</param>
/// <param name="Span">The period of a one-off window, or the period within which a recurring window may start.</param>
/// <param name="Line">The line of the entry in the config file.</param>
internal sealed record MaintenanceWindow(string Name, IReadOnlyList<string> Components, Period Span, int Line)
{
    private const int MaxOccurrences = 20_000;
    private const int MaxDurationDays = 366;

    /// <summary>When a recurring window opens, and for how long. It is null for a one-off window.</summary>
    public (CronExpression Starts, TimeSpan Duration)? Recurrence { get; init; }

    /// <summary>Reads one entry. If it is invalid, this records the errors in the reader and may return null.</summary>
    public static MaintenanceWindow? Read(MappingReader fields)
    {
        var name = fields.ReadRequiredName("name");
        var components = fields.ReadNames("components");
        var zoneName = fields.ReadName("timezone");
        var zone = TimeReader.FindZone(zoneName ?? "local");
        var start = fields.ReadValue("start", CreateTimeSyntax(zone, isEnd: false));
        var end = fields.ReadValue("end", CreateTimeSyntax(zone, isEnd: true));
        var duration = fields.ReadValue("duration", Syntax.Duration);
        var cronText = fields.ReadText("cron");
        var cron = cronText is null ? null : Schedule.ParseCron(cronText);

        var errorCountBeforeChecks = fields.Problems.ErrorCount;
        if (zone is null)
        {
            fields.AddError(
                "timezone",
                $"{Spelling.Quote(zoneName ?? "")} is not a time zone",
                "Write one such as UTC or Europe/Paris"
            );
        }

        if (components.Count == 0)
        {
            fields.AddError(
                "components",
                "a maintenance window has no 'components'",
                "List the links, nodes or risk groups that the work takes down"
            );
        }

        if (cronText is not null && cron is null)
        {
            fields.AddError(
                "cron",
                $"'cron' cannot be {Spelling.Quote(cronText)}",
                "Write when it starts, as in \"0 2 * * SUN\""
            );
        }

        CheckTimeKeys(fields, isRecurring: cronText is not null);
        if (end <= start)
        {
            fields.AddError("end", "this window ends before it starts", "Check its two times");
        }

        if (duration?.TotalDays > MaxDurationDays)
        {
            fields.AddError("duration", "this window lasts over a year", "Shorten it");
        }

        if (name is null || fields.Problems.ErrorCount > errorCountBeforeChecks)
        {
            return null;
        }

        if (cron is not null && duration is not null)
        {
            var allowedStarts = new Period(start ?? Period.Always.Start, end ?? Period.Always.End);
            return new MaintenanceWindow(name, components, allowedStarts, fields.Line)
            {
                Recurrence = (cron.WithTimeZone(zone!), duration.Value),
            };
        }

        end ??= start + duration;
        if (start is null || end is null)
        {
            return null;
        }

        return new MaintenanceWindow(name, components, new Period(start.Value, end.Value), fields.Line);
    }

    /// <summary>
    /// Lists, in order, each occurrence that touches a period. The occurrences are not clipped to it.
    /// </summary>
    public IEnumerable<Period> GetOccurrences(Period period)
    {
        if (Recurrence is null)
        {
            return Span.Intersect(period) is null ? [] : [Span];
        }

        var (cron, duration) = Recurrence.Value;
        var earliestTouchingStart = period.Start - duration;
        var earliestStart = earliestTouchingStart > Span.Start ? earliestTouchingStart : Span.Start;

        // Quartz returns only times after the given one, so the search begins one second early.
        var next = cron.GetNextValidTimeAfter(earliestStart.AddSeconds(-1));
        var occurrences = new List<Period>();
        while (next is { } start && start <= period.End && start < Span.End && occurrences.Count < MaxOccurrences)
        {
            occurrences.Add(new Period(start, start + duration));
            next = cron.GetNextValidTimeAfter(start);
        }

        return occurrences;
    }

    private static Syntax<DateTimeOffset> CreateTimeSyntax(TimeZoneInfo? zone, bool isEnd) =>
        new("a date and time such as 2026-03-01T02:00:00Z", text =>
            TimeReader.ParseSingle(text, new TimeSettings(zone ?? TimeZoneInfo.Utc), isEnd)
        );

    private static void CheckTimeKeys(MappingReader fields, bool isRecurring)
    {
        var hasRequiredKeys = isRecurring
            ? fields.HasValue("duration")
            : fields.HasValue("start") && fields.HasValue("end") != fields.HasValue("duration");
        if (!hasRequiredKeys)
        {
            fields.AddError(
                "start",
                "a maintenance window needs its times",
                "Give 'start' with 'end' or 'duration', or 'cron' with 'duration'"
            );
        }
    }
}
