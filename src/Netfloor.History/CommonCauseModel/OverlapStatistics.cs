namespace Netfloor.History.CommonCauseModel;

/// <summary>When some components were down together, and how much of that chance explains.</summary>
/// <remarks>
/// A component's <i>weight</i> is roughly its unavailability, and a pair's is the product of its two. An
/// <i>exposure</i> measures how much opportunity there was to see joint outages. Joint downtime is divided by it to
/// give a rate.
/// </remarks>
/// <param name="Simultaneous">The overlaps of outages that began together. Chance explains few of these.</param>
/// <param name="Staggered">The overlaps of outages that began apart, as in a storm.</param>
/// <param name="Exposure">
/// The seconds in which two or more components were observed, times the total weight of the observed components.
/// </param>
/// <param name="PairExposure">The same seconds, times the total weight of the observed ordered pairs.</param>
internal sealed record OverlapStatistics(
    Overlaps Simultaneous,
    Overlaps Staggered,
    double Exposure,
    double PairExposure
);

/// <summary>
/// Observed joint outages, and the joint downtime that independent components would have had by chance. That is in
/// pair-seconds: the seconds of joint downtime, summed over the ordered pairs of components.
/// </summary>
internal sealed record Overlaps(List<JointOutage> Outages, double ExpectedByChance);

/// <summary>A time in which two or more components were down together.</summary>
/// <param name="Start">The start in UTC ticks.</param>
/// <param name="End">The end in UTC ticks.</param>
/// <param name="PairSeconds">The seconds of joint downtime, summed over the ordered pairs of components.</param>
/// <param name="Size">The mean number of components that were down.</param>
/// <param name="Density">
/// The mean number of ordered pairs that were down, divided by the total weight of the observed ordered pairs.
/// Multiplied by the weights of two components, it gives the chance that this outage would include both.
/// </param>
internal readonly record struct JointOutage(long Start, long End, double PairSeconds, double Size, double Density)
{
    public static double CountOrderedPairs(double count) => count * (count - 1);

    /// <summary>Joins this outage with a later one. The means are weighted by pair-seconds.</summary>
    public JointOutage Append(JointOutage next)
    {
        if (PairSeconds == 0)
        {
            return next;
        }

        var total = PairSeconds + next.PairSeconds;
        var share = next.PairSeconds / total;
        return new JointOutage(
            Start,
            next.End,
            total,
            double.Lerp(Size, next.Size, share),
            double.Lerp(Density, next.Density, share)
        );
    }
}
