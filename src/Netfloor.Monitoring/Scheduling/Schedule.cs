using Quartz;

namespace Netfloor.Monitoring.Scheduling;

internal sealed record Schedules(Schedule Poll, Schedule Discovery, Schedule Analysis);

/// <summary>When a job runs: at a fixed interval, or by a cron expression in the machine's time zone.</summary>
/// <param name="Interval">For a cron expression, the usual time between two runs.</param>
/// <param name="Cron">Null for a fixed interval.</param>
internal readonly record struct Schedule(TimeSpan Interval, CronExpression? Cron = null)
{
    private const int Samples = 32;

    public static Syntax<Schedule> CreateSyntax(TimeProvider time) =>
        new(
            "a duration from 100ms to 1y such as 30s, or a quoted cron expression that comes round again, such as \"*/5 * * * *\"",
            text =>
                Formats.Input.Syntax.Duration.Parse(text) is { } interval
                    ? interval.TotalSeconds >= 0.1 && interval.TotalDays <= 366
                        ? new Schedule(interval)
                        : null
                    : ParseCron(text) is { } cron
                        ? OfCron(cron, time.GetUtcNow())
                        : null
        );

    public DateTimeOffset GetNextRunAfter(DateTimeOffset at) => Cron?.GetNextValidTimeAfter(at) ?? (at + Interval);

    /// <summary>Five fields are read as in Unix, six or seven as in Quartz, with seconds first.</summary>
    public static CronExpression? ParseCron(string text)
    {
        var isUnix = text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length == 5;
        return (
            isUnix
                ? CronExpression.TryParse(text, CronFormat.Unix, out var cron)
                : CronExpression.TryParse(text, out cron)
        )
            ? cron
            : null;
    }

    private static Schedule? OfCron(CronExpression cron, DateTimeOffset now)
    {
        var gaps = new List<TimeSpan>();
        for (
            var at = cron.GetNextValidTimeAfter(now);
            at is { } last && gaps.Count < Samples && (at = cron.GetNextValidTimeAfter(last)) is { } next;

        )
        {
            gaps.Add(next - last);
        }

        return gaps.Count > 0 ? new Schedule(gaps.Order().ElementAt(gaps.Count / 2), cron) : null;
    }
}
