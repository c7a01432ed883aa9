namespace Netfloor.History.CommonCauseModel;

/// <summary>A running sum of x[i] * y[j] over all ordered pairs of different members i and j.</summary>
/// <remarks>
/// With each component's fraction of downtime as both x and y, for example, it is the number of ordered pairs that are
/// down by chance. It equals sum(x) * sum(y) - sum(x * y), so adding or removing a member takes constant time.
/// </remarks>
internal readonly record struct CrossProductSum(double SumOfX, double SumOfY, double SumOfProducts)
{
    private const double RelativeFloor = 1e-9;

    /// <summary>The sum. It is kept above zero, because the subtraction can cancel and callers divide by it.</summary>
    public double Total => Math.Max(RelativeFloor * SumOfProducts, (SumOfX * SumOfY) - SumOfProducts) + double.Epsilon;

    /// <summary>Adds a member, or removes one if the sign is -1.</summary>
    public CrossProductSum Add(double x, double y, int sign = 1) =>
        new(SumOfX + (sign * x), SumOfY + (sign * y), SumOfProducts + (sign * x * y));
}
