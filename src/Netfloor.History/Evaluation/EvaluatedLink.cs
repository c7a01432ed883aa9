using System.Collections.Immutable;
using Netfloor.History.Observations;
using Netfloor.Reliability;
using static Netfloor.History.TimeMath;

namespace Netfloor.History.Evaluation;

/// <summary>The state machine of one link, which turns its successive evaluations into uptime and outages.</summary>
/// <remarks>
/// It is immutable, so each transition returns a new value. Where the moment of a change is not known, it chooses the
/// one that gives more downtime. Each evaluation comes with a <see cref="ChangeWindow"/>: <c>At</c> is the time of the
/// poll that led to it, and <c>Since</c> is the time of the poll before, so any change happened between the two.
/// </remarks>
internal sealed record EvaluatedLink(LinkFound Definition)
{
    // The two ends of a link report slightly different times for one event.
    private static readonly TimeSpan MaxSkewBetweenEnds = TimeSpan.FromSeconds(5);

    // A port that is enabled again takes a while to come up and to discover its neighbour.
    private static readonly TimeSpan PortStartupTime = TimeSpan.FromSeconds(90);

    public LinkEvaluation Evaluation { get; init; }

    public ComponentTimeline Timeline { get; init; } = new();

    /// <summary>When the link was found, or found again after its retirement.</summary>
    public DateTimeOffset AddedAt { get; init; } = Definition.At;

    /// <summary>Since when the link has been down or unknown. It is null if the link was up when last polled.</summary>
    public DateTimeOffset? NotUpSince { get; init; } = Definition.At;

    /// <summary>
    /// For a link that is down or unknown, the last time at which it is known to have been up, or else when it was
    /// found. A link that is up has no such time, and the value is null.
    /// </summary>
    public DateTimeOffset? LastUpAt { get; init; } = Definition.At;

    /// <summary>Whether the link has ever been found again after a retirement.</summary>
    public bool HasReturned { get; init; }

    /// <summary>The routing protocols that the link has had, and that did not work when it was last up.</summary>
    /// <remarks>All its other protocols work while it is up. The set changes only while it is up.</remarks>
    public ImmutableHashSet<RoutingProtocol> LostProtocols { get; init; } = [];

    /// <summary>The protocols that were lost while another one worked, and have not been seen to work since.</summary>
    public ImmutableHashSet<PeerProtocol> MissingProtocols { get; init; } = [];

    public LinkRetired? Retirement { get; init; }

    /// <summary>The outage whose end no poll has shown yet. It is not in the timeline.</summary>
    public DetectedOutage? OpenOutage { get; init; }

    /// <summary>When the shut port that began the open, planned outage was enabled again.</summary>
    private DateTimeOffset? PortEnabledAt { get; init; }

    /// <summary>The limit for backdating a new outage, which is usually the end of the previous one.</summary>
    private DateTimeOffset EarliestOutageStart { get; init; } = Definition.At;

    /// <summary>Returns all outages, the latest first. An open one lasts until the given time or a pause.</summary>
    public IEnumerable<DetectedOutage> GetOutages(DateTimeOffset until)
    {
        if (OpenOutage is null)
        {
            return Timeline.Outages;
        }

        var end = Later(Timeline.PausedAt ?? until, OpenOutage.DetectedAt);
        return CloseOutage(end, markAsOpen: true).Timeline.Outages;
    }

    /// <summary>Applies a new evaluation. Polling must not be paused for any of the link's ends.</summary>
    public EvaluatedLink ApplyEvaluation(LinkEvaluation evaluation, ChangeWindow window)
    {
        if (evaluation.State == OperState.Up)
        {
            return OnUp(evaluation, window) with
            {
                Evaluation = evaluation,
                NotUpSince = null,
                LastUpAt = null,
                LostProtocols = LostProtocolFinder.FindLost(Definition, MissingProtocols),
            };
        }

        var next = evaluation.State == OperState.Unknown ? OnUnknown(evaluation, window) : OnDown(evaluation, window);
        var leftUpStateAt = evaluation.Cause == OutageCause.Port ? evaluation.ChangedAt : window.Since;
        return next with
        {
            Evaluation = evaluation,
            NotUpSince = GetNotUpSince(next.OpenOutage, window),
            LastUpAt = LastUpAt ?? Timeline.PausedAt ?? leftUpStateAt,
        };
    }

    /// <summary>Records a flap: a port was up at two polls, but its timestamp shows a change between them.</summary>
    /// <param name="earliestStart">The earliest time at which the port can have gone down.</param>
    /// <param name="cameUpAt">When the port last came up.</param>
    /// <param name="detectedAt">The time of the second poll.</param>
    public EvaluatedLink AddFlap(DateTimeOffset earliestStart, DateTimeOffset cameUpAt, DateTimeOffset detectedAt)
    {
        var isAlreadyRecorded =
            !Timeline.Outages.IsEmpty
            && EarliestOutageStart >= earliestStart
            && cameUpAt - EarliestOutageStart <= MaxSkewBetweenEnds;
        if (
            OpenOutage is not null
            || Timeline.PausedAt is not null
            || isAlreadyRecorded
            || cameUpAt <= EarliestOutageStart
        )
        {
            return this;
        }

        var start = Later(earliestStart, EarliestOutageStart);
        var flap = DetectedOutage.Create(start, cameUpAt, OutageKind.Flap, OutageCause.Port, detectedAt);
        return this with { Timeline = Timeline.AddOutage(flap), EarliestOutageStart = cameUpAt };
    }

    /// <summary>
    /// Records a pause in polling. An open outage stays open, but the time until the next evaluation is neither uptime
    /// nor downtime.
    /// </summary>
    public EvaluatedLink Pause(DateTimeOffset at)
    {
        // One end may have shown a whole outage after the other end was last polled. That outage stays observed, so
        // the pause starts at its end.
        var hasLaterOutage =
            OpenOutage is null && EarliestOutageStart > at && Timeline.LatestOutage?.Period.End == EarliestOutageStart;
        if (hasLaterOutage)
        {
            return this with { Timeline = Timeline.TruncateUptime(at).Pause(EarliestOutageStart) };
        }

        return this with
        {
            Timeline = Timeline.Pause(Later(at, OpenOutage?.DetectedAt ?? at)),
        };
    }

    /// <summary>Ends all records where the link was last seen, because no record may span a clock step.</summary>
    public EvaluatedLink EndRecords(DateTimeOffset at)
    {
        var paused = Pause(at);
        var closed = paused.CloseOutage(paused.Timeline.PausedAt!.Value);
        return closed with
        {
            Timeline = closed.Timeline with { PausedAt = null },

            // This prevents any backdating until the next evaluation lowers the limit to its own time.
            EarliestOutageStart = DateTimeOffset.MaxValue,
            NotUpSince = null,
            LastUpAt = null,
            AddedAt = default,
        };
    }

    public EvaluatedLink Retire(LinkRetired retirement)
    {
        var stopped = retirement.MayReturn ? Pause(retirement.At) : EndRecords(retirement.At);
        return stopped with { Retirement = retirement, Evaluation = default };
    }

    /// <summary>
    /// Takes a new definition of the link, and ends any retirement. If the link was retired because it had stopped
    /// working, and not because it was removed, its outage is still open. That outage ends here, so the whole
    /// retirement counts as downtime.
    /// </summary>
    public EvaluatedLink OnFoundAgain(LinkFound definition)
    {
        if (Retirement is null)
        {
            return this with { Definition = definition };
        }

        var closed = CloseOutage(definition.At);
        return closed with
        {
            Definition = definition,
            Timeline = closed.Timeline with { PausedAt = null },
            Retirement = null,
            HasReturned = true,
            AddedAt = definition.At,
            NotUpSince = definition.At,
            LastUpAt = definition.At,
            EarliestOutageStart = definition.At,
        };
    }

    public EvaluatedLink CloseOutageIfRetired() =>
        Retirement is null ? this : CloseOutage(Timeline.PausedAt ?? Retirement.At);

    private DateTimeOffset GetNotUpSince(DetectedOutage? openOutage, ChangeWindow window)
    {
        if (openOutage is not null)
        {
            return Earlier(openOutage.Period.Start, NotUpSince ?? window.At);
        }

        return NotUpSince ?? (Timeline.PausedAt is null ? window.Since : window.At);
    }

    private EvaluatedLink OnUp(LinkEvaluation evaluation, ChangeWindow window)
    {
        var outageEnd = Timeline.PausedAt ?? GetRecoveryTime(evaluation, window);
        var wasSeenDownUntilRecovery = OpenOutage is not null && Evaluation.IsDown && Timeline.PausedAt is null;
        var uptimeStart = wasSeenDownUntilRecovery ? outageEnd : window.At;
        var closed = CloseOutage(outageEnd);
        return closed with
        {
            Timeline = closed.Timeline.Resume(window.At).StartUptime(uptimeStart),
            EarliestOutageStart = Earlier(closed.EarliestOutageStart, window.At),
        };
    }

    private EvaluatedLink OnUnknown(LinkEvaluation evaluation, ChangeWindow window)
    {
        var next = (evaluation.UnknownReason, OpenOutage?.Outage.Cause) switch
        {
            // The far end was polled first and lost its neighbour only because LLDP was turned off. That is no outage.
            (UnknownStateReason.NeighborProtocolOff, OutageCause.Neighbor)
                when OpenOutage!.DetectedAt >= window.Since => this with
            {
                OpenOutage = null,
            },

            // In these cases, the symptom that opened the outage is gone.
            (UnknownStateReason.NeighborProtocolOff, not OutageCause.Neighbor) => CloseOutage(
                Timeline.PausedAt ?? window.At
            ),
            (UnknownStateReason.HeardFromOneEnd or UnknownStateReason.NoEquivalentProtocol, _) => CloseOutage(
                Timeline.PausedAt ?? GetRecoveryTime(evaluation, window)
            ),

            // A link that was last seen down is assumed to stay down until something shows otherwise.
            _ => this,
        };
        return next with
        {
            Timeline = next.Timeline.EndUptime(window.Since).Resume(window.At),
            EarliestOutageStart = Earlier(next.EarliestOutageStart, window.At),
        };
    }

    private EvaluatedLink OnDown(LinkEvaluation evaluation, ChangeWindow window) =>
        OpenOutage is null ? StartOutage(evaluation, window) : ContinueOutage(OpenOutage, evaluation, window);

    private EvaluatedLink StartOutage(LinkEvaluation evaluation, ChangeWindow window)
    {
        // An outage is not backdated into a pause, since that time was not observed.
        var mayHaveFailedDuringPause =
            Timeline.PausedAt is { } pausedAt
            && (evaluation.Cause == OutageCause.Port || evaluation.ChangedAt > pausedAt);
        var failedAt = mayHaveFailedDuringPause ? window.At : evaluation.ChangedAt;
        var start = Earlier(Later(failedAt, EarliestOutageStart), window.At);
        var kind = evaluation.State == OperState.Shut ? OutageKind.Planned : OutageKind.Fault;
        var outage = DetectedOutage.Create(start, window.At, kind, evaluation.Cause, window.At);
        var timeline = Timeline.Resume(window.At);

        // After a flap, the ends take a while to rediscover each other. That time extends the flap.
        if (
            timeline.LatestOutage is { Outage.Kind: OutageKind.Flap } flap
            && flap.Period.End == start
            && evaluation.Cause is OutageCause.Neighbor or OutageCause.Routing
        )
        {
            timeline = timeline with { Outages = timeline.Outages.Pop() };
            outage = flap;
        }

        return this with
        {
            Timeline = timeline.EndUptime(start),
            OpenOutage = outage,
            PortEnabledAt = null,
        };
    }

    private EvaluatedLink ContinueOutage(DetectedOutage outage, LinkEvaluation evaluation, ChangeWindow window)
    {
        // A shut port looks like a fault from the far end, which may have been polled first. Shutting a port that had
        // failed earlier does not make its outage planned.
        var isShut = evaluation.State == OperState.Shut;
        var wasJustDetected = outage.DetectedAt >= window.Since && outage.DetectedAt + PortStartupTime >= window.At;
        if (isShut && wasJustDetected)
        {
            outage = outage.WithKind(OutageKind.Planned);
        }

        var isEnabledAgain = !isShut && outage.Outage.Kind == OutageKind.Planned;
        return this with
        {
            Timeline = Timeline.Resume(window.At),
            OpenOutage = outage,
            PortEnabledAt = isEnabledAgain ? PortEnabledAt ?? window.Since : null,
        };
    }

    // ChangedAt is when the link's ports, neighbours or peers last came up. If that was before the outage was detected,
    // something else ended the outage, such as a change at a third device, and only the poll's time is known.
    private DateTimeOffset GetRecoveryTime(LinkEvaluation evaluation, ChangeWindow window) =>
        evaluation.ChangedAt >= OpenOutage?.DetectedAt ? Earlier(evaluation.ChangedAt, window.At) : window.At;

    /// <summary>Moves the open outage, if there is one, into the timeline.</summary>
    private EvaluatedLink CloseOutage(DateTimeOffset end, bool markAsOpen = false)
    {
        if (OpenOutage is null)
        {
            return this;
        }

        var timeline = Timeline;
        var outage = OpenOutage.WithEnd(end);

        // A link that stays down after its port is enabled has failed, so the planned outage ends and a fault follows.
        if (PortEnabledAt is { } enabledAt && end - enabledAt > PortStartupTime)
        {
            timeline = timeline.AddOutage(OpenOutage.WithEnd(enabledAt));
            outage = DetectedOutage.Create(enabledAt, end, OutageKind.Fault, OpenOutage.Outage.Cause, enabledAt);
        }

        return this with
        {
            Timeline = timeline.AddOutage(outage.WithIsOpen(markAsOpen)),
            OpenOutage = null,
            PortEnabledAt = null,
            EarliestOutageStart = outage.Period.End,
        };
    }
}
