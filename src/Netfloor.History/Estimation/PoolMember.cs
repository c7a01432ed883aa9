namespace Netfloor.History.Estimation;

/// <summary>The totals of one component's history that a <see cref="ComponentPool"/> needs.</summary>
/// <param name="Tally">The component's observed time, incidents and downtime.</param>
/// <param name="EpisodeCount">
/// The number of its outage episodes. A brief one counts as a fraction, since it says little about serious failures.
/// </param>
/// <param name="RecentEpisodeCount">The part of that number in the latest quarter of the network's history.</param>
/// <param name="RecentObservedSeconds">How long the component was observed in that quarter.</param>
internal readonly record struct PoolMember(
    Tally Tally,
    double EpisodeCount,
    double RecentEpisodeCount,
    double RecentObservedSeconds
)
{
    // An episode with at least this much downtime counts as a whole one.
    private const double FullEpisodeSeconds = 15 * 60;

    public static PoolMember Create(Evidence evidence, OutageEpisodes episodes, Period recent)
    {
        var count = 0.0;
        var recentCount = 0.0;
        for (var i = 0; i < episodes.Amounts.Count; i++)
        {
            var weight = Math.Min(1, episodes.Amounts[i] / FullEpisodeSeconds);
            count += weight;
            if (episodes.Starts[i] >= recent.Start.UtcTicks)
            {
                recentCount += weight;
            }
        }

        return new PoolMember(evidence.Tally, count, recentCount, evidence.Observed.SecondsWithin(recent));
    }
}
