using System.Diagnostics;
using MathNet.Numerics.Distributions;
using Netfloor.Analysis.Solving;
using Netfloor.Reliability;

namespace Netfloor.Benchmarks;

/// <summary>
/// Times a hundred pairs on one network as the service solves them: first with new solvers, and then with the same
/// solvers after each kind of change to the components' availabilities.
/// </summary>
internal static class Reevaluation
{
    private const int PairCount = 100;
    private const int SampleCount = 512;
    private const double Confidence = 0.95;

    // A gamma distribution whose shape equals its rate has a mean of 1.
    private const double GammaShape = 3;
    private const double PessimisticFactor = 1.6;

    public static void Run()
    {
        var figures = BenchmarkNetwork.LoadReference("americas").Figures;
        var random = new Random(1);
        var pairs = ChoosePairs(figures, random);
        var solvers = pairs.ConvertAll(pair => new PairSolver(figures.Network, pair));

        TimeSolvers("From nothing", solvers, UncertainFigures.Certain(figures));
        TimeSolvers("Every figure moved by up to 10%", solvers, UncertainFigures.Certain(Perturb(figures, random)));
        TimeSolvers("And again", solvers, UncertainFigures.Certain(Perturb(figures, random)));

        var criticalLink = FindComponentInMostCuts(figures, pairs);
        TimeSolvers(
            "The link in most of their weakest cuts down",
            solvers,
            UncertainFigures.Certain(figures.WithDown([criticalLink]))
        );

        var uncertainFigures = AddUncertainty(figures, random);
        TimeSolvers($"With {SampleCount} draws of every link, first time", solvers, uncertainFigures);
        TimeSolvers("With other draws", solvers, AddUncertainty(figures, random));
        TimeSolvers("With draws, and that link down", solvers, uncertainFigures.WithDown([criticalLink]));
    }

    /// <summary>Chooses random pairs that no single failure disconnects, since the others take no effort.</summary>
    private static List<Pair> ChoosePairs(Figures figures, Random random)
    {
        var nodes = figures.Network.Nodes;
        var pairs = new List<Pair>();
        while (pairs.Count < PairCount)
        {
            var from = nodes[random.Next(nodes.Count)].Name;
            var to = nodes[random.Next(nodes.Count)].Name;
            if (from == to)
            {
                continue;
            }

            var pair = SyntheticNetworks.CreatePair(from, to);
            if (new PairExplainer(figures.Network, pair).SmallestCutSize(figures, CancellationToken.None) > 1)
            {
                pairs.Add(pair);
            }
        }

        return pairs;
    }

    /// <summary>Changes each unavailability at random by up to 10%.</summary>
    private static Figures Perturb(Figures figures, Random random) =>
        new(figures.Network, id => new Figure(figures[id].Unavailability * (0.9 + (0.2 * random.NextDouble()))));

    /// <summary>Returns the component that occurs most often in the three weakest cuts of each pair.</summary>
    private static ComponentId FindComponentInMostCuts(Figures figures, List<Pair> pairs)
    {
        var explainers = pairs.Select(pair => new PairExplainer(figures.Network, pair));
        var cuts = explainers.SelectMany(explainer =>
            explainer.Cuts(figures, new Listing(3), CancellationToken.None).Sets
        );
        return cuts.SelectMany(cut => cut.Components).CountBy(id => id).MaxBy(count => count.Value).Key;
    }

    /// <summary>
    /// Gives each component that can fail random samples around its unavailability, as an estimate has.
    /// </summary>
    private static UncertainFigures AddUncertainty(Figures figures, Random random)
    {
        return new UncertainFigures(figures, CreateUncertainty, SampleCount, Confidence);

        Uncertainty? CreateUncertainty(ComponentId id)
        {
            var unavailability = figures[id].Unavailability;
            if (unavailability <= 0)
            {
                return null;
            }

            var samples = Enumerable
                .Range(0, SampleCount)
                .Select(_ => unavailability * Gamma.Sample(random, GammaShape, GammaShape));
            return new Uncertainty(PessimisticFactor * unavailability, new([.. samples]));
        }
    }

    private static void TimeSolvers(string label, List<PairSolver> solvers, UncertainFigures figures)
    {
        var options = new SolveOptions();
        var stopwatch = Stopwatch.StartNew();
        var results = SolverThreads.Map(solvers, solver => solver.Solve(figures, options, CancellationToken.None));
        var withinToleranceCount = results.Count(result => result.WithinTolerance);
        Console.WriteLine(
            $"{label, -46} {stopwatch.Elapsed.TotalSeconds, 6:0.00} s, "
                + $"{withinToleranceCount} of {solvers.Count} within tolerance"
        );
    }
}
