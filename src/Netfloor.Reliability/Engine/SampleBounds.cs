using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Engine;

/// <summary>
/// Holds bounds on a pair's unavailability for each Monte Carlo sample of the components' unavailabilities, and takes
/// quantiles over the samples. Each decision diagram that is added narrows the bounds.
/// </summary>
/// <param name="figures">The samples, and the confidence that sets the quantiles.</param>
/// <param name="unavailabilities">
/// The pessimistic figures as the pair counts them. A component that is certain, or is at 0 or 1 here, has this value
/// in every sample.
/// </param>
internal sealed class SampleBounds(UncertainFigures figures, double[] unavailabilities)
{
    private readonly double[] _minBySample = new double[figures.Count];
    private readonly double[] _maxBySample = [.. Enumerable.Repeat(1.0, figures.Count)];
    private readonly HashSet<DecisionDiagram> _diagrams = [];

    /// <summary>
    /// Bounds on the upper quantile of the unavailability. Their gap is what the solver left undecided, and does not
    /// reflect the spread of the samples.
    /// </summary>
    public Bounds UpperQuantileBounds { get; private set; } = Bounds.Unknown;

    /// <summary>The interval from the lower to the upper quantile. Each end holds at the figures' confidence.</summary>
    public Bounds ConfidenceBounds => Bounds.FromComputed(figures.LowerQuantile(_minBySample), UpperQuantileBounds.Max);

    /// <summary>The upper bound on the unavailability in each sample.</summary>
    public IReadOnlyList<double> MaxBySample => _maxBySample;

    /// <summary>All diagrams that have been added.</summary>
    public IEnumerable<DecisionDiagram> Diagrams => _diagrams;

    /// <summary>Evaluates under every sample each diagram that has not been added before.</summary>
    public void Add(IEnumerable<DecisionDiagram> diagrams)
    {
        foreach (var diagram in diagrams)
        {
            if (_diagrams.Add(diagram))
            {
                NarrowBy(diagram);
            }
        }
    }

    private void NarrowBy(DecisionDiagram diagram)
    {
        var (min, max) = BatchEvaluator.Evaluate(diagram, figures.Count, GetSamples);
        for (var sample = 0; sample < min.Length; sample++)
        {
            var bounds = diagram.Sides.KeepValidEnds(Bounds.FromComputed(min[sample], max[sample]));
            _minBySample[sample] = Math.Max(_minBySample[sample], bounds.Min);
            _maxBySample[sample] = Math.Min(_maxBySample[sample], bounds.Max);
        }

        UpperQuantileBounds = Bounds.FromComputed(
            figures.UpperQuantile(_minBySample),
            figures.UpperQuantile(_maxBySample)
        );
    }

    private double[] GetSamples(int component) =>
        figures.IsUncertain(component) && unavailabilities[component] is > 0 and < 1
            ? figures.GetSamples(component)
            : [unavailabilities[component]];
}
