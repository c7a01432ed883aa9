namespace Netfloor.Reliability;

/// <summary>An interval that contains an unavailability, both ends included.</summary>
public readonly record struct Bounds
{
    // The relative slack for each component is 2^-48, which is 32 units of rounding.
    private const int SlackExponent = -48;
    private const int ExtraSlackComponents = 16;
    private const double MinRoundedMax = 1e-300;

    /// <exception cref="ArgumentException">The ends are reversed, or one of them lies outside 0..1.</exception>
    public Bounds(double min, double max)
    {
        if (!(min >= 0 && min <= max && max <= 1))
        {
            throw new ArgumentException($"[{min}, {max}] is no interval within 0..1.");
        }

        Min = min;
        Max = max;
    }

    /// <summary>The interval from 0 to 1, which says nothing.</summary>
    public static Bounds Unknown { get; } = new(0, 1);

    /// <summary>The bounds of a pair that is certainly down.</summary>
    public static Bounds Disconnected { get; } = new(1, 1);

    /// <summary>The lower bound on the unavailability.</summary>
    public double Min { get; }

    /// <summary>The upper bound on the unavailability.</summary>
    public double Max { get; }

    /// <summary>The width of the interval.</summary>
    public double Gap => Max - Min;

    /// <summary>The availability that can be guaranteed: 1 - <see cref="Max"/>, rounded down.</summary>
    public double LowerAvailability
    {
        get
        {
            var availability = 1 - Max;
            var wasRoundedUp = 1 - availability < Max;
            return wasRoundedUp ? Math.BitDecrement(availability) : availability;
        }
    }

    /// <summary>The highest that the availability can be: 1 - <see cref="Min"/>, rounded up.</summary>
    public double UpperAvailability
    {
        get
        {
            var availability = 1 - Min;
            var wasRoundedDown = 1 - availability > Min;
            return wasRoundedDown ? Math.BitIncrement(availability) : availability;
        }
    }

    /// <summary>
    /// The geometric mean of the ends, since a wide interval spans orders of magnitude. If the lower end is zero, it is
    /// half the upper end.
    /// </summary>
    internal double GeometricMidpoint => Math.Clamp(Min > 0 ? Math.Sqrt(Min) * Math.Sqrt(Max) : Max / 2, Min, Max);

    /// <summary>Creates bounds from two ends that rounding may have pushed past 1, or past each other.</summary>
    internal static Bounds FromComputed(double min, double max) =>
        new(Math.Clamp(Math.Min(min, max), 0, 1), Math.Clamp(max, 0, 1));

    internal Bounds Intersect(Bounds other) => FromComputed(Math.Max(Min, other.Min), Math.Min(Max, other.Max));

    /// <summary>Widens the ends by more than floating-point error can have moved them.</summary>
    /// <remarks>
    /// Every method only adds and multiplies numbers that are not negative, a few times for each component along any
    /// one chain of operations. The relative error therefore stays under 32 units of rounding for each component. The
    /// minimum for <see cref="Max"/> covers products that underflow.
    /// </remarks>
    internal Bounds RoundedOutwards(int componentCount)
    {
        var slack = Math.ScaleB(componentCount + ExtraSlackComponents, SlackExponent);
        return FromComputed(Min * (1 - slack), Math.Max(Max * (1 + slack), MinRoundedMax));
    }
}
