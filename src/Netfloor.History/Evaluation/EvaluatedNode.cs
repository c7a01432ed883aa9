using Netfloor.History.Observations;
using static Netfloor.History.TimeMath;

namespace Netfloor.History.Evaluation;

/// <summary>What a device's neighbours say of it.</summary>
/// <param name="IsWitnessed">One of them still hears it.</param>
/// <param name="LinksDown">How many of its links have failed.</param>
/// <param name="Hold">For how long a neighbour can hear it after it has gone.</param>
internal readonly record struct NeighborEvidence(bool IsWitnessed, int LinksDown, TimeSpan Hold)
{
    // One dead link would explain the silence of a router that has no other.
    public bool ShowsFailure => !IsWitnessed && LinksDown >= 2;
}

/// <summary>One device's verdicts so far. Silence alone proves nothing: whether it had failed is settled by its uptime when it returns.</summary>
internal sealed record EvaluatedNode
{
    // From the start of its agent until a router answers and forwards.
    private static readonly TimeSpan TimeToBoot = TimeSpan.FromMinutes(10);

    public static EvaluatedNode NeverPolled { get; } = new();

    public OperState State { get; init; }

    public ComponentTimeline Timeline { get; init; } = new();

    /// <summary>It has counted as down at some time since its last answer.</summary>
    public bool MayHaveFailed { get; init; }

    private DateTimeOffset? SilentSince { get; init; }

    // The latest spell of its silence in which no neighbour heard it.
    private (DateTimeOffset Start, DateTimeOffset? End)? Unheard { get; init; }

    // Since when it has answered, but heard none of its neighbours or carried no transit.
    private DetectedOutage? Open { get; init; }

    /// <summary>The latest first.</summary>
    public IEnumerable<DetectedOutage> GetOutages(DateTimeOffset until)
    {
        var open = (
            Open ?? (State == OperState.Down && Unheard is var (start, _) ? Isolation(start, start) : null)
        )?.Until(Timeline.PausedAt ?? until);
        return open is null
            ? Timeline.Outages
            : Timeline.Outages.Push(open with { Outage = open.Outage with { IsOpen = true } });
    }

    /// <param name="answer">The news.</param>
    /// <param name="device">With that answer taken in.</param>
    public EvaluatedNode Answered(PollDelta answer, ObservedDevice device)
    {
        var line = Failure(answer, device.HoldTime) is { } outage ? Timeline.With(outage) : Timeline;
        var isIsolated =
            device.NeighborProtocol == NeighborProtocolState.Empty
            && !device.RoutingPeers.Values.Any(peer => peer.Value);
        var cause =
            isIsolated ? OutageCause.Isolation
            : device.IsOverloaded ? OutageCause.Overload
            : (OutageCause?)null;
        var goesOn = Open is not null && Open.Outage.Cause == cause;
        line = Open is null || goesOn ? line : line.With(Open.Until(Timeline.PausedAt ?? answer.At));
        var start = Timeline.UpSince is { } up
            ? Later(up, isIsolated ? answer.PreviousAnswerAt - device.HoldTime : answer.PreviousAnswerAt)
            : answer.At;
        return new EvaluatedNode
        {
            State = OperState.Up,
            Timeline = line.Resumed(answer.At).UpFrom(answer.At),
            Open =
                goesOn ? Open
                : cause is { } why ? DetectedOutage.Of(start, start, OutageKind.Fault, why, start)
                : null,
        };
    }

    public EvaluatedNode FellSilent(DeviceUnreachable silence) =>
        this with
        {
            State = OperState.Unknown,
            Timeline = Timeline.UpUntil(silence.LastAnswerAt).Resumed(silence.At),
            SilentSince = SilentSince ?? (Timeline.UpSince is null ? silence.At : silence.LastAnswerAt),
        };

    public EvaluatedNode WhileSilent(NeighborEvidence around, ChangeWindow news) =>
        this with
        {
            State = around.ShowsFailure ? OperState.Down : OperState.Unknown,
            MayHaveFailed = MayHaveFailed || around.ShowsFailure,
            Unheard = (around.IsWitnessed, Unheard) switch
            {
                (true, (var start, null)) => (start, news.At),
                (false, null or (_, not null)) => (Later(SilentSince!.Value, news.Since - around.Hold), null),
                _ => Unheard,
            },
        };

    public EvaluatedNode Paused(DateTimeOffset at) => this with { Timeline = Timeline.Paused(at) };

    public EvaluatedNode Interrupted(DateTimeOffset at) =>
        new()
        {
            Timeline = Timeline.UpUntil(at) with
            {
                PausedAt = null,
                Outages =
                [
                    .. GetOutages(at)
                        .Reverse()
                        .Select(found => found with { Outage = found.Outage with { IsOpen = false } }),
                ],
            },
        };

    private static DetectedOutage Isolation(DateTimeOffset start, DateTimeOffset end) =>
        DetectedOutage.Of(start, end, OutageKind.Fault, OutageCause.Isolation, start);

    // An agent that restarts while the neighbours go on hearing its device has cost no traffic.
    private DetectedOutage? Failure(PollDelta answer, TimeSpan hold)
    {
        if (answer.Restart is not { IsWholeDevice: not false } restart || SilentSince is not { } silent)
        {
            return null;
        }

        var spell =
            Unheard is var (from, to) && restart.At >= from - hold && restart.At <= (to ?? answer.At) + TimeToBoot
                ? PeriodBetween(from, to ?? answer.At)
            : restart.IsWholeDevice == true
                ? PeriodBetween(Later(silent, restart.At - hold), Earlier(answer.At, restart.At + TimeToBoot))
            : (Period?)null;

        // If it stayed unheard long after it had started, it may have been cut off all along.
        return spell is not { } period ? null
            : period.End - restart.At > TimeToBoot ? Isolation(period.Start, restart.At + TimeToBoot)
            : DetectedOutage.Of(period.Start, period.End, OutageKind.Fault, OutageCause.Restart, period.Start);
    }
}
