namespace Netfloor.Reliability;

/// <summary>The bounds on a pair's unavailability under one set of figures, and how good they are.</summary>
/// <param name="Unavailability">An interval that is proven to hold the unavailability, allowing for rounding.</param>
/// <param name="Estimate">The best single value within that interval.</param>
/// <param name="Exact">Whether the two ends differ only by the allowance for rounding.</param>
/// <param name="WithinTolerance">Whether the solver narrowed the interval as far as was asked for.</param>
public sealed record PairResult(Bounds Unavailability, double Estimate, bool Exact, bool WithinTolerance)
{
    /// <summary>Explains why the interval is wider than was asked for, or is null.</summary>
    public string? Note { get; init; }

    /// <summary>
    /// The probability that the solver left undecided, as a share of the upper bound. It does not include the margin
    /// for uncertain figures.
    /// </summary>
    public double Gap { get; init; } = Unavailability.Max > 0 ? Unavailability.Gap / Unavailability.Max : 0;

    /// <summary>The parts of the upper bound, or null if it has no margin, as under stated figures.</summary>
    public Margin? Margin { get; init; }

    /// <summary>
    /// The unavailability that follows from the stated figures and the downtime observed so far, with no margin. It is
    /// null if no figure is estimated.
    /// </summary>
    internal double? ObservedUnavailability { get; init; }

    /// <summary>The part of the upper bound that allows for common-cause failures.</summary>
    internal double CommonCauseAllowance { get; init; }

    /// <summary>One minus <see cref="Estimate"/>, kept within the availability bounds.</summary>
    public double EstimatedAvailability =>
        Math.Clamp(1 - Estimate, Unavailability.LowerAvailability, Unavailability.UpperAvailability);
}
