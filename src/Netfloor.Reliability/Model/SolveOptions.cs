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

    /// <summary>A gap, as a share of the unavailability, that is no more than the allowance for rounding.</summary>
    internal const double ExactGap = 1e-13;

    // Aims a little inside the tolerance, so that rounding outwards cannot take a result out of it.
    private const double Margin = 0.999;

    public Method Method { get; init; } = Method.Auto;

    /// <summary>The gap to reach, as a share of the unavailability. Zero asks for the exact value.</summary>
    public double Tolerance
    {
        get;
        init =>
            field = value is >= 0 and <= 1
                ? value
                : throw new ArgumentOutOfRangeException(nameof(value), value, "Must lie in 0..1.");
    } = 0.01;

    /// <summary>What <see cref="Method.Auto"/> may use for one diagram and the building of it.</summary>
    public long MemoryBytes
    {
        get;
        init =>
            field =
                value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(value), value, "Must be positive.");
    } = 512L << 20;

    /// <summary>Told the bounds so far, now and then, on the solver's thread.</summary>
    public Action<Bounds>? Progress { get; init; }

    /// <summary>Whether an interval is narrow enough. The share is taken of its smaller end.</summary>
    public bool IsMetBy(Bounds bounds) =>
        Tolerance > 0 && (bounds.Gap <= Tolerance * bounds.Min || bounds.Gap < NegligibleGap);

    internal double AllowedRelativeGap(Bounds bounds) => Math.Max(Margin * Tolerance, ExactGap) * bounds.Min;

    internal double AllowedGap(Bounds bounds) =>
        Math.Max(AllowedRelativeGap(bounds), Tolerance > 0 ? Margin * NegligibleGap : 0);
}
