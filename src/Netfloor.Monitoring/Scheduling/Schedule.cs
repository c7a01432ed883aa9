using Quartz;

namespace Netfloor.Monitoring.Scheduling;

/// <summary>The config's <c>schedule</c> section.</summary>
internal sealed record Schedules(Schedule Poll, Schedule Discovery, Schedule Analysis);

/// <summary>When a job runs: at a fixed interval, or by a cron expression in the machine's time zone.</summary>
/// <param name="Interval">The time between two runs. For a cron expression, it is the median time.</param>
/// <param name="Cron">The cron expression, or null for a fixed interval.</param>
internal readonly record struct Schedule(TimeSpan Interval, CronExpression? Cron = null)
{
    private const int UnixCronFieldCount = 5;
    private const int CronIntervalSamples = 32;
    private static readonly TimeSpan MinInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan MaxInterval = TimeSpan.FromDays(366);

    /// <summary>Describes how the config writes a schedule, and parses it.</summary>
    public static Syntax<Schedule> CreateSyntax(TimeProvider time) =>
        new(
            "a duration from 100ms to 1y such as 30s, "
                + "or a quoted cron expression that comes round again, such as \"*/5 * * * *\"",
            text => Parse(text, time.GetUtcNow())
        );

    /// <summary>Parses five fields as Unix cron does, and six or seven as Quartz does, with seconds first.</summary>
    public static CronExpression? ParseCron(string text)
    {
        CronExpression? cron;
        var isUnix = text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length == UnixCronFieldCount;
        var isValid = isUnix
            ? CronExpression.TryParse(text, CronFormat.Unix, out cron)
            : CronExpression.TryParse(text, out cron);
        return isValid ? cron : null;
    }

    public DateTimeOffset GetNextRunAfter(DateTimeOffset at) => Cron?.GetNextValidTimeAfter(at) ?? (at + Interval);

    private static Schedule? Parse(string text, DateTimeOffset now)
    {
        if (Formats.Input.Syntax.Duration.Parse(text) is { } interval)
        {
            return interval >= MinInterval && interval <= MaxInterval ? new Schedule(interval) : null;
        }

        if (ParseCron(text) is { } cron && FindMedianInterval(cron, now) is { } median)
        {
            return new Schedule(median, cron);
        }

        return null;
    }

    // The result is null for an expression that fires once at most.
    private static TimeSpan? FindMedianInterval(CronExpression cron, DateTimeOffset now)
    {
        var intervals = new List<TimeSpan>();
        var run = cron.GetNextValidTimeAfter(now);
        while (run is { } previousRun && intervals.Count < CronIntervalSamples)
        {
            run = cron.GetNextValidTimeAfter(previousRun);
            if (run is { } nextRun)
            {
                intervals.Add(nextRun - previousRun);
            }
        }

        intervals.Sort();
        return intervals.Count > 0 ? intervals[intervals.Count / 2] : null;
    }
}
