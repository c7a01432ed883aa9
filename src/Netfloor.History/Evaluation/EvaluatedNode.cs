using Netfloor.History.Observations;
using static Netfloor.History.TimeMath;

namespace Netfloor.History.Evaluation;

/// <summary>What the neighbours of an unreachable device report about it.</summary>
/// <param name="IsSeenByNeighbor">Whether a neighbour still lists the device or has an adjacency with it.</param>
/// <param name="LinksDown">How many of the device's links are down.</param>
/// <param name="HoldTime">How long a neighbour can go on listing the device after it has failed.</param>
internal readonly record struct NeighborEvidence(bool IsSeenByNeighbor, int LinksDown, TimeSpan HoldTime)
{
    // One failed link is not enough, since it would also explain why a router with no other link is unreachable.
    public bool ShowsFailure => !IsSeenByNeighbor && LinksDown >= 2;
}

/// <summary>The immutable state machine of one device, which turns polls into the node's uptime and outages.</summary>
/// <remarks>
/// A device that does not answer has not necessarily failed. It counts as down for the time being if its neighbours
/// have lost it, and its uptime settles the question when it answers again.
/// </remarks>
internal sealed record EvaluatedNode
{
    // The time from the start of a router's agent until the router answers polls and forwards traffic.
    private static readonly TimeSpan MaxBootTime = TimeSpan.FromMinutes(10);

    public static EvaluatedNode NeverPolled { get; } = new();

    public OperState State { get; init; }

    public ComponentTimeline Timeline { get; init; } = new();

    /// <summary>Whether the node has counted as down at some time since its last answer.</summary>
    public bool MayHaveFailed { get; init; }

    private DateTimeOffset? UnreachableSince { get; init; }

    /// <summary>The latest time since the device's last answer in which no neighbour saw it.</summary>
    private Absence? LatestAbsence { get; init; }

    /// <summary>The current outage of a device that answers, but has lost all neighbours or is in overload.</summary>
    private DetectedOutage? OpenOutage { get; init; }

    /// <summary>Returns all outages, the latest first. An open one lasts until the given time or a pause.</summary>
    public IEnumerable<DetectedOutage> GetOutages(DateTimeOffset until)
    {
        var open = OpenOutage;
        if (open is null && State == OperState.Down && LatestAbsence is { } absence)
        {
            open = CreateFault(absence.Start, absence.Start, OutageCause.Isolation);
        }

        if (open is null)
        {
            return Timeline.Outages;
        }

        return Timeline.Outages.Push(open.WithEnd(Timeline.PausedAt ?? until).WithIsOpen(true));
    }

    /// <summary>Applies an answered poll.</summary>
    /// <param name="poll">The changes that the poll found.</param>
    /// <param name="device">The device's state with the poll already applied.</param>
    public EvaluatedNode OnAnswer(PollDelta poll, ObservedDevice device)
    {
        var timeline = Timeline;
        if (FindRestartOutage(poll, device.HoldTime) is { } restartOutage)
        {
            timeline = timeline.AddOutage(restartOutage);
        }

        var cause = FindOutageCause(device);
        var open = OpenOutage;
        if (open is not null && open.Outage.Cause != cause)
        {
            timeline = timeline.AddOutage(open.WithEnd(Timeline.PausedAt ?? poll.At));
            open = null;
        }

        if (open is null && cause is not null)
        {
            var start = GetOutageStart(cause.Value, poll, device.HoldTime);
            open = CreateFault(start, start, cause.Value);
        }

        return new EvaluatedNode
        {
            State = OperState.Up,
            Timeline = timeline.Resume(poll.At).StartUptime(poll.At),
            OpenOutage = open,
        };
    }

    public EvaluatedNode OnUnreachable(DeviceUnreachable unreachable) =>
        this with
        {
            State = OperState.Unknown,
            Timeline = Timeline.EndUptime(unreachable.LastAnswerAt).Resume(unreachable.At),
            UnreachableSince = UnreachableSince
                ?? (Timeline.UpSince is null ? unreachable.At : unreachable.LastAnswerAt),
        };

    /// <summary>Applies what the neighbours report. The device must be unreachable.</summary>
    public EvaluatedNode OnNeighborEvidence(NeighborEvidence evidence, ChangeWindow window)
    {
        var absence = LatestAbsence;
        var wasAbsent = absence is { End: null };
        if (wasAbsent && evidence.IsSeenByNeighbor)
        {
            absence = new Absence(absence!.Value.Start, window.At);
        }
        else if (!wasAbsent && !evidence.IsSeenByNeighbor)
        {
            absence = new Absence(Later(UnreachableSince!.Value, window.Since - evidence.HoldTime), End: null);
        }

        return this with
        {
            State = evidence.ShowsFailure ? OperState.Down : OperState.Unknown,
            MayHaveFailed = MayHaveFailed || evidence.ShowsFailure,
            LatestAbsence = absence,
        };
    }

    public EvaluatedNode Pause(DateTimeOffset at) => this with { Timeline = Timeline.Pause(at) };

    /// <summary>Ends all records and forgets the current state, because no record may span a clock step.</summary>
    public EvaluatedNode EndRecords(DateTimeOffset at)
    {
        var closedOutages = GetOutages(at).Reverse().Select(outage => outage.WithIsOpen(false));
        return new EvaluatedNode
        {
            Timeline = Timeline.EndUptime(at) with { PausedAt = null, Outages = [.. closedOutages] },
        };
    }

    private static DetectedOutage CreateFault(DateTimeOffset start, DateTimeOffset end, OutageCause cause) =>
        DetectedOutage.Create(start, end, OutageKind.Fault, cause, detectedAt: start);

    /// <summary>Returns why a device counts as down although it answers, or null if it counts as up.</summary>
    private static OutageCause? FindOutageCause(ObservedDevice device)
    {
        if (
            device.NeighborProtocol == NeighborProtocolState.Empty
            && !device.RoutingPeers.Values.Any(peer => peer.Value)
        )
        {
            return OutageCause.Isolation;
        }

        return device.IsOverloaded ? OutageCause.Overload : null;
    }

    private DateTimeOffset GetOutageStart(OutageCause cause, PollDelta poll, TimeSpan holdTime)
    {
        if (Timeline.UpSince is not { } upSince)
        {
            return poll.At;
        }

        // Lost neighbours stay in the table for a hold time, so isolation may have begun that much earlier.
        var earliest = cause == OutageCause.Isolation ? poll.PreviousAnswerAt - holdTime : poll.PreviousAnswerAt;
        return Later(upSince, earliest);
    }

    /// <summary>Returns the outage that a restart in this poll implies, or null if no traffic was lost.</summary>
    private DetectedOutage? FindRestartOutage(PollDelta poll, TimeSpan holdTime)
    {
        if (poll.Restart is not { } restart || FindRestartPeriod(restart, poll.At, holdTime) is not { } period)
        {
            return null;
        }

        // If the neighbours missed the device for long after it had booted, it may have been cut off all along.
        if (period.End - restart.At > MaxBootTime)
        {
            return CreateFault(period.Start, restart.At + MaxBootTime, OutageCause.Isolation);
        }

        return CreateFault(period.Start, period.End, OutageCause.Restart);
    }

    private Period? FindRestartPeriod(AgentRestart restart, DateTimeOffset answeredAt, TimeSpan holdTime)
    {
        if (restart.IsWholeDevice == false || UnreachableSince is not { } unreachableSince)
        {
            return null;
        }

        if (LatestAbsence is { } absence)
        {
            var end = absence.End ?? answeredAt;
            if (restart.At >= absence.Start - holdTime && restart.At <= end + MaxBootTime)
            {
                return PeriodBetween(absence.Start, end);
            }
        }

        if (restart.IsWholeDevice == true)
        {
            return PeriodBetween(
                Later(unreachableSince, restart.At - holdTime),
                Earlier(answeredAt, restart.At + MaxBootTime)
            );
        }

        // The neighbours went on seeing the device, so only its agent restarted.
        return null;
    }

    /// <summary>A time in which no neighbour saw the device. The end is null while it lasts.</summary>
    private readonly record struct Absence(DateTimeOffset Start, DateTimeOffset? End);
}
