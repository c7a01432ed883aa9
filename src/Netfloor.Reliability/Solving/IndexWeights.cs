namespace Netfloor.Reliability;

/// <summary>How a pair's two bounds are blended into its index. An index ranks networks; it promises nothing.</summary>
public sealed record IndexWeights
{
    public IndexWeights(double lower = 1, double upper = 1)
    {
        if (!(lower >= 0 && upper >= 0 && lower + upper is > 0 and < double.PositiveInfinity))
        {
            throw new ArgumentException("The weights must not be negative, nor both zero.");
        }

        (Lower, Upper) = (lower, upper);
    }

    public double Lower { get; }

    public double Upper { get; }

    /// <summary>The mean of the pairs' indices by their weights, or null if no pair has any weight.</summary>
    public double? NetworkIndex(IEnumerable<(Bounds Bounds, double Weight)> pairs)
    {
        var (down, weight) = pairs.Aggregate((Down: 0.0, Weight: 0.0), (sum, pair) =>
            (sum.Down + (pair.Weight * Blend(pair.Bounds)), sum.Weight + pair.Weight)
        );
        return weight > 0 ? 1 - (down / weight) : null;
    }

    public double PairIndex(Bounds bounds) =>
        Math.Clamp(1 - Blend(bounds), bounds.LowerAvailability, bounds.UpperAvailability);

    private double Blend(Bounds bounds) => ((Lower * bounds.Max) + (Upper * bounds.Min)) / (Lower + Upper);
}
