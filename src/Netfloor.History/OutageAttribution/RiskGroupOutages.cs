using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Infers the outages of risk groups from the times when their members failed together.</summary>
/// <remarks>
/// Where groups are nested or overlap, an outage goes to the group that explains the most failed members, and on a tie
/// to the smallest group.
/// </remarks>
internal static class RiskGroupOutages
{
    /// <summary>Returns the outages of each group, by the group's name.</summary>
    /// <param name="groups">The names of the groups, the smallest group first.</param>
    /// <param name="membersByGroup">The members of each group.</param>
    /// <param name="evidence">The members' evidence.</param>
    public static ILookup<string, Period> Find(
        List<string> groups,
        ILookup<string, ComponentId> membersByGroup,
        Dictionary<ComponentId, Evidence> evidence
    )
    {
        var candidates = new List<GroupOutage>();
        foreach (var (groupIndex, group) in groups.Index())
        {
            var members = membersByGroup[group].Where(evidence.ContainsKey).ToList();
            foreach (var period in Attribution.FindSharedOutages(members.Select(member => evidence[member])))
            {
                var onset = new Period(period.Start, period.Start + CountingRules.SameEvent);
                var failedMembers = members.Where(member => evidence[member].Incidents.Within(onset).Any());
                candidates.Add(new GroupOutage(groupIndex, period, [.. failedMembers]));
            }
        }

        // An outage that supersedes another contains all of that one's failed members, so one lookup finds it.
        var candidatesByMember = candidates
            .SelectMany(outage => outage.FailedMembers, (outage, member) => (Member: member, Outage: outage))
            .ToLookup(entry => entry.Member, entry => entry.Outage);
        return candidates
            .Where(outage => !candidatesByMember[outage.FailedMembers.First()].Any(other => other.Supersedes(outage)))
            .ToLookup(outage => groups[outage.GroupIndex], outage => outage.Period);
    }

    /// <summary>A possible outage of a group, with the members that were down at its start.</summary>
    private sealed record GroupOutage(int GroupIndex, Period Period, HashSet<ComponentId> FailedMembers)
    {
        public bool Supersedes(GroupOutage other) =>
            Period.Start <= other.Period.Start
            && Period.End >= other.Period.End
            && FailedMembers.IsSupersetOf(other.FailedMembers)
            && (FailedMembers.Count > other.FailedMembers.Count || GroupIndex < other.GroupIndex);
    }
}
