using System.Diagnostics;
using Netfloor.Analysis.Solving;
using Netfloor.Reliability;

namespace Netfloor.Benchmarks;

/// <summary>A hundred pairs on one network, as the service meets them: once from nothing, then after each kind of change.</summary>
internal static class Reevaluation
{
    public static void Run()
    {
        var (americas, random, options) = (Case.Real("americas"), new Random(1), new SolveOptions());
        var network = americas.Network;
        string AnyNode() => network.Nodes[random.Next(network.Nodes.Count)].Name;

        // Pairs that no single link decides, since the others take no effort.
        var pairs = Enumerable
            .Range(0, int.MaxValue)
            .Select(_ => (From: AnyNode(), To: AnyNode()))
            .Where(ends => ends.From != ends.To)
            .Select(ends => Shapes.Between(ends.From, ends.To))
            .Where(pair => new PairExplainer(network, pair).SmallestCutSize(americas.Figures, default) > 1)
            .Take(100)
            .ToList();
        var solvers = pairs.ConvertAll(pair => new PairSolver(network, pair));
        Figures Moved() =>
            new(network, id => new Figure(americas.Figures[id].Unavailability * (0.9 + (0.2 * random.NextDouble()))));

        Time("From nothing", UncertainFigures.Certain(americas.Figures));
        Time("Every figure moved by up to 10%", UncertainFigures.Certain(Moved()));
        Time("And again", UncertainFigures.Certain(Moved()));
        var busiest = pairs
            .SelectMany(pair => new PairExplainer(network, pair).Cuts(americas.Figures, new Listing(3), default).Sets)
            .SelectMany(cut => cut.Components)
            .CountBy(id => id)
            .MaxBy(use => use.Value)
            .Key;
        Time(
            "The link in most of their weakest cuts down",
            UncertainFigures.Certain(americas.Figures.WithDown([busiest]))
        );
        var uncertain = Drawn();
        Time("With 512 draws of every link, first time", uncertain);
        Time("With other draws", Drawn());
        Time("With draws, and that link down", uncertain.WithDown([busiest]));

        UncertainFigures Drawn() =>
            new(
                americas.Figures,
                id =>
                    americas.Figures[id].Unavailability is > 0 and var down
                        ? new Uncertainty(
                            1.6 * down,
                            new([
                                .. Enumerable
                                    .Range(0, 512)
                                    .Select(_ => down * MathNet.Numerics.Distributions.Gamma.Sample(random, 3, 3)),
                            ])
                        )
                        : null,
                512,
                0.95
            );

        void Time(string what, UncertainFigures figures)
        {
            var watch = Stopwatch.StartNew();
            var met = SolverThreads
                .Map(solvers, solver => solver.Solve(figures, options, default))
                .Count(result => result.WithinTolerance);
            Console.WriteLine(
                $"{what, -46} {watch.Elapsed.TotalSeconds, 6:0.00} s, {met} of {solvers.Count} within tolerance"
            );
        }
    }
}
