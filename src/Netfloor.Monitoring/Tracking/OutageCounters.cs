namespace Netfloor.Monitoring.Tracking;

/// <summary>How many outages each link has on record. They only rise, as a counter must.</summary>
internal sealed class OutageCounters(LinkStateEvaluator judgement)
{
    private readonly Dictionary<string, (EvaluatedLink? Settled, long Count)> _counts = [];
    private Dictionary<string, long> _imported = [];

    /// <summary>Takes the store's totals, which must rest on the same observations as the judgement.</summary>
    public void Use(IReadOnlyDictionary<ComponentId, long> totals)
    {
        _imported = totals
            .Where(total => total.Key.Kind == ComponentKind.Link)
            .ToDictionary(
                total => total.Key.Name,
                total => total.Value - Polled(total.Key.Name, DateTimeOffset.MaxValue).All
            );
        _counts.ToList().ForEach(count => _counts[count.Key] = (null, count.Value.Count));
    }

    /// <param name="link">The link.</param>
    /// <param name="askedUntil">Gives the time by which each of its ends that answers had been polled.</param>
    public long Of(EvaluatedLink link, Func<EvaluatedLink, DateTimeOffset> askedUntil)
    {
        var name = link.Definition.Name;
        var (last, count) = _counts.GetValueOrDefault(name);
        if (last is null || last.Timeline.Outages != link.Timeline.Outages || link.OpenOutage is not null)
        {
            var (all, settled) = Polled(name, askedUntil(link));
            count = Math.Max(count, settled + NamesOf(name).Sum(_imported.GetValueOrDefault));
            _counts[name] = (all == settled ? link : null, count);
        }

        return count;
    }

    private IEnumerable<string> NamesOf(string link) =>
        judgement
            .Lineage.GetPredecessors(ComponentId.Link(link))
            .Where(earlier => earlier.IsCertain)
            .Select(earlier => earlier.Id.Name)
            .Prepend(link);

    private (int All, int Settled) Polled(string link, DateTimeOffset until) =>
        NamesOf(link)
            .Select(judgement.Links.GetValueOrDefault)
            .OfType<EvaluatedLink>()
            .Select(track => judgement.CountOutages(track, until))
            .Aggregate((All: 0, Settled: 0), (sum, count) => (sum.All + count.All, sum.Settled + count.Settled));
}
