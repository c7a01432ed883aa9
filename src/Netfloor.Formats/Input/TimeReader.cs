using System.Globalization;
using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

/// <summary>
/// Converts the dates and times in one file to UTC. The order of day and month comes from an option or from the file's
/// other dates, and is never guessed.
/// </summary>
/// <param name="settings">The user's options.</param>
/// <param name="allTimes">Every time in the file. It is enumerated only if a date's order is ambiguous.</param>
/// <param name="problems">Receives the errors and warnings.</param>
internal sealed partial class TimeReader(TimeSettings settings, IEnumerable<string> allTimes, ProblemCollector problems)
{
    private const int MaxOffsetHours = 14;

    private readonly Lazy<DateOrder?> _dateOrder = new(() => settings.Order ?? InferDateOrder(allTimes));
    private readonly HashSet<FileWideProblem> _reportedProblems = [];

    /// <summary>The problems that would recur on many rows, and so are reported only once.</summary>
    private enum FileWideProblem
    {
        AmbiguousDateOrder,
        RepeatedHour,
        MissingZone,
        AssumedUtc,
    }

    /// <summary>
    /// Finds a zone from a name such as Europe/Paris, an offset, "UTC" or "local". Returns null if there is none.
    /// </summary>
    public static TimeZoneInfo? FindZone(string name)
    {
        if (name.Equals("local", StringComparison.OrdinalIgnoreCase))
        {
            return TimeZoneInfo.Local;
        }

        if (ParseOffset(name) is { } offset)
        {
            return TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name);
        }

        // The name becomes a path in the time zone database, and must not lead out of it.
        if (name.Contains("..", StringComparison.Ordinal))
        {
            return null;
        }

        return TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;
    }

    /// <summary>Reads an optional time zone, and returns null if there is no name.</summary>
    /// <exception cref="InputException">The name is not that of a time zone.</exception>
    public static TimeZoneInfo? ReadZone(string source, string? name)
    {
        if (name is null)
        {
            return null;
        }

        return FindZone(name)
            ?? throw new InputException(
                source,
                $"{Spelling.Quote(name)} is not a time zone that this machine knows",
                "Write one such as UTC, Europe/Paris or +02:00"
            );
    }

    /// <summary>
    /// Parses a single time from an option or the config. Returns null if it is invalid or ambiguous.
    /// </summary>
    public static DateTimeOffset? ParseSingle(string text, TimeSettings settings, bool isEnd = false)
    {
        var reader = new TimeReader(settings, [text], new ProblemCollector(""));
        return reader.Read(text.Trim(), line: 0, isEnd);
    }

    /// <summary>
    /// Creates the parser for a time in an option or a URL's query. It also accepts "now", and a duration that means
    /// that long ago.
    /// </summary>
    public static Syntax<DateTimeOffset> CreateSyntax(TimeSettings settings, DateTimeOffset now)
    {
        return new(
            "a date that is not ambiguous, a time such as 2026-03-01T14:30:00Z, 'now', "
                + "or a duration such as 30d for that long ago",
            Parse
        );

        DateTimeOffset? Parse(string text)
        {
            if (text.Trim() == "now")
            {
                return now;
            }

            return Syntax.Duration.Parse(text) is { } age ? Period.Before(now, age).Start : ParseSingle(text, settings);
        }
    }

    /// <summary>
    /// Reads a time to the millisecond, or reports an error and returns null. In the hour that repeats when daylight
    /// saving ends, a start is taken as the earlier time and an end as the later.
    /// </summary>
    public DateTimeOffset? Read(string text, int line, bool isEnd = false)
    {
        if (DateTimeParts.Parse(text) is not { } parts)
        {
            var description = text.Length == 0 ? "a time is missing" : $"{Spelling.Quote(text)} is not a date and time";
            problems.AddError(line, description, "Write it as 2026-03-01T14:30:00Z");
            return null;
        }

        if (
            ResolveDate(parts, text, line) is not { } localTime
            || ResolveOffset(localTime, parts.Zone, text, line, isEnd) is not { } offset
        )
        {
            return null;
        }

        var time = new DateTimeOffset(localTime, offset);
        return DateTimeOffset.FromUnixTimeMilliseconds(time.ToUnixTimeMilliseconds());
    }

    private static TimeSpan? ParseOffset(string zone)
    {
        if (zone.ToUpperInvariant() is "Z" or "UTC" or "GMT" or "UT")
        {
            return TimeSpan.Zero;
        }

        var match = OffsetRegex().Match(zone);
        if (!match.Success)
        {
            return null;
        }

        var hours = int.Parse(match.Groups["hours"].Value, CultureInfo.InvariantCulture);
        var minutes = int.Parse("0" + match.Groups["minutes"].Value, CultureInfo.InvariantCulture);
        var offset = new TimeSpan(hours, minutes, seconds: 0);
        if (offset.TotalHours > MaxOffsetHours)
        {
            return null;
        }

        return match.Groups["sign"].Value == "-" ? -offset : offset;
    }

    /// <summary>
    /// Infers the order from dates with a number above 12. Returns null if there is no such date, or if the dates
    /// disagree.
    /// </summary>
    private static DateOrder? InferDateOrder(IEnumerable<string> times)
    {
        var orders = times.Select(GetEvidentDateOrder).OfType<DateOrder>().Distinct().ToList();
        return orders.Count == 1 ? orders[0] : null;
    }

    private static DateOrder? GetEvidentDateOrder(string text) =>
        DateTimeParts.Parse(text) switch
        {
            { IsOrderAmbiguous: true, First: > 12 } => DateOrder.DayFirst,
            { IsOrderAmbiguous: true, Second: > 12 } => DateOrder.MonthFirst,
            _ => null,
        };

    private DateTime? ResolveDate(DateTimeParts parts, string text, int line)
    {
        if (parts.IsOrderAmbiguous && parts.First != parts.Second && _dateOrder.Value is null)
        {
            if (_reportedProblems.Add(FileWideProblem.AmbiguousDateOrder))
            {
                problems.AddError(
                    line,
                    $"{Spelling.Quote(text)} may have the day or the month first, "
                        + "and the file's other dates do not settle it",
                    "Pass --date-order dmy or --date-order mdy"
                );
            }

            return null;
        }

        var isDayFirst = parts.IsOrderAmbiguous && _dateOrder.Value == DateOrder.DayFirst;
        var localTime = parts.ToLocalDateTime(isDayFirst);
        if (localTime is null)
        {
            problems.AddError(
                line,
                $"{Spelling.Quote(text)} is no date between 1971 and 2200",
                parts.IsOrderAmbiguous ? "Check it, and --date-order" : "Check it"
            );
        }

        return localTime;
    }

    private TimeSpan? ResolveOffset(DateTime localTime, string zoneText, string text, int line, bool isEnd)
    {
        if (ParseOffset(zoneText) is { } writtenOffset)
        {
            return writtenOffset;
        }

        // Only an IANA name identifies a zone. An abbreviation such as CST stands for several.
        var writtenZone = zoneText.Contains('/') ? FindZone(zoneText) : null;
        var zone = writtenZone ?? settings.Zone;
        if (zone is null)
        {
            return ResolveOffsetWithoutZone(zoneText, text, line);
        }

        if (zone.IsInvalidTime(localTime))
        {
            problems.AddError(
                line,
                $"{Spelling.Quote(text)} never came in {zone.Id}, since the clocks went forward",
                "Check --timezone"
            );
            return null;
        }

        if (!zone.IsAmbiguousTime(localTime))
        {
            return zone.GetUtcOffset(localTime);
        }

        if (_reportedProblems.Add(FileWideProblem.RepeatedHour))
        {
            problems.AddWarning(
                line,
                $"{Spelling.Quote(text)} came twice in {zone.Id}, "
                    + "so the outage is taken to be as long as it can have been",
                "Write its offset, as in +01:00, to settle it"
            );
        }

        var offsets = zone.GetAmbiguousTimeOffsets(localTime);
        return isEnd ? offsets.Min() : offsets.Max();
    }

    private TimeSpan? ResolveOffsetWithoutZone(string zoneText, string text, int line)
    {
        const string Fix = "Pass --timezone, such as UTC or Europe/Paris";
        var description =
            zoneText.Length > 0
                ? $"the time zone '{zoneText}' means different things in different places"
                : $"{Spelling.Quote(text)} has no time zone";
        if (settings.RequiresZone || zoneText.Length > 0)
        {
            if (_reportedProblems.Add(FileWideProblem.MissingZone))
            {
                problems.AddError(line, description, Fix);
            }

            return null;
        }

        if (_reportedProblems.Add(FileWideProblem.AssumedUtc))
        {
            problems.AddWarning(line, description + ", so times are read as UTC", Fix);
        }

        return TimeSpan.Zero;
    }

    [GeneratedRegex(
        "^(utc|gmt)?(?<sign>[-+])(?<hours>[0-9]{1,2}?)(:?(?<minutes>[0-5][0-9]))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OffsetRegex();
}
