using System.Collections.Immutable;

namespace Netfloor.History.Evaluation;

/// <summary>An immutable record of when one component was seen up, was down, and was not polled.</summary>
/// <remarks>
/// Each stack has its latest entry on top. An outage takes precedence over uptime, so an outage that is detected late
/// can reach back into time that was recorded as up.
/// </remarks>
internal sealed record ComponentTimeline
{
    /// <summary>The start of the current uptime, or null if the component is not known to be up.</summary>
    public DateTimeOffset? UpSince { get; init; }

    /// <summary>The start of the current pause in polling, or null if there is none.</summary>
    public DateTimeOffset? PausedAt { get; init; }

    public ImmutableStack<DetectedOutage> Outages { get; init; } = [];

    public DetectedOutage? LatestOutage => Outages.IsEmpty ? null : Outages.Peek();

    private ImmutableStack<Period> PastUptime { get; init; } = [];

    private ImmutableStack<Period> PastPauses { get; init; } = [];

    /// <summary>Starts a period of uptime, unless one is running.</summary>
    public ComponentTimeline StartUptime(DateTimeOffset at) => UpSince is null ? this with { UpSince = at } : this;

    /// <summary>Ends the running period of uptime, if there is one.</summary>
    public ComponentTimeline EndUptime(DateTimeOffset at)
    {
        if (UpSince is not { } since)
        {
            return this;
        }

        return this with
        {
            UpSince = null,
            PastUptime = PastUptime.Push(TimeMath.PeriodBetween(since, at)),
        };
    }

    /// <summary>
    /// Ends the latest period of uptime at a given time, even if it has already been ended later. A device that has
    /// stopped answering cannot confirm any uptime after its last answer.
    /// </summary>
    public ComponentTimeline TruncateUptime(DateTimeOffset at)
    {
        if (UpSince is null && !PastUptime.IsEmpty && PastUptime.Peek().End > at)
        {
            var earlierUptime = PastUptime.Pop(out var latest);
            return this with { PastUptime = earlierUptime.Push(TimeMath.PeriodBetween(latest.Start, at)) };
        }

        return EndUptime(at);
    }

    public ComponentTimeline Pause(DateTimeOffset at) => EndUptime(at) with { PausedAt = PausedAt ?? at };

    public ComponentTimeline Resume(DateTimeOffset at)
    {
        if (PausedAt is not { } since)
        {
            return this;
        }

        return this with
        {
            PausedAt = null,
            PastPauses = PastPauses.Push(TimeMath.PeriodBetween(since, at)),
        };
    }

    public ComponentTimeline AddOutage(DetectedOutage outage) => this with { Outages = Outages.Push(outage) };

    /// <summary>Returns the periods in which the component's state was known.</summary>
    /// <param name="ownOutages">The outages that are attributed to this component.</param>
    /// <param name="maskedPeriods">The times when another component's failure hid this component's own state.</param>
    /// <param name="until">The time up to which every device has been polled.</param>
    public List<Period> GetObservedPeriods(
        IEnumerable<Outage> ownOutages,
        IEnumerable<Period> maskedPeriods,
        DateTimeOffset until
    )
    {
        var uptime = UpSince is { } since ? PastUptime.Push(TimeMath.PeriodBetween(since, until)) : PastUptime;
        var masked = Periods.Union(maskedPeriods);
        var unmaskedUptime = uptime.Where(period => period.Seconds > 0).SelectMany(period => period.Without(masked));
        var downtime = Periods.Union(ownOutages.Select(outage => outage.Period));
        var known = Periods.Union(unmaskedUptime.Concat(downtime));
        if (PastPauses.IsEmpty)
        {
            return known;
        }

        // The poll that ends a pause observes an ongoing outage for an instant, even if the next pause starts at once.
        var instantsSeenDown = PastPauses.SelectMany(pause => downtime.Within(new Period(pause.End, pause.End)));
        var pauses = Periods.Union(PastPauses.Where(pause => pause.Seconds > 0));
        return Periods.Union(known.SelectMany(period => period.Without(pauses)).Concat(instantsSeenDown));
    }
}
