using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>Members of a suspected risk group that have failed together.</summary>
/// <param name="Members">Two or more.</param>
/// <param name="Unavailability">Of the time, that for which they were down together.</param>
/// <param name="Samples">Of what that may be in the long run.</param>
internal sealed record SuspectedFailureSet(
    IReadOnlyList<ComponentId> Members,
    double Unavailability,
    Lazy<double[]> Samples
)
{
    /// <remarks>A suspect joins all that are tied to each other, and may span a region. So each set that failed together counts by itself.</remarks>
    public static IEnumerable<SuspectedFailureSet> FromCommonCause(
        CommonCause cause,
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        StratifiedSampler strata
    )
    {
        var seconds = Math.Max(86_400, cause.Members.Min(member => evidence[member].Observed.Seconds()));
        var events = cause.SharedOutages.Select(period =>
            (period, Failed: cause.Members.Where(member => evidence[member].Incidents.Within(period).Any()).ToList())
        );
        foreach (var same in events.GroupBy(next => string.Join('\n', next.Failed)))
        {
            var episodes = OutageEpisodes.Create(
                same.Select(next => (next.period.Start.UtcTicks, next.period.End.UtcTicks, next.period.Seconds))
            );
            var (sample, seed) = (new EpisodeBootstrap(episodes.Amounts), same.Key);
            yield return new SuspectedFailureSet(
                same.First().Failed,
                sample.Sum / seconds,
                new(() =>
                    Array.ConvertAll(sample.DrawSamples(strata, seed, EpisodeBootstrap.ModerateCaution), sum =>
                        sum / seconds
                    )
                )
            );
        }
    }
}
