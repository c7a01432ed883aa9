namespace Netfloor.Reliability;

/// <summary>The weights with which a pair's lower and upper availability bounds are averaged into one index.</summary>
/// <remarks>
/// This is the structural reliability index of Kniazieva and Lysenko. It serves to rank networks, and is no guarantee.
/// </remarks>
public sealed record IndexWeights
{
    /// <exception cref="ArgumentException">A weight is negative or not finite, or both are zero.</exception>
    public IndexWeights(double lower = 1, double upper = 1)
    {
        if (!(lower >= 0 && upper >= 0 && lower + upper is > 0 and < double.PositiveInfinity))
        {
            throw new ArgumentException("The weights must not be negative, nor both zero.");
        }

        Lower = lower;
        Upper = upper;
    }

    /// <summary>The weight of the lower bound on availability.</summary>
    public double Lower { get; }

    /// <summary>The weight of the upper bound on availability.</summary>
    public double Upper { get; }

    /// <summary>Returns the weighted mean of the pairs' indices, or null if no pair has any weight.</summary>
    public double? NetworkIndex(IEnumerable<(Bounds Bounds, double Weight)> pairs)
    {
        var weightedUnavailability = 0.0;
        var totalWeight = 0.0;
        foreach (var (bounds, weight) in pairs)
        {
            weightedUnavailability += weight * AverageUnavailability(bounds);
            totalWeight += weight;
        }

        return totalWeight > 0 ? 1 - (weightedUnavailability / totalWeight) : null;
    }

    /// <summary>Returns the weighted mean of a pair's two availability bounds.</summary>
    public double PairIndex(Bounds bounds) =>
        Math.Clamp(1 - AverageUnavailability(bounds), bounds.LowerAvailability, bounds.UpperAvailability);

    // The lower bound on availability is the upper bound on unavailability.
    private double AverageUnavailability(Bounds bounds) =>
        ((Lower * bounds.Max) + (Upper * bounds.Min)) / (Lower + Upper);
}
