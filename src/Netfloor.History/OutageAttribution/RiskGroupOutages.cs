using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Gives each time that members failed together to the risk group that explains it best, where groups are nested or overlap.</summary>
internal static class RiskGroupOutages
{
    /// <param name="groups">The smallest first, which wins where two explain the same members.</param>
    /// <param name="membersOf">By group.</param>
    /// <param name="evidence">The members'.</param>
    public static ILookup<string, Period> Of(
        List<string> groups,
        ILookup<string, ComponentId> membersOf,
        Dictionary<ComponentId, Evidence> evidence
    )
    {
        var events = (
            from entry in groups.Index()
            let members = membersOf[entry.Item].Where(evidence.ContainsKey).ToList()
            from period in Attribution.FindSharedOutages(members.Select(member => evidence[member]))
            select new Event(
                entry.Index,
                period,
                [.. members.Where(member => evidence[member].Incidents.Within(Onset(period)).Any())]
            )
        ).ToList();
        var byMember = events
            .SelectMany(next => next.Failed, (next, member) => (member, next))
            .ToLookup(entry => entry.member, entry => entry.next);
        return events
            .Where(own => !byMember[own.Failed.First()].Any(other => other.Explains(own)))
            .ToLookup(own => groups[own.Rank], own => own.Period);
    }

    private static Period Onset(Period period) => new(period.Start, period.Start + CountingRules.SameEvent);

    private sealed record Event(int Rank, Period Period, HashSet<ComponentId> Failed)
    {
        public bool Explains(Event other) =>
            Period.Start <= other.Period.Start
            && Period.End >= other.Period.End
            && Failed.IsSupersetOf(other.Failed)
            && (Failed.Count > other.Failed.Count || Rank < other.Rank);
    }
}
