using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Gives each outage to one component, whichever source recorded it.</summary>
public static class Attribution
{
    private static readonly TimeSpan Slack = CountingRules.SameEvent;

    /// <param name="network">Says which links a node has and who is in a group.</param>
    /// <param name="histories">Those of components outside the network, such as retired links, still tell about their kind.</param>
    /// <param name="rules">What counts.</param>
    /// <param name="stated">Nodes and groups that take over no outage, since their stated figures would make it vanish.</param>
    public static Dictionary<ComponentId, Evidence> Of(
        Network network,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        CountingRules rules,
        HashSet<ComponentId> stated
    ) => Of(network, ApplyCountingRules(histories, rules), stated);

    /// <summary>What counts of each history, before any outage changes hands.</summary>
    internal static Dictionary<ComponentId, Evidence> ApplyCountingRules(
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        CountingRules rules
    ) => histories.AsParallel().Select(entry => (entry.Key, rules.Apply(entry.Key, entry.Value, Slack))).ToDictionary();

    internal static Dictionary<ComponentId, Evidence> Of(
        Network network,
        Dictionary<ComponentId, Evidence> counted,
        HashSet<ComponentId> stated
    )
    {
        var evidence = new Dictionary<ComponentId, Evidence>(counted);
        var linksOf = network
            .Links.SelectMany(link => new[] { link.From, link.To }.Distinct(), (link, node) => (node, link))
            .ToLookup(end => end.node, end => ComponentId.Link(end.link.Name));
        foreach (
            var node in network
                .Nodes.Select(node => node.Name)
                .Order(StringComparer.Ordinal)
                .Where(node => !stated.Contains(ComponentId.Node(node)))
        )
        {
            TakeOver(evidence, ComponentId.Node(node), linksOf[node]);
        }

        // Every group sees its members' outages before any takes them over, and the order is fixed, so that a file's order changes nothing.
        var membersOf = GetGroupMemberships(network).Distinct().ToLookup(entry => entry.Group, entry => entry.Member);
        var groups = network
            .RiskGroups.Where(group => !stated.Contains(ComponentId.Group(group)))
            .OrderBy(group => membersOf[group].Count())
            .ThenBy(group => group, StringComparer.Ordinal)
            .ToList();
        var events = RiskGroupOutages.Of(groups, membersOf, evidence);
        foreach (var group in groups)
        {
            List<Evidence> members =
            [
                .. membersOf[group]
                    .Select(evidence.GetValueOrDefault)
                    .OfType<Evidence>()
                    .Where(member => member.Observed.Count > 0),
            ];
            if (members.Count > 1)
            {
                var own = evidence.GetValueOrDefault(ComponentId.Group(group)) ?? new Evidence([], []);

                // It was watched for as long as its least watched member was.
                var observed = members.MinBy(member => member.Observed.Seconds())!.Observed;
                evidence[ComponentId.Group(group)] = own with
                {
                    Observed = Periods.Union([.. own.Observed, .. observed, .. events[group]]),
                    Incidents = Periods.Union([.. own.Incidents, .. events[group]], Slack),
                };
            }
        }

        foreach (var group in Enumerable.Reverse(groups))
        {
            TakeOver(evidence, ComponentId.Group(group), membersOf[group]);
        }

        return evidence;
    }

    internal static IEnumerable<(ComponentId Member, string Group)> GetGroupMemberships(Network network) =>
        network
            .Nodes.SelectMany(node => node.RiskGroups, (node, group) => (ComponentId.Node(node.Name), group))
            .Concat(
                network.Links.SelectMany(link => link.RiskGroups, (link, group) => (ComponentId.Link(link.Name), group))
            );

    /// <summary>The times when two or more that failed together were down.</summary>
    internal static List<Period> FindSharedOutages(IEnumerable<Evidence> members)
    {
        var (all, shared) = (
            members.SelectMany(member => member.Incidents).OrderBy(incident => incident.Start).ToList(),
            new List<Period>()
        );
        for (var first = 0; first < all.Count; first++)
        {
            var ends = all.Skip(first)
                .TakeWhile(other => other.Start - all[first].Start <= Slack)
                .Select(other => other.End)
                .OrderDescending()
                .Take(2)
                .ToList();
            if (ends is [_, var second])
            {
                shared.Add(new Period(all[first].Start, second));
            }
        }

        return Periods.Union(shared);
    }

    // An outage that starts with the owner's, or during it, is the owner's. What goes on long after that is the dependant's own.
    private static void TakeOver(
        Dictionary<ComponentId, Evidence> evidence,
        ComponentId owner,
        IEnumerable<ComponentId> dependants
    )
    {
        if (evidence.GetValueOrDefault(owner) is not { Incidents.Count: > 0 } cause)
        {
            return;
        }

        var (taken, isOpen) = (new List<Period>(), cause.IsOpen);
        foreach (var dependant in dependants.Where(evidence.ContainsKey))
        {
            var (own, kept, given) = (evidence[dependant], new List<Period>(), new List<Period>());
            foreach (var incident in own.Incidents)
            {
                if (
                    cause.Incidents.FindFirstTouching(new Period(incident.Start, incident.Start + Slack))
                    is not { } outage
                )
                {
                    kept.Add(incident);
                    continue;
                }

                var handOver = incident.End <= outage.End + Slack ? incident.End : outage.End;
                given.Add(new Period(incident.Start, handOver));
                if (handOver < incident.End)
                {
                    kept.Add(new Period(handOver, incident.End));
                }
            }

            var staysOpen = own.IsOpen && kept.Count > 0 && kept[^1].End == own.Incidents[^1].End;
            isOpen |= own.IsOpen && !staysOpen;

            // While the owner is down, the dependant cannot show whether it works, unless it had failed before.
            var hidden = Periods.Union(cause.Incidents.Concat(given).SelectMany(period => period.Without(kept)));
            evidence[dependant] = new Evidence(
                [.. own.Observed.SelectMany(period => period.Without(hidden))],
                kept,
                staysOpen
            );
            taken.AddRange(given);
        }

        evidence[owner] = new Evidence(
            Periods.Union([.. cause.Observed, .. taken]),
            Periods.Union([.. cause.Incidents, .. taken], Slack),
            isOpen
        );
    }
}
