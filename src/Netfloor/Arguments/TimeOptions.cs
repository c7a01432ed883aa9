using System.CommandLine;

namespace Netfloor.Arguments;

/// <summary>
/// Declares and reads --since and --until, and the options that give the time zone and date order of ambiguous times.
/// </summary>
/// <param name="sinceDescription">The help text of --since.</param>
/// <param name="untilDescription">The help text of --until.</param>
internal sealed class TimeOptions(string sinceDescription, string untilDescription)
{
    private readonly Option<string> _since = new("--since") { Description = sinceDescription, HelpName = "TIME" };
    private readonly Option<string> _until = new("--until") { Description = untilDescription, HelpName = "TIME" };
    private readonly Option<string> _timeZone = new("--timezone")
    {
        Description = "For times that name no zone: UTC, Europe/Paris, +02:00 or local.",
        HelpName = "ZONE",
    };
    private readonly Option<DateOrder?> _dateOrder = CommonOptions.CreateParsed(
        "--date-order",
        "dmy|mdy",
        Syntax.OneOf(("dmy", DateOrder.DayFirst), ("mdy", DateOrder.MonthFirst)),
        "For dates such as 01/02/2026."
    );

    public Option[] All => [_since, _until, _timeZone, _dateOrder];

    public TimeSettings ReadSettings(ParseResult parseResult)
    {
        var zone = TimeReader.ReadZone(_timeZone.Name, parseResult.GetValue(_timeZone));
        return new TimeSettings(zone, parseResult.GetValue(_dateOrder));
    }

    /// <summary>Reads the two ends of the period. An end is null if its option is left out.</summary>
    /// <param name="parseResult">The command line.</param>
    /// <param name="now">The moment that relative times, such as "15d", count back from.</param>
    public (DateTimeOffset? Since, DateTimeOffset? Until) ReadPeriod(ParseResult parseResult, DateTimeOffset now)
    {
        var since = ReadTime(parseResult, _since, now);
        var until = ReadTime(parseResult, _until, now);
        if (since >= until)
        {
            throw new InputException(_since.Name, "it must be before --until", "Check the two times");
        }

        return (since, until);
    }

    private DateTimeOffset? ReadTime(ParseResult parseResult, Option<string> option, DateTimeOffset now) =>
        TimeReader.CreateSyntax(ReadSettings(parseResult), now).Read(option.Name, parseResult.GetValue(option));
}
