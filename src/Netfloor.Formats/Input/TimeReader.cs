using System.Globalization;
using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>What a file's times leave open, as the user has settled it.</summary>
/// <param name="Zone">For times that name none.</param>
/// <param name="Order">For dates such as 01/02/2026.</param>
/// <param name="RequiresZone">Set where the times are stored beside polled ones, which a wrong zone would not meet. Otherwise UTC is taken, with a
/// warning.</param>
internal sealed record TimeSettings(TimeZoneInfo? Zone = null, DateOrder? Order = null, bool RequiresZone = false);

/// <summary>Reads the times of one file. What is ambiguous is settled by an option or by the file's other times, and never by a guess.</summary>
/// <param name="settings">The options.</param>
/// <param name="allTimes">Every time in the file. Looked at only if a date's order is open.</param>
/// <param name="problems">Where errors go.</param>
internal sealed partial class TimeReader(TimeSettings settings, IEnumerable<string> allTimes, ProblemCollector problems)
{
    private readonly Lazy<DateOrder?> _order = new(() => settings.Order ?? OrderShownBy(allTimes));
    private readonly HashSet<string> _said = [];

    /// <summary>A name such as Europe/Paris, an offset, UTC or "local".</summary>
    public static TimeZoneInfo? FindZone(string name) =>
        name.Equals("local", StringComparison.OrdinalIgnoreCase) ? TimeZoneInfo.Local
        : OffsetOf(name) is { } offset ? TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name)
        : !name.Contains("..", StringComparison.Ordinal) && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone)
            ? zone
        : null;

    /// <summary>Null for a name that was not given.</summary>
    /// <exception cref="InputException">It was given, and is no zone.</exception>
    public static TimeZoneInfo? ReadZone(string source, string? name) =>
        name is null
            ? null
            : FindZone(name)
                ?? throw new InputException(
                    source,
                    $"{Spelling.Quote(name)} is not a time zone that this machine knows",
                    "Write one such as UTC, Europe/Paris or +02:00"
                );

    /// <summary>For a single time, in an option or the config. Null unless it is beyond doubt.</summary>
    public static DateTimeOffset? ParseSingle(string text, TimeSettings settings, bool isEnd = false) =>
        new TimeReader(settings, [text], new ProblemCollector("")).Read(text.Trim(), 0, isEnd);

    /// <summary>For an option or a query.</summary>
    public static Syntax<DateTimeOffset> CreateSyntax(TimeSettings settings, DateTimeOffset now) =>
        new(
            "a date that is not ambiguous, a time such as 2026-03-01T14:30:00Z, 'now', or a duration such as 30d for that long ago",
            text =>
                text.Trim() == "now" ? now
                : Formats.Input.Syntax.Duration.Parse(text) is { } ago ? History.Period.Before(now, ago).Start
                : ParseSingle(text, settings)
        );

    /// <summary>Null after an error. In the hour that the clocks repeat, a start is the earlier time and an end the later.</summary>
    public DateTimeOffset? Read(string text, int line, bool isEnd = false)
    {
        if (DateTimeParts.Parse(text) is not { } spelt)
        {
            return Refuse(
                line,
                text.Length == 0 ? "a time is missing" : $"{Spelling.Quote(text)} is not a date and time",
                "Write it as 2026-03-01T14:30:00Z"
            );
        }

        if (spelt.IsOrderAmbiguous && spelt.First != spelt.Second && _order.Value is null)
        {
            return _said.Add("order")
                ? Refuse(
                    line,
                    $"{Spelling.Quote(text)} may have the day or the month first, and the file's other dates do not settle it",
                    "Pass --date-order dmy or --date-order mdy"
                )
                : null;
        }

        if (spelt.ToLocalDateTime(spelt.IsOrderAmbiguous && _order.Value == DateOrder.DayFirst) is not { } local)
        {
            return Refuse(
                line,
                $"{Spelling.Quote(text)} is no date between 1971 and 2200",
                spelt.IsOrderAmbiguous ? "Check it, and --date-order" : "Check it"
            );
        }

        var time = OffsetOf(spelt.Zone) is { } offset
            ? new DateTimeOffset(local, offset)
            : InZone(local, spelt.Zone, text, line, isEnd);
        return time is { } known ? DateTimeOffset.FromUnixTimeMilliseconds(known.ToUnixTimeMilliseconds()) : null;
    }

    private static TimeSpan? OffsetOf(string zone)
    {
        if (zone.ToUpperInvariant() is "Z" or "UTC" or "GMT" or "UT")
        {
            return TimeSpan.Zero;
        }

        var parts = Offset().Match(zone).Groups;
        int Whole(string name) => int.Parse("0" + parts[name].Value, CultureInfo.InvariantCulture);
        return parts[0].Success && new TimeSpan(Whole("hours"), Whole("minutes"), 0) is { TotalHours: <= 14 } span
            ? parts["sign"].Value == "-"
                ? -span
                : span
            : null;
    }

    private static DateOrder? OrderShownBy(IEnumerable<string> times)
    {
        var shown = times.Select(text =>
            DateTimeParts.Parse(text) switch
            {
                { IsOrderAmbiguous: true, First: > 12 } => DateOrder.DayFirst,
                { IsOrderAmbiguous: true, Second: > 12 } => DateOrder.MonthFirst,
                _ => (DateOrder?)null,
            }
        );
        return shown.OfType<DateOrder>().Distinct().ToList() is [var only] ? only : null;
    }

    private DateTimeOffset? InZone(DateTime local, string written, string text, int line, bool isEnd)
    {
        var zone = (written.Contains('/') ? FindZone(written) : null) ?? settings.Zone;
        if (zone is null)
        {
            return WithoutZone(local, written, text, line);
        }

        if (zone.IsAmbiguousTime(local) && _said.Add("twice"))
        {
            problems.AddWarning(
                line,
                $"{Spelling.Quote(text)} came twice in {zone.Id}, so the outage is taken to be as long as it can have been",
                "Write its offset, as in +01:00, to settle it"
            );
        }

        return zone.IsInvalidTime(local)
            ? Refuse(
                line,
                $"{Spelling.Quote(text)} never came in {zone.Id}, since the clocks went forward",
                "Check --timezone"
            )
            : new DateTimeOffset(
                local,
                !zone.IsAmbiguousTime(local) ? zone.GetUtcOffset(local)
                    : isEnd ? zone.GetAmbiguousTimeOffsets(local).Min()
                    : zone.GetAmbiguousTimeOffsets(local).Max()
            );
    }

    private DateTimeOffset? WithoutZone(DateTime local, string written, string text, int line)
    {
        const string Fix = "Pass --timezone, such as UTC or Europe/Paris";
        var what =
            written.Length > 0
                ? $"the time zone '{written}' means different things in different places"
                : $"{Spelling.Quote(text)} has no time zone";
        if (settings.RequiresZone || written.Length > 0)
        {
            return _said.Add("no zone") ? Refuse(line, what, Fix) : null;
        }

        if (_said.Add("taken as UTC"))
        {
            problems.AddWarning(line, what + ", so times are read as UTC", Fix);
        }

        return new DateTimeOffset(local, TimeSpan.Zero);
    }

    private DateTimeOffset? Refuse(int line, string what, string fix)
    {
        problems.AddError(line, what, fix);
        return null;
    }

    [GeneratedRegex(
        "^(utc|gmt)?(?<sign>[-+])(?<hours>[0-9]{1,2}?)(:?(?<minutes>[0-5][0-9]))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Offset();
}
