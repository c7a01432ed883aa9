namespace Netfloor.Reliability.Diagrams;

/// <summary>One way to build a pair's diagram, at any level of detail.</summary>
internal interface IDiagramBuilder
{
    BoundSides Sides { get; }

    /// <param name="down">The probabilities that steer the pruning.</param>
    /// <param name="floor">What is no more probable than this is left undecided.</param>
    /// <param name="limits">When to give up.</param>
    BuildResult Build(double[] down, double floor, BuildLimits limits);
}

/// <param name="Work">In states of a sweep, or their like: a measure that needs no clock, so that a run can be repeated.</param>
/// <param name="Bytes">For the diagram and the working memory together.</param>
/// <param name="Budget">The time.</param>
internal readonly record struct BuildLimits(long Work, long Bytes, CancellationToken Budget);

/// <param name="Work">What it cost.</param>
/// <param name="Bounds">What it shows under the probabilities that steered it, before its sides are applied. Null if it gave up.</param>
/// <param name="Diagram">Null if it gave up, or if there was no room to keep it.</param>
internal sealed record BuildResult(long Work, Bounds? Bounds = null, DecisionDiagram? Diagram = null)
{
    /// <summary>More time would not have helped.</summary>
    public bool IsOutOfMemory { get; init; }
}
