using Netfloor.Monitoring.Scheduling;
using Quartz;

namespace Netfloor.Monitoring.Maintenance;

/// <summary>Planned work on some components: once, or again and again.</summary>
/// <param name="Name">Unique.</param>
/// <param name="Components">As the config writes them.</param>
/// <param name="Span">The one time, or for a recurring window the limits of its starts.</param>
/// <param name="Line">In the config.</param>
internal sealed record MaintenanceWindow(string Name, IReadOnlyList<string> Components, Period Span, int Line)
{
    private const int MostOccurrences = 20_000;

    public (CronExpression Starts, TimeSpan Duration)? Recurrence { get; init; }

    public static MaintenanceWindow? Read(MappingReader fields)
    {
        var name = fields.ReadRequiredName("name");
        var components = fields.ReadNames("components");
        var zoneName = fields.ReadName("timezone");
        var zone = TimeReader.FindZone(zoneName ?? "local");
        Syntax<DateTimeOffset> Time(bool isEnd) =>
            new("a date and time such as 2026-03-01T02:00:00Z", text =>
                TimeReader.ParseSingle(text, new TimeSettings(zone ?? TimeZoneInfo.Utc), isEnd)
            );
        var start = fields.ReadValue("start", Time(false));
        var end = fields.ReadValue("end", Time(true));
        var duration = fields.ReadValue("duration", Syntax.Duration);
        var (written, errorsBefore) = (fields.ReadText("cron"), fields.Problems.ErrorCount);
        var cron = written is null ? null : Schedule.ParseCron(written);
        Require(
            zone is not null,
            "timezone",
            $"{Spelling.Quote(zoneName ?? "")} is not a time zone",
            "Write one such as UTC or Europe/Paris"
        );
        Require(
            components.Count > 0,
            "components",
            "a maintenance window has no 'components'",
            "List the links, nodes or risk groups that the work takes down"
        );
        Require(
            written is null || cron is not null,
            "cron",
            $"'cron' cannot be {Spelling.Quote(written ?? "")}",
            "Write when it starts, as in \"0 2 * * SUN\""
        );
        Require(
            written is null
                ? fields.HasValue("start") && fields.HasValue("end") != fields.HasValue("duration")
                : fields.HasValue("duration"),
            "start",
            "a maintenance window needs its times",
            "Give 'start' with 'end' or 'duration', or 'cron' with 'duration'"
        );
        Require(!(end <= start), "end", "this window ends before it starts", "Check its two times");
        Require(!(duration?.TotalDays > 366), "duration", "this window lasts over a year", "Shorten it");
        return name is null || fields.Problems.ErrorCount > errorsBefore ? null
            : cron is not null && duration is { } each
                ? new MaintenanceWindow(
                    name,
                    components,
                    new Period(start ?? Period.Always.Start, end ?? Period.Always.End),
                    fields.Line
                )
                {
                    Recurrence = (cron.WithTimeZone(zone!), each),
                }
            : start is { } from && (end ?? from + duration) is { } until
                ? new MaintenanceWindow(name, components, new Period(from, until), fields.Line)
            : null;

        void Require(bool holds, string key, string what, string fix)
        {
            if (!holds)
            {
                fields.AddError(key, what, fix);
            }
        }
    }

    /// <summary>Each time that touches a period, whole and in order.</summary>
    public IEnumerable<Period> GetOccurrences(Period period)
    {
        if (Recurrence is not var (starts, duration))
        {
            return Span.Intersect(period) is null ? [] : [Span];
        }

        var times = new List<Period>();
        var at = (period.Start - duration > Span.Start ? period.Start - duration : Span.Start).AddSeconds(-1);
        while (
            times.Count < MostOccurrences
            && starts.GetNextValidTimeAfter(at) is { } next
            && next <= period.End
            && next < Span.End
        )
        {
            times.Add(new Period(at = next, next + duration));
        }

        return times;
    }
}
