using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>The members of a suspected risk group that have failed together.</summary>
/// <param name="Members">Two or more components.</param>
/// <param name="Unavailability">The fraction of the observed time in which the members were down together.</param>
/// <param name="Samples">Samples of what that fraction may be in the long run.</param>
internal sealed record SuspectedFailureSet(
    IReadOnlyList<ComponentId> Members,
    double Unavailability,
    Lazy<double[]> Samples
)
{
    /// <summary>Splits a suspected risk group into the distinct sets of members that have failed together.</summary>
    /// <remarks>
    /// Two components are suspected of sharing a risk if they fail together too often for chance. If A and B are, and B
    /// and C are, all three form one group, so a group may span a whole region. Assuming that all of it fails at once
    /// would be far too pessimistic.
    /// </remarks>
    public static IEnumerable<SuspectedFailureSet> FromCommonCause(
        CommonCause cause,
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        StratifiedSampler sampler
    )
    {
        var leastObserved = cause.Members.Min(member => evidence[member].Observed.Seconds());
        var observedSeconds = Math.Max(TimeMath.SecondsPerDay, leastObserved);
        var outages = cause.SharedOutages.Select(period => (Period: period, Failed: GetFailedMembers(period)));
        foreach (var group in outages.GroupBy(outage => string.Join('\n', outage.Failed)))
        {
            var intervals = group.Select(outage => new WeightedInterval(
                outage.Period.Start.UtcTicks,
                outage.Period.End.UtcTicks,
                outage.Period.Seconds
            ));
            var bootstrap = new EpisodeBootstrap(OutageEpisodes.Create(intervals).Amounts);
            var seed = group.Key;
            var samples = new Lazy<double[]>(() =>
            {
                var downtimes = bootstrap.DrawSamples(sampler, seed, EpisodeBootstrap.ModerateCaution);
                return Array.ConvertAll(downtimes, seconds => seconds / observedSeconds);
            });
            yield return new SuspectedFailureSet(group.First().Failed, bootstrap.Sum / observedSeconds, samples);
        }

        List<ComponentId> GetFailedMembers(Period period) =>
            [.. cause.Members.Where(member => evidence[member].Incidents.Within(period).Any())];
    }
}
