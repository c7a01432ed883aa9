using System.Collections.Immutable;

namespace Netfloor.History.Evaluation;

/// <summary>An outage, and when a poll first showed it.</summary>
internal sealed record DetectedOutage(Outage Outage, DateTimeOffset DetectedAt)
{
    public Period Period => Outage.Period;

    public static DetectedOutage Of(
        DateTimeOffset start,
        DateTimeOffset end,
        OutageKind kind,
        OutageCause cause,
        DateTimeOffset foundAt
    ) => new(new Outage(TimeMath.PeriodBetween(start, end), kind) { Cause = cause }, foundAt);

    public DetectedOutage Until(DateTimeOffset end) =>
        this with
        {
            Outage = Outage with { Period = TimeMath.PeriodBetween(Period.Start, end) },
        };
}

/// <summary>When one component was seen up, was down, and was not looked at. The latest comes first in each. Immutable.</summary>
/// <remarks>An outage outweighs uptime, so one that is found late can reach back into time that had looked clean.</remarks>
internal sealed record ComponentTimeline
{
    public DateTimeOffset? UpSince { get; init; }

    public DateTimeOffset? PausedAt { get; init; }

    public ImmutableStack<Period> Up { get; init; } = [];

    public ImmutableStack<Period> Pauses { get; init; } = [];

    public ImmutableStack<DetectedOutage> Outages { get; init; } = [];

    public ComponentTimeline UpFrom(DateTimeOffset at) => UpSince is null ? this with { UpSince = at } : this;

    public ComponentTimeline UpUntil(DateTimeOffset at) =>
        UpSince is { } since ? this with { UpSince = null, Up = Up.Push(TimeMath.PeriodBetween(since, at)) } : this;

    /// <summary>Takes back any uptime after this, for which a device that has fallen silent cannot vouch.</summary>
    public ComponentTimeline NotUpAfter(DateTimeOffset at) =>
        UpSince is null && !Up.IsEmpty && Up.Peek().End > at
            ? this with
            {
                Up = Up.Pop(out var last).Push(TimeMath.PeriodBetween(last.Start, at)),
            }
            : UpUntil(at);

    public ComponentTimeline Paused(DateTimeOffset at) => UpUntil(at) with { PausedAt = PausedAt ?? at };

    public ComponentTimeline Resumed(DateTimeOffset at) =>
        PausedAt is { } since
            ? this with
            {
                PausedAt = null,
                Pauses = Pauses.Push(TimeMath.PeriodBetween(since, at)),
            }
            : this;

    public ComponentTimeline With(DetectedOutage outage) => this with { Outages = Outages.Push(outage) };

    /// <summary>When its state was known.</summary>
    /// <param name="outages">Those that are its own.</param>
    /// <param name="others">Times when it was down for another component's fault, and so showed nothing of its own.</param>
    /// <param name="until">The time up to which every device has been polled.</param>
    public List<Period> Observed(IEnumerable<Outage> outages, IEnumerable<Period> others, DateTimeOffset until)
    {
        var up = UpSince is { } since ? Up.Push(TimeMath.PeriodBetween(since, until)) : Up;
        var (blind, hidden) = (Periods.Union(Pauses.Where(pause => pause.Seconds > 0)), Periods.Union(others));
        var down = Periods.Union(outages.Select(outage => outage.Period));
        var known = Periods.Union(
            up.Where(period => period.Seconds > 0).SelectMany(period => period.Without(hidden)).Concat(down)
        );

        // The poll that ends a pause has seen it down, even if the next pause starts at once.
        var glimpses = Pauses.SelectMany(pause => down.Within(new Period(pause.End, pause.End)));
        return Pauses.IsEmpty
            ? known
            : Periods.Union(known.SelectMany(period => period.Without(blind)).Concat(glimpses));
    }
}
