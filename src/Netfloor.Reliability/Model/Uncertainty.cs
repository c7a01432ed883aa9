namespace Netfloor.Reliability;

/// <summary>The distribution of one component's unavailability, where that is only estimated.</summary>
/// <param name="High">
/// A pessimistic but plausible value. It guides where the solver spends its effort, and the bounds hold whatever it is.
/// </param>
/// <param name="Draws">
/// Monte Carlo samples of the unavailability. They are lazy, since most components of a large network matter to no
/// pair.
/// </param>
public sealed record Uncertainty(double High, Lazy<double[]> Draws)
{
    /// <summary>The share of its observed time for which the component has been down.</summary>
    internal double ObservedUnavailability { get; init; }
}
