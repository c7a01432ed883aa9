namespace Netfloor.Reliability.Methods;

/// <summary>What a solving method found for a pair, before the bounds are widened for rounding error.</summary>
/// <param name="Bounds">The bounds on the pair's unavailability.</param>
/// <param name="IsExact">Whether the two bounds are the exact value, apart from rounding.</param>
internal sealed record MethodResult(Bounds Bounds, bool IsExact)
{
    /// <summary>The best single value for the unavailability.</summary>
    public double Estimate { get; init; } = Bounds.GeometricMidpoint;

    /// <summary>Explains why the interval is wider than was asked for, or is null.</summary>
    public string? Note { get; init; }
}
