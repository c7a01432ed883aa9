using Netfloor.History.Judging;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Judging;

/// <summary>Tells which polls come too late to be judged. Passing one over is as if it had not been made, which errs downwards.</summary>
/// <remarks>Polls come from several instances, may have waited for the database, and may be written twice.</remarks>
internal static class LatePolls
{
    // Polls of two devices that are no further apart than this are in no order.
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(1);

    public static bool IsLate(PollOutcome outcome, TrackedDevice device, Judgement judgement, DateTimeOffset now)
    {
        var at = outcome.Poll?.Ports.At ?? outcome.FailedAt!.Value;
        var view = judgement.ViewOf(device.Name);

        // What lies ahead was recorded before the clock was set back.
        bool IsBefore(DateTimeOffset? time, TimeSpan slack = default) => at + slack < time && time <= now + Slack;

        // Two polls that overlap may have been answered in either order. Two that both went unanswered say the same.
        var began = outcome.Poll?.Clocks.Asked ?? (device.Reachable == false ? at : at - outcome.Took);
        if (began <= device.PolledAt || IsBefore(view.LastAnswer) || IsBefore(LatestNews(view)))
        {
            return true;
        }

        // It could show again an outage that is on record as over. And while it was not asked, its links' far ends went unrecorded.
        return judgement
            .LinksAt(device.Name)
            .Any(link =>
                IsBefore(link.Line.Outages.FirstOrDefault()?.Period.End)
                || (
                    view.Presence == Presence.Paused
                    && link.Link.Ends.Any(end => IsBefore(LatestNews(judgement.ViewOf(end.Device)), Slack))
                )
            );
    }

    private static DateTimeOffset LatestNews(DeviceView view) =>
        view
            .Ports.Values.Select(port => port.FoundAt)
            .Concat(view.Neighbors.Values.Concat(view.Peers.Values).Select(heard => heard.FoundAt))
            .Append(view.AnsweringSince)
            .Max();
}
