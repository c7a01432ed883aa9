namespace Netfloor.Reliability;

/// <summary>A pair's unavailability under one set of figures.</summary>
/// <param name="Unavailability">An interval that is proven to hold it, rounding included.</param>
/// <param name="Estimate">The best single value within that interval.</param>
/// <param name="Exact">Whether the two ends differ only by the allowance for rounding.</param>
/// <param name="WithinTolerance">Whether the interval is as narrow as was asked for.</param>
public sealed record PairResult(Bounds Unavailability, double Estimate, bool Exact, bool WithinTolerance)
{
    /// <summary>Why the interval is wider than was asked for.</summary>
    public string? Note { get; init; }

    /// <summary>What the solver left open, as a share of the promised unavailability. A margin for uncertain figures is no part of it.</summary>
    public double Gap { get; init; } = Unavailability.Max > 0 ? Unavailability.Gap / Unavailability.Max : 0;

    public double EstimatedAvailability => Math.Clamp(1 - Estimate, Unavailability.LowerAvailability, Unavailability.UpperAvailability);
}
