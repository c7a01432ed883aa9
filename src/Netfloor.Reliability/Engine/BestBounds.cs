using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Engine;

/// <summary>
/// Collects the narrowest bounds on a pair's unavailability under one set of probabilities, together with the decision
/// diagram that gives the best value for each end.
/// </summary>
internal sealed class BestBounds
{
    private const double RoundingTolerance = 1e-12;

    // The values of DiagramForMin and DiagramForMax. They start outside 0..1, so that any first diagram is better.
    private double _diagramMin = -1;
    private double _diagramMax = 2;

    /// <summary>The bounds. They are narrower than the diagrams' if a better diagram was too large to keep.</summary>
    public Bounds Bounds { get; private set; } = Bounds.Unknown;

    /// <summary>The kept diagram with the highest lower bound on the unavailability.</summary>
    public DecisionDiagram? DiagramForMin { get; private set; }

    /// <summary>The kept diagram with the lowest upper bound on the unavailability.</summary>
    public DecisionDiagram? DiagramForMax { get; private set; }

    /// <summary>Whether the upper end of <see cref="Bounds"/> comes from a diagram that was kept.</summary>
    public bool IsMaxFromKeptDiagram => _diagramMax <= Bounds.Max;

    public IEnumerable<DecisionDiagram> Diagrams =>
        new[] { DiagramForMin, DiagramForMax }.OfType<DecisionDiagram>().Distinct();

    /// <summary>Narrows the bounds by the result of one diagram.</summary>
    /// <param name="bounds">The interval that the diagram evaluates to.</param>
    /// <param name="sides">The ends of that interval that are valid for the pair.</param>
    /// <param name="diagram">The diagram, or null if it was too large to keep.</param>
    public void Add(Bounds bounds, BoundSides sides, DecisionDiagram? diagram)
    {
        Bounds = Bounds.Intersect(sides.KeepValidEnds(bounds));
        if (diagram is null)
        {
            return;
        }

        if (sides.HasFlag(BoundSides.Max) && bounds.Max < _diagramMax)
        {
            DiagramForMax = diagram;
            _diagramMax = bounds.Max;
        }

        // One diagram for both ends halves the cost of each later evaluation, so it wins a tie within rounding.
        var minToBeat = diagram == DiagramForMax ? _diagramMin * (1 - RoundingTolerance) : _diagramMin;
        if (sides.HasFlag(BoundSides.Min) && bounds.Min > minToBeat)
        {
            DiagramForMin = diagram;
            _diagramMin = bounds.Min;
        }
    }

    /// <summary>Evaluates each diagram under the given probabilities, and narrows the bounds by the results.</summary>
    public void Add(IEnumerable<DecisionDiagram> diagrams, double[] unavailabilities)
    {
        foreach (var diagram in diagrams)
        {
            Add(diagram.Evaluate(unavailabilities), diagram.Sides, diagram);
        }
    }
}
