using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>Reads a judgement as histories, with each outage given to the link or to the router that had failed.</summary>
internal static class EvaluatedHistory
{
    /// <param name="judgement">Of all observations.</param>
    /// <param name="until">The time up to which every device has been polled.</param>
    public static Dictionary<ComponentId, ComponentHistory> BuildHistories(
        this LinkStateEvaluator judgement,
        DateTimeOffset until
    )
    {
        var (histories, taken) = (
            new Dictionary<ComponentId, ComponentHistory>(),
            new List<(DetectedOutage Restart, Period Period)>()
        );
        foreach (var (name, track) in judgement.Links)
        {
            var link = track.AsRecorded();
            var outages = link.GetOutages(until)
                .Reverse()
                .Select(found => (found.Outage, Restart: judgement.RestartBehind(link, found)))
                .ToList();
            List<Outage> own = [.. outages.Where(entry => entry.Restart is null).Select(entry => entry.Outage)];
            var others = outages
                .Where(entry => entry.Restart is not null)
                .Select(entry => (entry.Restart!, entry.Outage.Period))
                .ToList();
            taken.AddRange(others);
            histories[ComponentId.Link(name)] = new ComponentHistory(
                link.Timeline.Observed(own, others.Select(entry => entry.Period), until),
                own
            );
        }

        // A router is out of service until its links are back, so no downtime is lost in the handing over.
        var extents = taken.ToLookup(
            entry => entry.Restart,
            entry => entry.Period,
            (IEqualityComparer<DetectedOutage>)ReferenceEqualityComparer.Instance
        );
        foreach (var (name, node) in judgement.Nodes)
        {
            List<Outage> outages =
            [
                .. node.GetOutages(until)
                    .Reverse()
                    .Select(found => found.Outage with { Period = Span([found.Period, .. extents[found]]) }),
            ];
            histories[ComponentId.Node(name)] = new ComponentHistory(
                node.Timeline.Observed(outages, [], until),
                outages
            );
        }

        return histories;
    }

    /// <summary>How many outages a link has had of its own.</summary>
    /// <param name="judgement">Of all observations.</param>
    /// <param name="link">One of its links.</param>
    /// <param name="until">The time up to which every device has been polled.</param>
    /// <returns>With and without those that may yet turn out to be a router's, or none at all.</returns>
    public static (int All, int Settled) CountOutages(
        this LinkStateEvaluator judgement,
        EvaluatedLink link,
        DateTimeOffset until
    )
    {
        var (all, settled) = (0, 0);
        foreach (var found in link.GetOutages(until).Where(found => judgement.RestartBehind(link, found) is null))
        {
            all++;
            settled += link.Retirement is null && link.Definition.Ends.Any(end => MayBeBehind(end, found)) ? 0 : 1;
        }

        return (all, settled);

        bool MayBeBehind(PolledLinkEnd end, DetectedOutage found) =>
            (found.Outage.IsOpen && found.DetectedAt > until)
            || (
                judgement.GetNode(end.Device).MayHaveFailed
                && found.DetectedAt > judgement.GetDevice(end.Device).LastAnswerAt
            );
    }

    // It was found after the router had last answered, and ended about when that was back.
    private static DetectedOutage? RestartBehind(
        this LinkStateEvaluator judgement,
        EvaluatedLink link,
        DetectedOutage outage
    ) =>
        link
            .Definition.Ends.SelectMany(end => judgement.GetNode(end.Device).Timeline.Outages)
            .FirstOrDefault(node =>
                node.Outage.Cause == OutageCause.Restart
                && outage.DetectedAt > node.Period.Start
                && outage.Period.Start < node.Period.End
                && outage.Period.Start >= node.Period.Start - CountingRules.SameEvent
                && outage.Period.End <= node.Period.End + CountingRules.SameEvent
            );

    private static Period Span(List<Period> periods) =>
        new(periods.Min(period => period.Start), periods.Max(period => period.End));
}
