namespace Netfloor.Reliability;

/// <summary>Says how to solve a pair: by which method, how precisely, and with how much memory.</summary>
/// <remarks>
/// The <i>gap</i> is the width of the bounds on the unavailability. There is no time limit here, because the caller's
/// cancellation token ends the work.
/// </remarks>
public sealed record SolveOptions
{
    /// <summary>A gap smaller than this meets any tolerance above zero.</summary>
    public const double NegligibleGap = 1e-12;

    /// <summary>A gap of this share of the unavailability is within rounding error, and counts as exact.</summary>
    internal const double ExactGap = 1e-13;

    // The solver aims a little inside the tolerance, so that rounding outwards cannot take a result out of it.
    private const double SafetyFactor = 0.999;

    private const double DefaultTolerance = 0.01;
    private const long DefaultMemoryBytes = 512L << 20;

    public Method Method { get; init; } = Method.Auto;

    /// <summary>The gap to reach, as a share of the unavailability. Zero asks for the exact value.</summary>
    public double Tolerance
    {
        get;
        init
        {
            if (value is not (>= 0 and <= 1))
            {
                throw new ArgumentOutOfRangeException(nameof(value), value, "Must lie in 0..1.");
            }

            field = value;
        }
    } = DefaultTolerance;

    /// <summary>The memory that <see cref="Method.Auto"/> may use to build and hold one decision diagram.</summary>
    public long MemoryBytes
    {
        get;
        init
        {
            if (value <= 0)
            {
                throw new ArgumentOutOfRangeException(nameof(value), value, "Must be positive.");
            }

            field = value;
        }
    } = DefaultMemoryBytes;

    /// <summary>A callback that receives the bounds so far from time to time, on the solver's thread.</summary>
    public Action<Bounds>? Progress { get; init; }

    /// <summary>Tells whether bounds are narrow enough. The tolerance is a share of their lower end.</summary>
    public bool IsMetBy(Bounds bounds) =>
        Tolerance > 0 && (bounds.Gap <= Tolerance * bounds.Min || bounds.Gap < NegligibleGap);

    /// <summary>Returns the gap at which to stop, going by the relative tolerance alone.</summary>
    internal double AllowedRelativeGap(Bounds bounds) => Math.Max(SafetyFactor * Tolerance, ExactGap) * bounds.Min;

    /// <summary>Returns the gap at which to stop, also accepting a <see cref="NegligibleGap"/>.</summary>
    internal double AllowedGap(Bounds bounds) =>
        Math.Max(AllowedRelativeGap(bounds), Tolerance > 0 ? SafetyFactor * NegligibleGap : 0);
}
