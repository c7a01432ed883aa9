namespace Netfloor.History.Estimation;

/// <summary>An interval in UTC ticks, with the amount of downtime that it stands for.</summary>
internal readonly record struct WeightedInterval(long Start, long End, double Amount);

/// <summary>Groups outages that are at most a day apart into episodes, and sums each episode's downtime.</summary>
/// <remarks>
/// Outages that close together probably have one cause, so thirty flaps in an evening are one piece of evidence.
/// Extreme value statistics calls this declustering.
/// </remarks>
internal sealed class OutageEpisodes
{
    private const long MaxGapTicks = TimeSpan.TicksPerDay;

    // Without this limit, a link that flaps all year would have had only one episode.
    private const long MaxLengthTicks = 7 * TimeSpan.TicksPerDay;

    private readonly List<double> _amounts = [];
    private readonly List<long> _starts = [];
    private long _lastEnd;

    /// <summary>The downtime of each episode.</summary>
    public IReadOnlyList<double> Amounts => _amounts;

    /// <summary>The start of each episode, in UTC ticks.</summary>
    public IReadOnlyList<long> Starts => _starts;

    /// <summary>Groups a component's incidents. The amounts are their repair times in seconds.</summary>
    public static OutageEpisodes Create(Evidence evidence)
    {
        var episodes = new OutageEpisodes();
        foreach (var (incident, seconds) in evidence.Incidents.Zip(evidence.RepairSeconds))
        {
            episodes.Add(incident.Start.UtcTicks, incident.End.UtcTicks, seconds);
        }

        return episodes;
    }

    /// <summary>Groups outages that are given in any order.</summary>
    public static OutageEpisodes Create(IEnumerable<WeightedInterval> outages)
    {
        var episodes = new OutageEpisodes();
        foreach (var (start, end, amount) in outages.OrderBy(outage => outage.Start))
        {
            episodes.Add(start, end, amount);
        }

        return episodes;
    }

    /// <summary>Adds an outage. Outages must be added in order of start.</summary>
    /// <returns>Whether the outage begins a new episode.</returns>
    public bool Add(long start, long end, double amount)
    {
        var isNewEpisode = _starts.Count == 0 || start - _lastEnd > MaxGapTicks || start - _starts[^1] > MaxLengthTicks;
        if (isNewEpisode)
        {
            _starts.Add(start);
            _amounts.Add(0);
        }

        _amounts[^1] += amount;
        _lastEnd = end;
        return isNewEpisode;
    }
}
