namespace Netfloor.History.Evaluation;

/// <summary>An outage together with the time of the poll that first showed it.</summary>
internal sealed record DetectedOutage(Outage Outage, DateTimeOffset DetectedAt)
{
    public Period Period => Outage.Period;

    public static DetectedOutage Create(
        DateTimeOffset start,
        DateTimeOffset end,
        OutageKind kind,
        OutageCause cause,
        DateTimeOffset detectedAt
    ) => new(new Outage(TimeMath.PeriodBetween(start, end), kind) { Cause = cause }, detectedAt);

    public DetectedOutage WithEnd(DateTimeOffset end) =>
        this with
        {
            Outage = Outage with { Period = TimeMath.PeriodBetween(Period.Start, end) },
        };

    public DetectedOutage WithKind(OutageKind kind) => this with { Outage = Outage with { Kind = kind } };

    public DetectedOutage WithIsOpen(bool isOpen) => this with { Outage = Outage with { IsOpen = isOpen } };
}
