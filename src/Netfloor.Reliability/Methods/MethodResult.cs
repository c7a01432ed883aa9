namespace Netfloor.Reliability.Methods;

/// <summary>What a method found, before it is rounded outwards.</summary>
internal sealed record MethodResult(Bounds Bounds, bool IsExact)
{
    public double Estimate { get; init; } = Bounds.GeometricMidpoint;

    /// <summary>Why the interval is wider than was asked for.</summary>
    public string? Note { get; init; }
}
