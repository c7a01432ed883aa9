using System.Collections.Immutable;
using Netfloor.History.Observations;
using static Netfloor.History.TimeMath;

namespace Netfloor.History.Evaluation;

/// <summary>The immutable state machine of one routing condition, which turns its reports into a history.</summary>
/// <remarks>As for a link, an outage stays open through a pause in polling, and the pause is not downtime.</remarks>
internal sealed record EvaluatedCondition
{
    public static EvaluatedCondition NeverReported { get; } = new();

    public ConditionState State { get; private init; } = ConditionState.Removed;

    /// <summary>Whether the condition has ever been reported as up, even before a pause or its removal.</summary>
    public bool HasBeenUp { get; private init; }

    /// <summary>The outage whose end has not been reported yet. It is not in the timeline.</summary>
    public DetectedOutage? OpenOutage { get; private init; }

    /// <summary>Whether the condition is unknown, or was not up when polling paused.</summary>
    public bool IsInDoubt => DoubtfulSince is not null;

    /// <summary>Since when the condition has been seen up without a break, or null if it is not up.</summary>
    public DateTimeOffset? UpSince => Timeline.UpSince;

    private ComponentTimeline Timeline { get; init; } = new();

    /// <summary>The start of the current time in doubt, or null if there is none.</summary>
    private DateTimeOffset? DoubtfulSince { get; init; }

    private ImmutableStack<Period> PastDoubts { get; init; } = [];

    /// <summary>The limit for backdating a change, which is the end of the previous outage or pause.</summary>
    private DateTimeOffset EarliestChange { get; init; }

    public EvaluatedCondition Apply(ConditionChanged change)
    {
        if (change.State == State)
        {
            return this;
        }

        // A change is not backdated into a pause, since that time was not observed.
        var earliest = State == ConditionState.Paused ? change.At : Earlier(EarliestChange, change.At);
        var since = Later(earliest, Earlier(change.Since, change.At));
        var next = EndDoubt(since) with { EarliestChange = earliest };
        if (change.State != ConditionState.Down)
        {
            next = next.CloseOutage(Timeline.PausedAt ?? since);
        }

        var timeline = next.Timeline.Resume(change.At);
        var isUp = change.State == ConditionState.Up;
        return next with
        {
            State = change.State,
            HasBeenUp = HasBeenUp || isUp,
            Timeline = isUp ? timeline.StartUptime(since) : timeline.EndUptime(since),
            OpenOutage = change.State == ConditionState.Down ? OpenOutage ?? CreateOutage(since, change.At) : null,
            DoubtfulSince = change.State == ConditionState.Unknown ? since : null,
        };
    }

    /// <summary>Records a pause in polling. A condition that was not up is in doubt until its next report.</summary>
    public EvaluatedCondition Pause(DateTimeOffset at)
    {
        if (State is ConditionState.Removed or ConditionState.Paused)
        {
            return this;
        }

        var pausedAt = Later(at, OpenOutage?.DetectedAt ?? at);
        return this with
        {
            State = ConditionState.Paused,
            Timeline = Timeline.Pause(pausedAt),
            DoubtfulSince = State == ConditionState.Down ? pausedAt : DoubtfulSince,
        };
    }

    /// <summary>Ends all records where the condition was last seen, because no record may span a clock step.</summary>
    public EvaluatedCondition EndRecords(DateTimeOffset at)
    {
        var paused = Pause(at);
        var end = paused.Timeline.PausedAt ?? at;
        var closed = paused.CloseOutage(end).EndDoubt(end);
        return closed with { Timeline = closed.Timeline with { PausedAt = null }, EarliestChange = default };
    }

    /// <param name="until">The time up to which every device has been polled.</param>
    public ConditionHistory BuildHistory(DateTimeOffset until)
    {
        var outages = Timeline.Outages.Reverse().Select(outage => outage.Outage).ToList();
        if (OpenOutage is not null)
        {
            var end = Later(Timeline.PausedAt ?? until, OpenOutage.DetectedAt);
            outages.Add(OpenOutage.WithEnd(end).WithIsOpen(true).Outage);
        }

        // The outages are out of order if the clock was set back between them.
        outages.Sort((first, second) => first.Period.Start.CompareTo(second.Period.Start));
        var observed = Timeline.GetObservedPeriods(outages, maskedPeriods: [], until);
        var doubts = Periods.Union(EndDoubt(until).PastDoubts.Where(period => period.Seconds > 0));
        return new ConditionHistory(new ComponentHistory(observed, outages), doubts);
    }

    private static DetectedOutage CreateOutage(DateTimeOffset start, DateTimeOffset detectedAt) =>
        DetectedOutage.Create(start, detectedAt, OutageKind.Fault, OutageCause.Routing, detectedAt);

    private EvaluatedCondition EndDoubt(DateTimeOffset at) =>
        DoubtfulSince is { } since
            ? this with
            {
                DoubtfulSince = null,
                PastDoubts = PastDoubts.Push(PeriodBetween(since, at)),
            }
            : this;

    private EvaluatedCondition CloseOutage(DateTimeOffset end)
    {
        if (OpenOutage?.WithEnd(end) is not { } outage)
        {
            return this;
        }

        return this with
        {
            Timeline = Timeline.AddOutage(outage),
            OpenOutage = null,
            EarliestChange = Later(EarliestChange, outage.Period.End),
        };
    }
}
