using System.Numerics;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Sizing;

/// <summary>One row of a comparison. The figures are proven limits on unavailability.</summary>
/// <param name="Name">The shape.</param>
/// <param name="Nodes">How many it has.</param>
/// <param name="Links">Likewise.</param>
/// <param name="MeanPairUnavailability">Over all pairs.</param>
/// <param name="WorstPairUnavailability">Of any pair.</param>
/// <param name="AllTerminalUnavailability">That not all nodes are connected.</param>
/// <param name="IsExact">No figure has a gap.</param>
/// <param name="IsSampled">There were too many pairs, so the mean and the worst are those of a sample.</param>
internal sealed record TopologyFigures(
    string Name,
    int Nodes,
    int Links,
    double MeanPairUnavailability,
    double WorstPairUnavailability,
    double AllTerminalUnavailability,
    bool IsExact,
    bool IsSampled
);

/// <summary>The classic shapes, and any other network, by the same three figures.</summary>
internal sealed class TopologyComparison(AnalysisSettings settings, bool isToleranceGiven, TimeProvider time)
{
    private const int MostPairs = 2000;
    private const int SampledPairs = 500;

    // Up to here, the exact value costs no more than a bound.
    private const int SmallNetwork = 60;

    public IEnumerable<TopologyFigures> MeasureStandardTopologies(int nodes, double linkDown, double nodeDown)
    {
        var (others, columns) = (
            Enumerable.Range(1, nodes - 1).ToList(),
            (int)Math.Ceiling(nodes / Math.Floor(Math.Sqrt(nodes)))
        );

        // In the first three, pairs at the same distance fare the same.
        yield return Of("ring", others.Select(i => (i - 1, i)).Concat(nodes > 2 ? [(nodes - 1, 0)] : []), (a, b) =>
            Math.Min(b - a, nodes - (b - a))
        );
        yield return Of("star", others.Select(i => (0, i)), (a, _) => a == 0 ? 1 : 2);
        yield return Of("tree", others.Select(i => ((i - 1) / 2, i)), (a, b) => TreeDistance(a + 1, b + 1));
        yield return Of(
            "grid",
            others
                .Where(i => i % columns > 0)
                .Select(i => (i - 1, i))
                .Concat(others.Where(i => i >= columns).Select(i => (i - columns, i))),
            null
        );
        var (pair, all) = FullMesh.Unavailability(nodes, linkDown, nodeDown);
        yield return new TopologyFigures(
            "full-mesh",
            nodes,
            RandomNetwork.MostLinks(nodes),
            pair,
            pair,
            all,
            IsExact: true,
            IsSampled: false
        );

        TopologyFigures Of(string name, IEnumerable<(int From, int To)> links, Func<int, int, int>? classOf)
        {
            var network = new Network(
                Enumerable.Range(0, nodes).Select(node => new Node($"{node}")),
                links.Select((link, i) => new Link($"{i}", $"{link.From}", $"{link.To}")),
                []
            );
            return Measure(
                name,
                UncertainFigures.Certain(
                    new Figures(network, id => new Figure(id.Kind == ComponentKind.Link ? linkDown : nodeDown))
                ),
                classOf
            );
        }
    }

    /// <param name="name">Of the row.</param>
    /// <param name="figures">Of a network with two nodes or more.</param>
    /// <param name="classOf">Equal for two pairs of nodes that are known to fare the same.</param>
    public TopologyFigures Measure(string name, UncertainFigures figures, Func<int, int, int>? classOf = null)
    {
        var network = figures.Central.Network;
        var (count, random) = (network.Nodes.Count, new Random(1));
        var isSampled = classOf is null && count * (count - 1L) / 2 > MostPairs;
        var ends = isSampled
            ? Enumerable
                .Range(0, SampledPairs)
                .Select(_ => random.Next(count))
                .Select(a => (A: a, B: (a + random.Next(1, count)) % count))
            : Enumerable
                .Range(0, count)
                .SelectMany(a => Enumerable.Range(a + 1, count - a - 1), (a, b) => (A: a, B: b));
        var classes = ends.GroupBy(two => classOf is null ? two : (classOf(two.A, two.B), 0))
            .Select(same => (Ends: same.First(), Weight: same.Count()))
            // The far corners of a grid, which a sample would miss.
            .Concat(isSampled ? [((0, count - 1), 0)] : [])
            .Select(entry => new Pair("")
            {
                From = [network.Nodes[entry.Ends.A].Name],
                To = [network.Nodes[entry.Ends.B].Name],
                Weight = entry.Weight,
            })
            .ToList();
        var options =
            isToleranceGiven || network.Links.Count > SmallNetwork
                ? settings.SolveOptions
                : settings.SolveOptions with
                {
                    Tolerance = 0,
                };
        var results = SolverThreads.Map(
            [new Pair("") { Among = [.. network.Nodes.Select(node => node.Name)] }, .. classes],
            pair =>
            {
                using var budget = new TimeBudget(settings.Budget, time, CancellationToken.None);
                return new PairSolver(network, pair).Solve(figures, options, budget.Token);
            }
        );
        var pairs = results[1..].Select(result => result.Unavailability.Max).ToList();
        var mean = pairs.Zip(classes, (down, pair) => down * pair.Weight).Sum() / classes.Sum(pair => pair.Weight);
        return new TopologyFigures(
            name,
            count,
            network.Links.Count,
            Math.Min(mean, pairs.Max()),
            pairs.Max(),
            results[0].Unavailability.Max,
            results.All(result => result.Exact) && !isSampled,
            isSampled
        );
    }

    // Numbered from 1, a node's parent is its number without the last bit.
    private static int TreeDistance(int higher, int lower)
    {
        var deeper = BitOperations.Log2((uint)lower) - BitOperations.Log2((uint)higher);
        return deeper + (2 * (32 - BitOperations.LeadingZeroCount((uint)(higher ^ (lower >> deeper)))));
    }
}
