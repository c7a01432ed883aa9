using Netfloor.History.Evaluation;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Leading;

/// <summary>Tells which polls come too late to be judged. Passing one over is as if it had not been made, which errs downwards.</summary>
/// <remarks>Polls come from several instances, may have waited for the database, and may be written twice.</remarks>
internal static class LatePollFilter
{
    // Polls of two devices that are no further apart than this are in no order.
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(1);

    public static bool IsLate(
        PollOutcome outcome,
        TrackedDevice device,
        LinkStateEvaluator judgement,
        DateTimeOffset now
    )
    {
        var at = outcome.Poll?.Ports.At ?? outcome.FailedAt!.Value;
        var view = judgement.GetDevice(device.Name);

        // What lies ahead was recorded before the clock was set back.
        bool IsBefore(DateTimeOffset? time, TimeSpan slack = default) => at + slack < time && time <= now + Slack;

        // Two polls that overlap may have been answered in either order. Two that both went unanswered say the same.
        var began = outcome.Poll?.Timestamps.RequestedAt ?? (device.Reachable == false ? at : at - outcome.Duration);
        if (began <= device.PolledAt || IsBefore(view.LastAnswerAt) || IsBefore(LatestNews(view)))
        {
            return true;
        }

        // It could show again an outage that is on record as over. And while it was not asked, its links' far ends went unrecorded.
        return judgement
            .GetLinksAt(device.Name)
            .Any(link =>
                IsBefore(link.Timeline.Outages.FirstOrDefault()?.Period.End)
                || (
                    view.PollingState == DevicePollingState.Paused
                    && link.Definition.Ends.Any(end => IsBefore(LatestNews(judgement.GetDevice(end.Device)), Slack))
                )
            );
    }

    private static DateTimeOffset LatestNews(ObservedDevice view) =>
        view
            .Ports.Values.Select(port => port.DetectedAt)
            .Concat(view.Neighbors.Values.Concat(view.RoutingPeers.Values).Select(heard => heard.DetectedAt))
            .Append(view.AnsweringSince)
            .Max();
}
