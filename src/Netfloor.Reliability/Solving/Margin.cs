namespace Netfloor.Reliability;

/// <summary>Splits the upper bound on a pair's unavailability into three parts that add up to it.</summary>
/// <param name="Estimate">The unavailability under the best single figure for each component.</param>
/// <param name="ShortHistory">The part added because components may be worse than their history shows.</param>
/// <param name="SharedCauses">The part added because components may fail together.</param>
public sealed record Margin(double Estimate, double ShortHistory, double SharedCauses)
{
    /// <summary>
    /// Whether several components have been down at once and cut the pair, or are suspected of sharing a cause of
    /// failure that would cut it.
    /// </summary>
    public bool HasFailedTogether { get; init; }

    /// <summary>Computes the three parts from running totals, so that none is negative.</summary>
    /// <param name="estimate">The pair's estimated unavailability.</param>
    /// <param name="independent">The upper bound if components failed independently.</param>
    /// <param name="promised">The final upper bound.</param>
    internal static Margin FromTotals(double estimate, double independent, double promised)
    {
        var cappedEstimate = Math.Min(estimate, promised);
        var cappedIndependent = Math.Clamp(independent, cappedEstimate, promised);
        return new Margin(
            cappedEstimate,
            ShortHistory: cappedIndependent - cappedEstimate,
            SharedCauses: promised - cappedIndependent
        );
    }
}
