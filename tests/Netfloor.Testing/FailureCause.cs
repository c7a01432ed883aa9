using MathNet.Numerics.Distributions;

namespace Netfloor.Testing;

/// <summary>
/// A simulated cause of failure, which occurs as a Poisson process and takes its links down together.
/// </summary>
/// <param name="Links">The indexes of the affected links.</param>
/// <param name="Rate">The mean number of occurrences in a second.</param>
/// <param name="MeanSeconds">The mean downtime that one occurrence causes.</param>
/// <param name="GenerateOutages">
/// Draws the outages of one occurrence. Each has a start, in seconds after the occurrence, and a length.
/// </param>
internal sealed record FailureCause(
    int[] Links,
    double Rate,
    double MeanSeconds,
    Func<Random, IEnumerable<(double After, double Seconds)>> GenerateOutages
)
{
    /// <summary>Creates a cause that gives one outage each time that it occurs.</summary>
    /// <param name="links">The indexes of the affected links.</param>
    /// <param name="rate">The mean number of occurrences in a second.</param>
    /// <param name="seconds">The mean length of an outage.</param>
    /// <param name="sigma">The shape of log-normal lengths, or zero for exponential lengths.</param>
    public static FailureCause Create(int[] links, double rate, double seconds, double sigma = 0) =>
        new(links, rate, seconds, random => [(0, seconds * DrawWithUnitMean(random, sigma))]);

    private static double DrawWithUnitMean(Random random, double sigma) =>
        sigma > 0 ? LogNormal.Sample(random, -sigma * sigma / 2, sigma) : Exponential.Sample(random, 1);
}
