namespace Netfloor.Reliability;

public enum Method
{
    Auto,
    CutSet,
    Factoring,
}

/// <summary>How a pair is solved. Time is not set here: the caller's cancellation token ends the work.</summary>
public sealed record SolveOptions
{
    /// <summary>A gap in unavailability that counts as closed under any tolerance above zero.</summary>
    public const double NegligibleGap = 1e-12;

    public Method Method { get; init; } = Method.Auto;

    /// <summary>The gap to reach, as a share of the unavailability. Zero asks for the exact value.</summary>
    public double Tolerance
    {
        get;
        init => field = value is >= 0 and <= 1 ? value : throw new ArgumentOutOfRangeException(nameof(value), value, "Must lie in 0..1.");
    } = 0.01;

    /// <summary>Whether an interval is narrow enough. The share is taken of its smaller end.</summary>
    public bool IsMetBy(Bounds bounds) => Tolerance > 0 && (bounds.Gap <= Tolerance * bounds.Min || bounds.Gap < NegligibleGap);
}
