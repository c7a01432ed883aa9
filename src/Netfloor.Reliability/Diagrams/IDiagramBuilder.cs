namespace Netfloor.Reliability.Diagrams;

/// <summary>One algorithm that builds a pair's <see cref="DecisionDiagram"/>, at any level of detail.</summary>
internal interface IDiagramBuilder
{
    /// <summary>The ends of the diagrams' intervals that are valid bounds for the pair.</summary>
    BoundSides Sides { get; }

    /// <summary>Builds a diagram from scratch, or gives up at one of the limits.</summary>
    /// <param name="unavailabilities">The probability that each component is down, which guides the pruning.</param>
    /// <param name="threshold">A branch that is no more probable than this may be left undecided.</param>
    /// <param name="limits">The work, memory and time that the build may take.</param>
    BuildResult Build(double[] unavailabilities, double threshold, BuildLimits limits);
}

/// <summary>The limits at which one build of a diagram gives up.</summary>
/// <param name="Work">
/// The most work, counted in states of a frontier search or their equivalent. Counting needs no clock, so a run can be
/// repeated exactly.
/// </param>
/// <param name="Bytes">The most memory for the diagram and the working data together.</param>
/// <param name="Budget">Is cancelled when the time is up.</param>
internal readonly record struct BuildLimits(long Work, long Bytes, CancellationToken Budget);

/// <summary>The outcome of one build of a diagram.</summary>
/// <param name="Work">The work that was done.</param>
/// <param name="Bounds">
/// The diagram's interval under the probabilities given to the build, before <see cref="IDiagramBuilder.Sides"/> is
/// applied. It is null if the build gave up.
/// </param>
/// <param name="Diagram">The diagram, or null if the build gave up or had too little memory to keep it.</param>
internal sealed record BuildResult(long Work, Bounds? Bounds = null, DecisionDiagram? Diagram = null)
{
    /// <summary>Whether the build gave up for lack of memory, so that more time would not have helped.</summary>
    public bool IsOutOfMemory { get; init; }
}
