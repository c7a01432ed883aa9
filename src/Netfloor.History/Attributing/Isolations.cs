using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Finds the times when a node was cut off, and that no component of the model carries in full.</summary>
/// <remarks>
/// Links that fail together would count as independent, and so nearly vanish from a redundant pair. An outage that was given to a node
/// vanishes from a pair that excludes the node, although the node may only have been out of reach.
/// </remarks>
internal static class Isolations
{
    private static readonly TimeSpan Slack = CountingRules.SameEvent;

    /// <param name="network">The nodes and their links.</param>
    /// <param name="histories">As recorded.</param>
    /// <param name="evidence">As attributed.</param>
    /// <param name="excluded">The nodes whose own failures some pair leaves out.</param>
    /// <returns>By node. Less in all than the time within which events cannot be told apart is left out.</returns>
    public static Dictionary<string, Evidence> Of(
        Network network,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        IReadOnlySet<string> excluded
    )
    {
        var linksOf = network
            .Links.SelectMany(link => new[] { link.From, link.To }.Distinct(), (link, node) => (node, link))
            .ToLookup(end => end.node, end => end.link);
        var found = new Dictionary<string, Evidence>();
        foreach (
            var node in network
                .Nodes.Select(node => node.Name)
                .OrderByDescending(node => linksOf[node].Count())
                .ThenBy(node => node, StringComparer.Ordinal)
        )
        {
            var links = linksOf[node]
                .Select(link => (Link: link, Own: evidence.GetValueOrDefault(ComponentId.Link(link.Name)) ?? new Evidence([], [])))
                .ToList();
            var own = evidence.GetValueOrDefault(ComponentId.Node(node))?.Incidents ?? [];

            // Where all its links lead to one neighbour that was cut off too, that one carries it.
            var peers = links.Select(entry => entry.Link.From == node ? entry.Link.To : entry.Link.From).Distinct().ToList();
            var carried = peers is [var peer] ? found.GetValueOrDefault(peer)?.Incidents ?? [] : [];
            var together = AllDown(links).Where(period => !own.Within(period).Any() && !carried.Within(period).Any());
            var incidents = Periods.Union(excluded.Contains(node) ? together.Concat(own.Where(period => MayHaveBeenLinks(node, period))) : together, Slack);
            if (incidents.Seconds() >= Slack.TotalSeconds)
            {
                found[node] = new Evidence(Periods.Union([.. links.SelectMany(entry => entry.Own.Observed), .. incidents]), incidents);
            }
        }

        return found;

        bool MayHaveBeenLinks(string node, Period period) =>
            histories[ComponentId.Node(node)].Outages.Any(outage => outage.MayBeIsolation && outage.Period.Intersect(period) is not null)
            && linksOf[node].Any(link => !WasUpThroughout(histories.GetValueOrDefault(ComponentId.Link(link.Name), ComponentHistory.Empty), period));
    }

    private static bool WasUpThroughout(ComponentHistory link, Period period) =>
        !period.Without(link.Observed).Any() && !link.Outages.Any(outage => outage.Period.Intersect(period) is not null);

    // From the moment that the last of two or more went down, while no other was seen up. A risk group that they all share stands for that.
    private static IEnumerable<Period> AllDown(List<(Link Link, Evidence Own)> links)
    {
        var down = new List<(Link Link, Period Incident)>();
        foreach (var start in links.Count < 2 ? [] : links.SelectMany(entry => entry.Own.Incidents, (_, incident) => incident.Start))
        {
            down.Clear();
            foreach (var (link, own) in links)
            {
                if (own.Incidents.At(start) is { } incident)
                {
                    down.Add((link, incident));
                }
            }

            if (down.Count < 2 || down.Count(entry => start - entry.Incident.Start <= Slack) < 2)
            {
                continue;
            }

            var end = down.Min(entry => entry.Incident.End);
            var middle = start + ((end - start) / 2);
            var shareGroup = down[0].Link.RiskGroups.Any(group => down.TrueForAll(entry => entry.Link.RiskGroups.Contains(group)));
            if (!shareGroup && links.TrueForAll(entry => entry.Own.Incidents.At(middle) is not null || entry.Own.Observed.At(middle) is null))
            {
                yield return new Period(start, end);
            }
        }
    }
}
