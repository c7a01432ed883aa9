namespace Netfloor.Analysis.Views;

/// <summary>
/// How well a pair is protected against failures. It uses no confidence margin, so it means as much with no history as
/// with a long one.
/// </summary>
/// <param name="EstimatedUnavailability">The pair's unavailability under the components' point estimates.</param>
/// <param name="SinglePointsOfFailure">The components that would each disconnect the pair alone.</param>
internal sealed record RedundancyLevel(double EstimatedUnavailability, IReadOnlyList<ComponentId> SinglePointsOfFailure)
{
    private const double MarkedlyWeakerFactor = 10;

    public bool IsDisconnected => EstimatedUnavailability >= 1;

    /// <summary>
    /// Returns whether the pair, compared with a baseline in which it is connected, is disconnected, has a new single
    /// point of failure, or has over ten times the unavailability.
    /// </summary>
    public bool IsMarkedlyWeakerThan(RedundancyLevel baseline)
    {
        if (baseline.IsDisconnected)
        {
            return false;
        }

        return IsDisconnected
            || HasNewSinglePointOfFailure(baseline)
            || EstimatedUnavailability > MarkedlyWeakerFactor * baseline.EstimatedUnavailability;
    }

    // The lists are usually equal, and comparing them first avoids building a set.
    private bool HasNewSinglePointOfFailure(RedundancyLevel baseline) =>
        !SinglePointsOfFailure.SequenceEqual(baseline.SinglePointsOfFailure)
        && SinglePointsOfFailure.Except(baseline.SinglePointsOfFailure).Any();
}
