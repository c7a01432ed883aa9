using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>A component's unavailability, as estimated from its own history and that of similar components.</summary>
/// <param name="Central">The point estimate.</param>
/// <param name="Uncertainty">Samples of what the true unavailability may be.</param>
/// <param name="Tally">The totals of the component's own history.</param>
/// <param name="Limit">
/// The mean of the samples above the confidence quantile, known as the expected shortfall. Unlike quantiles, such
/// limits can be added up to a limit for a whole path.
/// </param>
public sealed record Estimate(Figure Central, Uncertainty Uncertainty, Tally Tally, Lazy<double> Limit);
