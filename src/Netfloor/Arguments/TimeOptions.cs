using System.CommandLine;

namespace Netfloor.Arguments;

/// <summary>The options that give a period, and that settle what times leave open.</summary>
internal sealed class TimeOptions(string since, string until)
{
    private readonly Option<string> _since = new("--since") { Description = since, HelpName = "TIME" };
    private readonly Option<string> _until = new("--until") { Description = until, HelpName = "TIME" };
    private readonly Option<string> _zone = new("--timezone")
    {
        Description = "For times that name no zone: UTC, Europe/Paris, +02:00 or local.",
        HelpName = "ZONE",
    };
    private readonly Option<DateOrder?> _order = CommonOptions.Parsed(
        "--date-order",
        "dmy|mdy",
        Syntax.OneOf(("dmy", DateOrder.DayFirst), ("mdy", DateOrder.MonthFirst)),
        "For dates such as 01/02/2026."
    );

    public Option[] All => [_since, _until, _zone, _order];

    public TimeSettings ReadSettings(ParseResult given) =>
        new(TimeReader.ReadZone(_zone.Name, given.GetValue(_zone)), given.GetValue(_order));

    public (DateTimeOffset? Since, DateTimeOffset? Until) ReadPeriod(ParseResult given, DateTimeOffset now)
    {
        var (start, end) = (Time(_since), Time(_until));
        return start >= end
            ? throw new InputException(_since.Name, "it must be before --until", "Check the two times")
            : (start, end);

        DateTimeOffset? Time(Option<string> option) =>
            TimeReader.CreateSyntax(ReadSettings(given), now).Read(option.Name, given.GetValue(option));
    }
}
