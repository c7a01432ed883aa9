namespace Netfloor.Reliability;

/// <summary>Two standard measures of how much one component matters to a pair.</summary>
/// <param name="Component">A component that can fail.</param>
/// <param name="Birnbaum">
/// The Birnbaum importance: the derivative of the pair's unavailability with respect to the component's. It equals the
/// probability that the pair is up if the component works and down if it does not.
/// </param>
/// <param name="Criticality">
/// The criticality importance: the share of the pair's downtime that would go if the component never failed.
/// </param>
public sealed record Importance(ComponentId Component, double Birnbaum, double Criticality);
