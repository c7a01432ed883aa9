using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>Turns the state of a <see cref="LinkStateEvaluator"/> into a history for each link and node.</summary>
/// <remarks>A link outage that a router's restart explains is attributed to the router, and not to the link.</remarks>
internal static class EvaluatedHistory
{
    /// <summary>Builds the history of every link, retired or not, and of every node.</summary>
    /// <param name="evaluator">An evaluator that has applied all observations.</param>
    /// <param name="until">The time up to which every device has been polled.</param>
    public static Dictionary<ComponentId, ComponentHistory> BuildHistories(
        this LinkStateEvaluator evaluator,
        DateTimeOffset until
    )
    {
        var histories = new Dictionary<ComponentId, ComponentHistory>();
        var explained = new List<ExplainedLinkOutage>();
        foreach (var (name, link) in evaluator.Links)
        {
            histories[ComponentId.Link(name)] = BuildLinkHistory(
                evaluator,
                link.CloseOutageIfRetired(),
                until,
                explained
            );
        }

        // Two routers can have equal restart records, so restarts are compared by reference.
        IEqualityComparer<DetectedOutage> byReference = ReferenceEqualityComparer.Instance;
        var linkOutagesByRestart = explained.ToLookup(outage => outage.Restart, outage => outage.Period, byReference);
        foreach (var (name, node) in evaluator.Nodes)
        {
            histories[ComponentId.Node(name)] = BuildNodeHistory(node, until, linkOutagesByRestart);
        }

        return histories;
    }

    /// <summary>Counts the outages that are attributed to a link itself.</summary>
    /// <param name="evaluator">An evaluator that has applied all observations.</param>
    /// <param name="link">One of the evaluator's links.</param>
    /// <param name="until">The time up to which every device has been polled.</param>
    /// <returns>
    /// The number of all such outages, and the number without those that later polls may withdraw or attribute to a
    /// router.
    /// </returns>
    public static (int All, int Settled) CountOutages(
        this LinkStateEvaluator evaluator,
        EvaluatedLink link,
        DateTimeOffset until
    )
    {
        var all = 0;
        var settled = 0;
        foreach (var outage in link.GetOutages(until))
        {
            if (FindExplainingRestart(evaluator, link, outage) is not null)
            {
                continue;
            }

            all++;
            if (IsSettled(evaluator, link, outage, until))
            {
                settled++;
            }
        }

        return (all, settled);
    }

    private static bool IsSettled(
        LinkStateEvaluator evaluator,
        EvaluatedLink link,
        DetectedOutage outage,
        DateTimeOffset until
    )
    {
        if (link.Retirement is not null)
        {
            return true;
        }

        var awaitsOtherPolls = outage.Outage.IsOpen && outage.DetectedAt > until;
        return !awaitsOtherPolls && !link.Definition.Ends.Any(MayHaveCausedOutage);

        bool MayHaveCausedOutage(PolledLinkEnd end) =>
            evaluator.GetNode(end.Device).MayHaveFailed
            && outage.DetectedAt > evaluator.GetDevice(end.Device).LastAnswerAt;
    }

    /// <summary>Builds a link's history, and adds the outages that restarts explain to the given list.</summary>
    private static ComponentHistory BuildLinkHistory(
        LinkStateEvaluator evaluator,
        EvaluatedLink link,
        DateTimeOffset until,
        List<ExplainedLinkOutage> explained
    )
    {
        var ownOutages = new List<Outage>();
        var maskedPeriods = new List<Period>();
        foreach (var outage in link.GetOutages(until).Reverse())
        {
            if (FindExplainingRestart(evaluator, link, outage) is { } restart)
            {
                explained.Add(new ExplainedLinkOutage(restart, outage.Period));
                maskedPeriods.Add(outage.Period);
            }
            else
            {
                ownOutages.Add(outage.Outage);
            }
        }

        return new ComponentHistory(link.Timeline.GetObservedPeriods(ownOutages, maskedPeriods, until), ownOutages);
    }

    private static ComponentHistory BuildNodeHistory(
        EvaluatedNode node,
        DateTimeOffset until,
        ILookup<DetectedOutage, Period> linkOutagesByRestart
    )
    {
        var outages = new List<Outage>();
        foreach (var outage in node.GetOutages(until).Reverse())
        {
            // A router is out of service until its links are back, so attribution loses no downtime.
            List<Period> periods = [outage.Period, .. linkOutagesByRestart[outage]];
            var extent = new Period(periods.Min(period => period.Start), periods.Max(period => period.End));
            outages.Add(outage.Outage with { Period = extent });
        }

        return new ComponentHistory(node.Timeline.GetObservedPeriods(outages, maskedPeriods: [], until), outages);
    }

    /// <summary>
    /// Finds a restart at one of the link's ends that began before the link's outage was detected, and that covers the
    /// outage to within <see cref="CountingRules.SameEvent"/>.
    /// </summary>
    private static DetectedOutage? FindExplainingRestart(
        LinkStateEvaluator evaluator,
        EvaluatedLink link,
        DetectedOutage linkOutage
    )
    {
        var nodeOutages = link.Definition.Ends.SelectMany(end => evaluator.GetNode(end.Device).Timeline.Outages);
        return nodeOutages.FirstOrDefault(nodeOutage =>
            nodeOutage.Outage.Cause == OutageCause.Restart
            && linkOutage.DetectedAt > nodeOutage.Period.Start
            && linkOutage.Period.Start < nodeOutage.Period.End
            && linkOutage.Period.Start >= nodeOutage.Period.Start - CountingRules.SameEvent
            && linkOutage.Period.End <= nodeOutage.Period.End + CountingRules.SameEvent
        );
    }

    /// <summary>The period of a link outage, with the router restart that caused it.</summary>
    private readonly record struct ExplainedLinkOutage(DetectedOutage Restart, Period Period);
}
