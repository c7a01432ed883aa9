using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Engine;

/// <summary>A pair's proven interval under each draw of uncertain figures, narrowed diagram by diagram.</summary>
/// <param name="figures">The draws.</param>
/// <param name="down">The steering figures as the pair counts them.</param>
internal sealed class SampleBounds(UncertainFigures figures, double[] down)
{
    private readonly double[] _min = new double[figures.Count];
    private readonly double[] _max = [.. Enumerable.Repeat(1.0, figures.Count)];
    private readonly HashSet<DecisionDiagram> _used = [];

    /// <summary>Holds the high quantile of the true unavailability. Its width is the solver's doing and no part of the margin.</summary>
    public Bounds High { get; private set; } = Bounds.Unknown;

    /// <summary>Each end holds with the figures' confidence.</summary>
    public Bounds WithMargin => Bounds.FromComputed(figures.LowerQuantile(_min), High.Max);

    /// <summary>By draw: the most that the unavailability can be.</summary>
    public IReadOnlyList<double> Most => _max;

    public IEnumerable<DecisionDiagram> Diagrams => _used;

    public void Add(IEnumerable<DecisionDiagram> diagrams)
    {
        foreach (var diagram in diagrams.Where(_used.Add))
        {
            var (min, max) = BatchEvaluator.Of(diagram, figures.Count, component =>
                figures.IsUncertain(component) && down[component] is > 0 and < 1
                    ? figures.GetSamples(component)
                    : [down[component]]
            );
            for (var draw = 0; draw < min.Length; draw++)
            {
                var shown = diagram.Sides.Keep(Bounds.FromComputed(min[draw], max[draw]));
                (_min[draw], _max[draw]) = (Math.Max(_min[draw], shown.Min), Math.Min(_max[draw], shown.Max));
            }

            High = Bounds.FromComputed(figures.UpperQuantile(_min), figures.UpperQuantile(_max));
        }
    }
}
