namespace Netfloor.Reliability;

/// <summary>The reliability data of one component: its unavailability and its mean time to repair.</summary>
/// <remarks>
/// The default value never fails. Unavailability is stored in place of availability, since 1 - 1e-18 rounds to 1.
/// </remarks>
public readonly record struct Figure
{
    /// <exception cref="ArgumentOutOfRangeException">
    /// The unavailability lies outside 0..1, or the repair time is not positive and finite.
    /// </exception>
    public Figure(double unavailability, double? repairSeconds = null)
    {
        if (unavailability is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(unavailability), unavailability, "Must lie in 0..1.");
        }

        if (repairSeconds is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new ArgumentOutOfRangeException(nameof(repairSeconds), repairSeconds, "Must be positive.");
        }

        Unavailability = unavailability;
        RepairSeconds = repairSeconds;
    }

    /// <summary>The figure of a component that is certainly down.</summary>
    public static Figure Down { get; } = new(1);

    /// <summary>The share of the time for which the component is down.</summary>
    public double Unavailability { get; }

    /// <summary>The mean time to repair, or null if it is not known.</summary>
    public double? RepairSeconds { get; }
}
