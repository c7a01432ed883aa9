using Netfloor.History.Estimating;
using Netfloor.Reliability;

namespace Netfloor.History.Allowing;

/// <summary>Members of a suspected risk group that have failed together.</summary>
/// <param name="Members">Two or more.</param>
/// <param name="Share">Of the time, that for which they were down together.</param>
/// <param name="Draws">Of what that may be in the long run.</param>
internal sealed record SuspectedSet(IReadOnlyList<ComponentId> Members, double Share, Lazy<double[]> Draws)
{
    /// <remarks>A suspect joins all that are tied to each other, and may span a region. So each set that failed together counts by itself.</remarks>
    public static IEnumerable<SuspectedSet> Of(
        CommonCause cause,
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        Strata strata
    )
    {
        var seconds = Math.Max(86_400, cause.Members.Min(member => evidence[member].Observed.Seconds()));
        var events = cause.SharedOutages.Select(period =>
            (period, Failed: cause.Members.Where(member => evidence[member].Incidents.Within(period).Any()).ToList())
        );
        foreach (var same in events.GroupBy(next => string.Join('\n', next.Failed)))
        {
            var episodes = Episodes.Of(
                same.Select(next => (next.period.Start.UtcTicks, next.period.End.UtcTicks, next.period.Seconds))
            );
            var (sample, seed) = (new Sample(episodes.Amounts), same.Key);
            yield return new SuspectedSet(
                same.First().Failed,
                sample.Sum / seconds,
                new(() => Array.ConvertAll(sample.Draw(strata, seed, Sample.SomeCaution), sum => sum / seconds))
            );
        }
    }
}
