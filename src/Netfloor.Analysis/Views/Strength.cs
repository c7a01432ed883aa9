namespace Netfloor.Analysis.Views;

/// <summary>How well a pair is protected, in terms that mean as much with no history as with a long one.</summary>
/// <param name="Estimate">Its unavailability under the central figures.</param>
/// <param name="SinglePoints">What would cut it alone.</param>
internal sealed record Strength(double Estimate, IReadOnlyList<ComponentId> SinglePoints)
{
    private const double Marked = 10;

    public bool IsCut => Estimate >= 1;

    /// <summary>It is cut, has a new single point of failure, or is ten times as likely to be cut.</summary>
    public bool IsMarkedlyWeakerThan(Strength other) =>
        !other.IsCut
        && (
            IsCut
            || (!SinglePoints.SequenceEqual(other.SinglePoints) && SinglePoints.Except(other.SinglePoints).Any())
            || Estimate > Marked * other.Estimate
        );
}
