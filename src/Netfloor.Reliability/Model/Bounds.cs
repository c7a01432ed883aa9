namespace Netfloor.Reliability;

/// <summary>An interval that holds an unavailability, both ends included.</summary>
public readonly record struct Bounds
{
    public Bounds(double min, double max)
    {
        if (!(min >= 0 && min <= max && max <= 1))
        {
            throw new ArgumentException($"[{min}, {max}] is no interval within 0..1.");
        }

        (Min, Max) = (min, max);
    }

    public static Bounds Unknown { get; } = new(0, 1);

    public static Bounds Disconnected { get; } = new(1, 1);

    public double Min { get; }

    public double Max { get; }

    public double Gap => Max - Min;

    /// <summary>The availability that can be promised: 1 - <see cref="Max"/>, rounded down.</summary>
    public double LowerAvailability => 1 - (1 - Max) < Max ? Math.BitDecrement(1 - Max) : 1 - Max;

    /// <summary>1 - <see cref="Min"/>, rounded up.</summary>
    public double UpperAvailability => 1 - (1 - Min) > Min ? Math.BitIncrement(1 - Min) : 1 - Min;

    /// <summary>The geometric middle, since a wide interval spans orders of magnitude.</summary>
    internal double GeometricMidpoint => Math.Clamp(Min > 0 ? Math.Sqrt(Min) * Math.Sqrt(Max) : Max / 2, Min, Max);

    /// <summary>Takes two ends that rounding may have pushed past 1, or past each other.</summary>
    internal static Bounds FromComputed(double min, double max) =>
        new(Math.Clamp(Math.Min(min, max), 0, 1), Math.Clamp(max, 0, 1));

    internal Bounds Intersect(Bounds other) => FromComputed(Math.Max(Min, other.Min), Math.Min(Max, other.Max));

    /// <summary>Widens the ends by more than floating-point error can have moved them.</summary>
    /// <remarks>
    /// Every method only adds and multiplies numbers that are not negative, a few times for each component along
    /// any one chain of operations. The relative error therefore stays under 32 units of rounding a component.
    /// The floor on <see cref="Max"/> covers products that underflow.
    /// </remarks>
    internal Bounds RoundedOutwards(int components)
    {
        var slack = Math.ScaleB(components + 16, -48);
        return FromComputed(Min * (1 - slack), Math.Max(Max * (1 + slack), 1e-300));
    }
}
