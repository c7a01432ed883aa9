using Netfloor.Monitoring.Polling;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Recognises polls that reach a cluster's leader too late to be applied.</summary>
/// <remarks>
/// Polls come from several instances, may have waited for the database, and may be written twice. Dropping one is as
/// if it had not been made, which can only lower a bound. Applying it could count an outage twice or invent uptime.
/// </remarks>
internal static class LatePollFilter
{
    // The order of two devices' polls is not known if they are closer together than this.
    private static readonly TimeSpan OrderTolerance = TimeSpan.FromSeconds(1);

    public static bool IsLate(
        PollOutcome outcome,
        TrackedDevice device,
        LinkStateEvaluator evaluator,
        DateTimeOffset now
    )
    {
        var endedAt = outcome.Poll?.Ports.At ?? outcome.FailedAt ?? now;
        var observed = evaluator.GetDevice(device.Name);

        // Two polls that overlap may have been answered in either order.
        var startedAt = GetStart(outcome, endedAt, device);
        if (startedAt <= device.PolledAt)
        {
            return true;
        }

        if (Precedes(endedAt, observed.LastAnswerAt, now) || Precedes(endedAt, GetLatestChange(observed), now))
        {
            return true;
        }

        // A poll that began before an outage ended could show that outage again.
        var links = evaluator.GetLinksAt(device.Name);
        if (links.Any(link => Precedes(startedAt, link.Timeline.Outages.FirstOrDefault()?.Period.End, now)))
        {
            return true;
        }

        // While this device was not observed, changes at the far ends of its links were not recorded for those links.
        return observed.PollingState == DevicePollingState.Paused
            && links
                .SelectMany(link => link.Definition.Ends)
                .Any(end => Precedes(endedAt + OrderTolerance, GetLatestChange(evaluator.GetDevice(end.Device)), now));
    }

    private static DateTimeOffset GetStart(PollOutcome outcome, DateTimeOffset endedAt, TrackedDevice device)
    {
        if (outcome.Poll is { } poll)
        {
            return poll.Timestamps.RequestedAt;
        }

        // Two unanswered polls say the same, so it does not matter if they overlap.
        return device.Reachable == false ? endedAt : endedAt - outcome.Duration;
    }

    // A recorded time that lies in the future is from before the clock was set back, and is ignored.
    private static bool Precedes(DateTimeOffset pollTime, DateTimeOffset? recordedTime, DateTimeOffset now) =>
        pollTime < recordedTime && recordedTime <= now + OrderTolerance;

    private static DateTimeOffset GetLatestChange(ObservedDevice observed)
    {
        var portChanges = observed.Ports.Values.Select(port => port.DetectedAt);
        var neighborChanges = observed
            .Neighbors.Values.Concat(observed.RoutingPeers.Values)
            .Select(neighbor => neighbor.DetectedAt);
        return portChanges.Concat(neighborChanges).Append(observed.AnsweringSince).Max();
    }
}
