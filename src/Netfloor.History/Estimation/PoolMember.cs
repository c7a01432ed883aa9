namespace Netfloor.History.Estimation;

/// <summary>One component's evidence, as a pool reads it.</summary>
/// <param name="Tally">Its sums.</param>
/// <param name="Count">Its episodes. A blip is only part of one, since it says little of the failures that matter.</param>
/// <param name="RecentCount">The same for the latest quarter of the history.</param>
/// <param name="RecentSeconds">How much of that it was observed.</param>
internal readonly record struct PoolMember(Tally Tally, double Count, double RecentCount, double RecentSeconds)
{
    private const double WholeSeconds = 15 * 60;

    public static PoolMember Of(Evidence evidence, OutageEpisodes episodes, Period recent)
    {
        var (count, recentCount) = (0.0, 0.0);
        for (var i = 0; i < episodes.Amounts.Count; i++)
        {
            var share = Math.Min(1, episodes.Amounts[i] / WholeSeconds);
            (count, recentCount) = (
                count + share,
                recentCount + (episodes.Starts[i] >= recent.Start.UtcTicks ? share : 0)
            );
        }

        return new PoolMember(evidence.Tally, count, recentCount, evidence.Observed.SecondsWithin(recent));
    }
}
