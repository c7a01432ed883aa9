using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Attributes each recorded outage to one component, so that no downtime is counted twice.</summary>
/// <remarks>
/// A node takes over the outages that its links had while it was down. A risk group is taken to have failed when two or
/// more of its members failed together, and takes over those outages. This applies to polled and imported records
/// alike.
/// </remarks>
public static class Attribution
{
    private static readonly TimeSpan Tolerance = CountingRules.SameEvent;

    /// <summary>Returns the outages and the observed time that belong to each component.</summary>
    /// <param name="network">Tells which links each node has, and which members each risk group has.</param>
    /// <param name="histories">
    /// The recorded histories. Those of components outside the network, such as retired links, are kept, because they
    /// are still evidence about their kind.
    /// </param>
    /// <param name="rules">Decides which parts of the histories count.</param>
    /// <param name="stated">
    /// The nodes and groups with stated figures. They take over no outages, because those would then be lost.
    /// </param>
    public static Dictionary<ComponentId, Evidence> Of(
        Network network,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        CountingRules rules,
        HashSet<ComponentId> stated
    ) => Of(network, ApplyCountingRules(histories, rules), stated);

    /// <summary>Returns the part of each history that counts, before any outage is attributed.</summary>
    internal static Dictionary<ComponentId, Evidence> ApplyCountingRules(
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        CountingRules rules
    ) =>
        histories
            .AsParallel()
            .Select(entry => (entry.Key, rules.Apply(entry.Key, entry.Value, Tolerance)))
            .ToDictionary();

    /// <summary>
    /// Attributes the outages in the result of <see cref="ApplyCountingRules"/>, which is not changed.
    /// </summary>
    internal static Dictionary<ComponentId, Evidence> Of(
        Network network,
        Dictionary<ComponentId, Evidence> counted,
        HashSet<ComponentId> stated
    )
    {
        var evidence = new Dictionary<ComponentId, Evidence>(counted);
        AttributeToNodes(network, evidence, stated);
        AttributeToRiskGroups(network, evidence, stated);
        return evidence;
    }

    internal static IEnumerable<(ComponentId Member, string Group)> GetGroupMemberships(Network network)
    {
        var nodes = network.Nodes.SelectMany(
            node => node.RiskGroups,
            (node, group) => (ComponentId.Node(node.Name), group)
        );
        var links = network.Links.SelectMany(
            link => link.RiskGroups,
            (link, group) => (ComponentId.Link(link.Name), group)
        );
        return nodes.Concat(links);
    }

    /// <summary>Finds the periods in which two or more components that had failed together were down.</summary>
    internal static List<Period> FindSharedOutages(IEnumerable<Evidence> members)
    {
        var incidents = members.SelectMany(member => member.Incidents).OrderBy(incident => incident.Start).ToList();
        var shared = new List<Period>();
        for (var first = 0; first < incidents.Count; first++)
        {
            var start = incidents[first].Start;
            var together = incidents.Skip(first).TakeWhile(incident => incident.Start - start <= Tolerance);

            // The shared outage ends when only one of them is still down.
            var latestEnds = together.Select(incident => incident.End).OrderDescending().Take(2).ToList();
            if (latestEnds is [_, var secondLatestEnd])
            {
                shared.Add(new Period(start, secondLatestEnd));
            }
        }

        return Periods.Union(shared);
    }

    private static void AttributeToNodes(
        Network network,
        Dictionary<ComponentId, Evidence> evidence,
        HashSet<ComponentId> stated
    )
    {
        var linksByNode = network
            .Links.SelectMany(link => new[] { link.From, link.To }.Distinct(), (link, node) => (Node: node, Link: link))
            .ToLookup(end => end.Node, end => ComponentId.Link(end.Link.Name));
        foreach (var name in network.Nodes.Select(node => node.Name).Order(StringComparer.Ordinal))
        {
            var node = ComponentId.Node(name);
            if (!stated.Contains(node))
            {
                TakeOverOutages(evidence, node, linksByNode[name]);
            }
        }
    }

    private static void AttributeToRiskGroups(
        Network network,
        Dictionary<ComponentId, Evidence> evidence,
        HashSet<ComponentId> stated
    )
    {
        // The groups are sorted, and all see their members' outages before any takes them over. The order of the
        // groups in the configuration therefore makes no difference.
        var membersByGroup = GetGroupMemberships(network)
            .Distinct()
            .ToLookup(entry => entry.Group, entry => entry.Member);
        var smallestFirst = network
            .RiskGroups.Where(group => !stated.Contains(ComponentId.Group(group)))
            .OrderBy(group => membersByGroup[group].Count())
            .ThenBy(group => group, StringComparer.Ordinal)
            .ToList();
        var outagesByGroup = RiskGroupOutages.Find(smallestFirst, membersByGroup, evidence);
        foreach (var group in smallestFirst)
        {
            AddGroupOutages(evidence, ComponentId.Group(group), membersByGroup[group], outagesByGroup[group]);
        }

        foreach (var group in Enumerable.Reverse(smallestFirst))
        {
            TakeOverOutages(evidence, ComponentId.Group(group), membersByGroup[group]);
        }
    }

    private static void AddGroupOutages(
        Dictionary<ComponentId, Evidence> evidence,
        ComponentId group,
        IEnumerable<ComponentId> members,
        IEnumerable<Period> outages
    )
    {
        var observedMembers = members
            .Select(evidence.GetValueOrDefault)
            .OfType<Evidence>()
            .Where(member => member.Observed.Count > 0)
            .ToList();
        if (observedMembers.Count < 2)
        {
            return;
        }

        // A group counts as observed for as long as its least observed member was.
        var observed = observedMembers.MinBy(member => member.Observed.Seconds())!.Observed;
        var recorded = evidence.GetValueOrDefault(group) ?? Evidence.Empty;
        evidence[group] = recorded with
        {
            Observed = Periods.Union([.. recorded.Observed, .. observed, .. outages]),
            Incidents = Periods.Union([.. recorded.Incidents, .. outages], Tolerance),
        };
    }

    /// <summary>Moves the outages that a node or group explains from the components that depend on it.</summary>
    private static void TakeOverOutages(
        Dictionary<ComponentId, Evidence> evidence,
        ComponentId owner,
        IEnumerable<ComponentId> dependants
    )
    {
        if (evidence.GetValueOrDefault(owner) is not { Incidents.Count: > 0 } ownerEvidence)
        {
            return;
        }

        var allMoved = new List<Period>();
        var isOwnerOpen = ownerEvidence.IsOpen;
        foreach (var dependant in dependants.Where(evidence.ContainsKey))
        {
            var before = evidence[dependant];
            var (kept, moved) = SplitIncidents(before.Incidents, ownerEvidence.Incidents);
            var staysOpen = before.IsOpen && kept.Count > 0 && kept[^1].End == before.Incidents[^1].End;
            isOwnerOpen |= before.IsOpen && !staysOpen;

            // While the owner is down, the dependant cannot show whether it works, unless it had already failed.
            var masked = Periods.Union(
                ownerEvidence.Incidents.Concat(moved).SelectMany(period => period.Without(kept))
            );
            evidence[dependant] = new Evidence(
                [.. before.Observed.SelectMany(period => period.Without(masked))],
                kept,
                staysOpen
            );
            allMoved.AddRange(moved);
        }

        evidence[owner] = new Evidence(
            Periods.Union([.. ownerEvidence.Observed, .. allMoved]),
            Periods.Union([.. ownerEvidence.Incidents, .. allMoved], Tolerance),
            isOwnerOpen
        );
    }

    /// <summary>
    /// Splits a dependant's incidents. One that starts with or during an incident of the owner moves to the owner, but
    /// if it outlasts the owner's by more than the tolerance, the dependant keeps the remainder.
    /// </summary>
    private static (List<Period> Kept, List<Period> Moved) SplitIncidents(
        IReadOnlyList<Period> incidents,
        IReadOnlyList<Period> ownerIncidents
    )
    {
        var kept = new List<Period>();
        var moved = new List<Period>();
        foreach (var incident in incidents)
        {
            var onset = new Period(incident.Start, incident.Start + Tolerance);
            if (ownerIncidents.FindFirstTouching(onset) is not { } ownerIncident)
            {
                kept.Add(incident);
            }
            else if (incident.End <= ownerIncident.End + Tolerance)
            {
                moved.Add(incident);
            }
            else
            {
                moved.Add(new Period(incident.Start, ownerIncident.End));
                kept.Add(new Period(ownerIncident.End, incident.End));
            }
        }

        return (kept, moved);
    }
}
