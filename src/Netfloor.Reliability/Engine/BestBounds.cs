using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Engine;

/// <summary>The best that is known of a pair under one set of probabilities, and the diagrams that show it.</summary>
internal sealed class BestBounds
{
    private double _bestMin = -1;
    private double _bestMax = 2;

    /// <summary>May be narrower than the diagrams show, if a better one was too large to keep.</summary>
    public Bounds Bounds { get; private set; } = Bounds.Unknown;

    /// <summary>The one with the highest probability of a cut.</summary>
    public DecisionDiagram? ForMin { get; private set; }

    public DecisionDiagram? ForMax { get; private set; }

    /// <summary>Whether <see cref="Diagrams"/> show the upper end of <see cref="Bounds"/>.</summary>
    public bool HasProof => _bestMax <= Bounds.Max;

    public IEnumerable<DecisionDiagram> Diagrams => new[] { ForMin, ForMax }.OfType<DecisionDiagram>().Distinct();

    public void Add(Bounds shown, BoundSides sides, DecisionDiagram? diagram)
    {
        Bounds = Bounds.Intersect(sides.Keep(shown));
        if (diagram is not null && sides.HasFlag(BoundSides.Max) && shown.Max < _bestMax)
        {
            (ForMax, _bestMax) = (diagram, shown.Max);
        }

        // One diagram for both ends halves the cost of each later evaluation, so a tie within rounding goes to it.
        if (
            diagram is not null
            && sides.HasFlag(BoundSides.Min)
            && shown.Min > _bestMin * (diagram == ForMax ? 1 - 1e-12 : 1)
        )
        {
            (ForMin, _bestMin) = (diagram, shown.Min);
        }
    }

    public void Add(IEnumerable<DecisionDiagram> diagrams, double[] down)
    {
        foreach (var diagram in diagrams)
        {
            Add(diagram.Evaluate(down), diagram.Sides, diagram);
        }
    }
}
