namespace Netfloor.History.Estimation;

/// <summary>Sums amounts that come close together, since they likely have one cause. Thirty flaps in an evening are one piece of evidence.</summary>
internal sealed class OutageEpisodes
{
    // An episode is cut off after a week, or a link that flaps all year would have had only one.
    private const long Gap = TimeSpan.TicksPerDay;
    private const long Longest = 7 * TimeSpan.TicksPerDay;

    private readonly List<double> _amounts = [];
    private readonly List<long> _starts = [];
    private long _end;

    public IReadOnlyList<double> Amounts => _amounts;

    /// <summary>In ticks.</summary>
    public IReadOnlyList<long> Starts => _starts;

    /// <summary>Of a component's downtime, in seconds.</summary>
    public static OutageEpisodes Create(Evidence evidence)
    {
        var episodes = new OutageEpisodes();
        foreach (var (incident, seconds) in evidence.Incidents.Zip(evidence.RepairSeconds))
        {
            episodes.Add(incident.Start.UtcTicks, incident.End.UtcTicks, seconds);
        }

        return episodes;
    }

    public static OutageEpisodes Create(IEnumerable<(long Start, long End, double Amount)> parts)
    {
        var episodes = new OutageEpisodes();
        foreach (var (start, end, amount) in parts.OrderBy(part => part.Start))
        {
            episodes.Add(start, end, amount);
        }

        return episodes;
    }

    /// <summary>To be called in order of time.</summary>
    /// <returns>Whether a new episode begins with it.</returns>
    public bool Add(long start, long end, double amount)
    {
        var isNew = _starts.Count == 0 || start - _end > Gap || start - _starts[^1] > Longest;
        if (isNew)
        {
            _starts.Add(start);
            _amounts.Add(0);
        }

        (_amounts[^1], _end) = (_amounts[^1] + amount, end);
        return isNew;
    }
}
