namespace Netfloor.Monitoring.Tracking;

/// <summary>Counts each link's outages for a Prometheus counter, which must never fall.</summary>
/// <remarks>
/// A later poll can show that an outage belongs to a router and not to its link. So an outage is counted only once it
/// is settled, which is when each reachable end has been polled since. A link also counts the outages that were
/// imported for it, and those of the links that it is certainly the same circuit as.
/// </remarks>
internal sealed class OutageCounters(LinkStateEvaluator evaluator)
{
    private readonly Dictionary<string, CachedCount> _counts = [];
    private Dictionary<string, long> _importedCounts = [];

    /// <summary>Derives the imported counts from stored totals, which must include every observation so far.</summary>
    public void UseStoredTotals(IReadOnlyDictionary<ComponentId, long> totals)
    {
        _importedCounts = totals
            .Where(total => total.Key.Kind == ComponentKind.Link)
            .ToDictionary(
                total => total.Key.Name,
                total => total.Value - CountPolledOutages(total.Key.Name, DateTimeOffset.MaxValue).All
            );
        foreach (var (name, cached) in _counts.ToList())
        {
            _counts[name] = cached with { FinalFor = null };
        }
    }

    /// <param name="link">The link whose outages to count.</param>
    /// <param name="getPolledUntil">Gives the time by which each of a link's reachable ends had been polled.</param>
    public long GetCount(EvaluatedLink link, Func<EvaluatedLink, DateTimeOffset> getPolledUntil)
    {
        var name = link.Definition.Name;
        var cached = _counts.GetValueOrDefault(name);
        if (
            cached.FinalFor is { } counted
            && counted.Timeline.Outages == link.Timeline.Outages
            && link.OpenOutage is null
        )
        {
            return cached.Count;
        }

        var (all, settled) = CountPolledOutages(name, getPolledUntil(link));
        var imported = GetNamesOfCircuit(name).Sum(_importedCounts.GetValueOrDefault);
        var count = Math.Max(cached.Count, settled + imported);
        _counts[name] = new CachedCount(count, FinalFor: all == settled ? link : null);
        return count;
    }

    private IEnumerable<string> GetNamesOfCircuit(string linkName) =>
        evaluator
            .Lineage.GetPredecessors(ComponentId.Link(linkName))
            .Where(predecessor => predecessor.IsCertain)
            .Select(predecessor => predecessor.Id.Name)
            .Prepend(linkName);

    private (int All, int Settled) CountPolledOutages(string linkName, DateTimeOffset polledUntil)
    {
        var all = 0;
        var settled = 0;
        foreach (var name in GetNamesOfCircuit(linkName))
        {
            if (evaluator.Links.GetValueOrDefault(name) is { } link)
            {
                var count = evaluator.CountOutages(link, polledUntil);
                all += count.All;
                settled += count.Settled;
            }
        }

        return (all, settled);
    }

    /// <param name="Count">The count that was last reported.</param>
    /// <param name="FinalFor">The link as it was then, if all of its outages were settled.</param>
    private readonly record struct CachedCount(long Count, EvaluatedLink? FinalFor);
}
