namespace Netfloor.Reliability;

/// <summary>The figure of a node for the traffic that starts or ends there.</summary>
/// <param name="Central">The best single figure.</param>
/// <param name="Uncertainty">The uncertainty of that figure, or null if it is certain.</param>
internal readonly record struct EndNodeFigure(Figure Central, Uncertainty? Uncertainty);
