namespace Netfloor.Analysis.Views;

/// <summary>How well a pair is protected, in terms that mean as much with no history as with a long one.</summary>
/// <param name="EstimatedUnavailability">Its unavailability under the central figures.</param>
/// <param name="SinglePointsOfFailure">What would cut it alone.</param>
internal sealed record RedundancyLevel(double EstimatedUnavailability, IReadOnlyList<ComponentId> SinglePointsOfFailure)
{
    private const double Marked = 10;

    public bool IsDisconnected => EstimatedUnavailability >= 1;

    /// <summary>It is cut, has a new single point of failure, or is ten times as likely to be cut.</summary>
    public bool IsMarkedlyWeakerThan(RedundancyLevel other) =>
        !other.IsDisconnected
        && (
            IsDisconnected
            || (
                !SinglePointsOfFailure.SequenceEqual(other.SinglePointsOfFailure)
                && SinglePointsOfFailure.Except(other.SinglePointsOfFailure).Any()
            )
            || EstimatedUnavailability > Marked * other.EstimatedUnavailability
        );
}
