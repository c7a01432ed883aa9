using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Routing;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>Bounds the probability that a legal path works while some router draws the traffic and loses it.</summary>
/// <remarks>
/// That event is not monotone: the failure of the router itself ends it. So it is kept apart from the pair's paths and
/// cuts, gets a decision diagram of its own, and its probability is added to the pair's highest unavailability.
/// </remarks>
internal sealed class BlackHoleBound
{
    private const double FirstThreshold = 1e-5;
    private const double ThresholdStep = 0.01;
    private const double MinThreshold = 1e-30;

    // The first attempt may take this much work even when the time is up, since without it nothing is promised.
    private const long FirstAttemptWork = 2_000_000;
    private const long MaxAttemptWork = 100_000_000;

    // The probability that stays undecided may be this share of the gap that the pair's bounds are allowed.
    private const double GapShare = 0.25;

    private readonly double[] _unavailabilities;
    private DecisionDiagram? _diagram;

    private BlackHoleBound(double[] unavailabilities) => _unavailabilities = unavailabilities;

    /// <summary>An upper bound on the probability, under the figures that it was computed for.</summary>
    public double Max { get; private set; } = 1;

    /// <summary>The components on which the bound depends.</summary>
    /// <remarks>A repair can raise the bound too, so they include every component that is down.</remarks>
    public IEnumerable<int> Dependencies =>
        Enumerable
            .Range(0, _unavailabilities.Length)
            .Where(component => _unavailabilities[component] >= 1 || _diagram is null)
            .Concat(_diagram?.Circuit.Leaves ?? []);

    /// <param name="pair">The pair, which must have black holes to search for.</param>
    /// <param name="figures">The figures. For uncertain ones, these are the pessimistic figures.</param>
    /// <param name="pathBounds">The bounds on the probability that the pair has no legal path.</param>
    /// <param name="options">Supplies the tolerance and the memory limit.</param>
    /// <param name="budget">Stops the refinement.</param>
    public static BlackHoleBound Compute(
        ResolvedPair pair,
        Figures figures,
        Bounds pathBounds,
        SolveOptions options,
        CancellationToken budget
    )
    {
        // A link on no legal path can still lead traffic astray, so none is put out of service here.
        var unavailabilities = (double[])figures.Unavailabilities.Clone();
        foreach (var node in pair.GetExcludedNodes().Where(node => unavailabilities[node] < 1))
        {
            unavailabilities[node] = 0;
        }

        var bound = new BlackHoleBound(unavailabilities);
        var builder = new PathFactoringBuilder(pair, () => new Search(pair.Condition, unavailabilities));
        var limits = new BuildLimits(FirstAttemptWork, options.MemoryBytes, CancellationToken.None);
        for (var threshold = FirstThreshold; threshold > MinThreshold; threshold *= ThresholdStep)
        {
            if (bound.TryBuild(builder, threshold, limits) is not { } found)
            {
                // A threshold of 1 decides only the first witness, which always fits.
                if (bound._diagram is null)
                {
                    bound.TryBuild(builder, threshold: 1, limits);
                }

                break;
            }

            var total = Bounds.FromComputed(pathBounds.Min + found.Min, pathBounds.Max + found.Max);
            if (found.Gap <= GapShare * options.AllowedGap(total))
            {
                break;
            }

            limits = new BuildLimits(MaxAttemptWork, options.MemoryBytes, budget);
        }

        return bound;
    }

    /// <summary>Returns an upper bound on the probability for each Monte Carlo sample.</summary>
    public IReadOnlyList<double> GetMaxBySample(UncertainFigures figures)
    {
        var samples = new SampleBounds(figures, _unavailabilities);
        samples.Add(_diagram is null ? [] : [_diagram]);
        return samples.MaxBySample;
    }

    private Bounds? TryBuild(PathFactoringBuilder builder, double threshold, BuildLimits limits)
    {
        var result = builder.Build(_unavailabilities, threshold, limits);
        if (result is { Bounds: { } bounds, Diagram: { } diagram })
        {
            _diagram = diagram;
            Max = bounds.Max;
        }

        return result.Bounds;
    }

    private sealed class Search(UpCondition condition, double[] unavailabilities) : IWitnessSearch
    {
        public long Work { get; private set; }

        public IEnumerable<int> FindComponentsToLeaveOut() =>
            Enumerable.Range(0, unavailabilities.Length).Where(component => unavailabilities[component] >= 1);

        public (bool IsUp, List<int> Witness) Evaluate(double[] costs)
        {
            var witness = new List<int>();
            var mayLoseTraffic = condition.MayLoseTraffic(new ComponentStates(Works, MayWork: Works), witness);
            return (!mayLoseTraffic, [.. witness.Distinct()]);

            bool Works(int component)
            {
                Work++;
                return double.IsFinite(costs[component]);
            }
        }
    }
}
