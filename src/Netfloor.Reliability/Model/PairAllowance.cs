namespace Netfloor.Reliability;

/// <summary>What a common-cause failure model allows for one pair. Every value is an unavailability.</summary>
/// <param name="AddedSamples">The amount to add to each Monte Carlo sample of the pair's unavailability.</param>
/// <param name="SampleFloors">The minimum for each sample after that addition.</param>
/// <param name="Observed">The pair's unavailability in its history. Its upper bound is never below this.</param>
/// <param name="ObservedFromSingleFailures">The part of that history in which one component alone cut the pair.</param>
/// <param name="EstimateFloor">The minimum for the pair's estimate.</param>
internal sealed record PairAllowance(
    double[] AddedSamples,
    double[] SampleFloors,
    double Observed,
    double ObservedFromSingleFailures,
    double EstimateFloor
)
{
    /// <summary>Whether the history shows or suggests a cause that cuts the pair through several components.</summary>
    public bool HasFailedTogether { get; init; }
}
