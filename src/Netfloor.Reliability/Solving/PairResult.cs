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

    /// <summary>Where the promised unavailability comes from. Null where it has no margin, as under stated figures.</summary>
    public Margin? Margin { get; init; }

    /// <summary>The unavailability with no doubt in it: under stated figures and the downtime seen so far. Null where nothing is estimated.</summary>
    internal double? ObservedUnavailability { get; init; }

    /// <summary>The part of the promised unavailability that no component's figure carries.</summary>
    internal double CommonCauseAllowance { get; init; }

    public double EstimatedAvailability =>
        Math.Clamp(1 - Estimate, Unavailability.LowerAvailability, Unavailability.UpperAvailability);
}

/// <summary>Three unavailabilities that sum to a pair's promised one.</summary>
/// <param name="Estimate">What the best single figures give.</param>
/// <param name="ShortHistory">What is added since the components may be worse than they have looked so far.</param>
/// <param name="SharedCauses">What is added since they may fail together.</param>
public sealed record Margin(double Estimate, double ShortHistory, double SharedCauses)
{
    /// <summary>Several components have been down at once and cut the pair, or are suspected of a cause that would.</summary>
    public bool HasFailedTogether { get; init; }

    /// <param name="estimate">The pair's.</param>
    /// <param name="independent">The promise if components failed independently.</param>
    /// <param name="promised">The promise.</param>
    internal static Margin FromTotals(double estimate, double independent, double promised)
    {
        var sure = Math.Clamp(independent, Math.Min(estimate, promised), promised);
        return new(Math.Min(estimate, promised), sure - Math.Min(estimate, promised), promised - sure);
    }
}
