using System.Collections.Immutable;

namespace Netfloor.History.Judging;

/// <summary>An outage, and when a poll first showed it.</summary>
internal sealed record FoundOutage(Outage Outage, DateTimeOffset FoundAt)
{
    public Period Period => Outage.Period;

    public static FoundOutage Of(
        DateTimeOffset start,
        DateTimeOffset end,
        OutageKind kind,
        OutageCause cause,
        DateTimeOffset foundAt
    ) => new(new Outage(Instants.Between(start, end), kind) { Cause = cause }, foundAt);

    public FoundOutage Until(DateTimeOffset end) =>
        this with
        {
            Outage = Outage with { Period = Instants.Between(Period.Start, end) },
        };
}

/// <summary>When one component was seen up, was down, and was not looked at. The latest comes first in each. Immutable.</summary>
/// <remarks>An outage outweighs uptime, so one that is found late can reach back into time that had looked clean.</remarks>
internal sealed record Timeline
{
    public DateTimeOffset? UpSince { get; init; }

    public DateTimeOffset? PausedAt { get; init; }

    public ImmutableStack<Period> Up { get; init; } = [];

    public ImmutableStack<Period> Pauses { get; init; } = [];

    public ImmutableStack<FoundOutage> Outages { get; init; } = [];

    public Timeline UpFrom(DateTimeOffset at) => UpSince is null ? this with { UpSince = at } : this;

    public Timeline UpUntil(DateTimeOffset at) =>
        UpSince is { } since ? this with { UpSince = null, Up = Up.Push(Instants.Between(since, at)) } : this;

    /// <summary>Takes back any uptime after this, for which a device that has fallen silent cannot vouch.</summary>
    public Timeline NotUpAfter(DateTimeOffset at) =>
        UpSince is null && !Up.IsEmpty && Up.Peek().End > at
            ? this with
            {
                Up = Up.Pop(out var last).Push(Instants.Between(last.Start, at)),
            }
            : UpUntil(at);

    public Timeline Paused(DateTimeOffset at) => UpUntil(at) with { PausedAt = PausedAt ?? at };

    public Timeline Resumed(DateTimeOffset at) =>
        PausedAt is { } since ? this with { PausedAt = null, Pauses = Pauses.Push(Instants.Between(since, at)) } : this;

    public Timeline With(FoundOutage outage) => this with { Outages = Outages.Push(outage) };

    /// <summary>When its state was known.</summary>
    /// <param name="outages">Those that are its own.</param>
    /// <param name="others">Times when it was down for another component's fault, and so showed nothing of its own.</param>
    /// <param name="until">The time up to which every device has been polled.</param>
    public List<Period> Observed(IEnumerable<Outage> outages, IEnumerable<Period> others, DateTimeOffset until)
    {
        var up = UpSince is { } since ? Up.Push(Instants.Between(since, until)) : Up;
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
