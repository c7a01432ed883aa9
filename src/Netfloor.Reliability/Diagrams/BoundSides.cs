namespace Netfloor.Reliability.Diagrams;

/// <summary>Says which ends of a diagram's interval are valid bounds on the pair's unavailability.</summary>
/// <remarks>
/// A diagram that counts more paths than the pair really has gives only <see cref="Min"/>. One that counts fewer gives
/// only <see cref="Max"/>.
/// </remarks>
[Flags]
internal enum BoundSides
{
    Min = 1,
    Max = 2,
    Both = Min | Max,
}

/// <summary>Applies <see cref="BoundSides"/> to an interval.</summary>
internal static class BoundSidesExtensions
{
    /// <summary>Replaces an end that is not valid by the trivial bound, which is 0 or 1.</summary>
    public static Bounds KeepValidEnds(this BoundSides sides, Bounds bounds) =>
        new(sides.HasFlag(BoundSides.Min) ? bounds.Min : 0, sides.HasFlag(BoundSides.Max) ? bounds.Max : 1);
}
