using System.Numerics;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Sizing;

/// <summary>
/// Measures the mean, worst-pair and all-terminal unavailability of the standard topologies (ring, star, tree, grid and
/// full mesh) and of any other network, so that they can be compared.
/// </summary>
/// <param name="settings">The solver options, and the time budget for each pair.</param>
/// <param name="isToleranceGiven">
/// Whether the user chose a tolerance. If not, small networks are solved exactly.
/// </param>
/// <param name="time">The clock that measures the budget.</param>
internal sealed class TopologyComparison(AnalysisSettings settings, bool isToleranceGiven, TimeProvider time)
{
    private const int MaxPairsWithoutSampling = 2000;
    private const int SampleSize = 500;
    private const int SampleSeed = 1;

    // Up to this size, the exact value takes no longer to compute than a bound.
    private const int MaxLinksForExactSolution = 60;

    /// <summary>Measures each standard topology with the given number of nodes and identical components.</summary>
    public IEnumerable<TopologyFigures> MeasureStandardTopologies(
        int nodes,
        double linkUnavailability,
        double nodeUnavailability
    )
    {
        // In a ring, a star and a tree, pairs at the same distance have the same availability.
        var laterNodes = Enumerable.Range(1, nodes - 1).ToList();
        var ringLinks = laterNodes.ConvertAll(node => (node - 1, node));
        if (nodes > 2)
        {
            ringLinks.Add((nodes - 1, 0));
        }

        yield return MeasureLinks("ring", ringLinks, (from, to) => Math.Min(to - from, nodes - (to - from)));

        var starLinks = laterNodes.Select(node => (0, node));
        yield return MeasureLinks("star", starLinks, (from, _) => from == 0 ? 1 : 2);

        var treeLinks = laterNodes.Select(node => ((node - 1) / 2, node));
        yield return MeasureLinks("tree", treeLinks, (from, to) => GetTreeDistance(from + 1, to + 1));

        var columns = (int)Math.Ceiling(nodes / Math.Floor(Math.Sqrt(nodes)));
        var horizontalLinks = laterNodes.Where(node => node % columns > 0).Select(node => (node - 1, node));
        var verticalLinks = laterNodes.Where(node => node >= columns).Select(node => (node - columns, node));
        yield return MeasureLinks("grid", horizontalLinks.Concat(verticalLinks), getPairClass: null);

        var (twoTerminal, allTerminal) = FullMesh.Unavailability(nodes, linkUnavailability, nodeUnavailability);
        yield return new TopologyFigures(
            "full-mesh",
            nodes,
            RandomNetwork.MostLinks(nodes),
            MeanPairUnavailability: twoTerminal,
            WorstPairUnavailability: twoTerminal,
            allTerminal,
            IsExact: true,
            IsSampled: false
        );

        TopologyFigures MeasureLinks(
            string name,
            IEnumerable<(int From, int To)> links,
            Func<int, int, int>? getPairClass
        )
        {
            var network = new Network(
                Enumerable.Range(0, nodes).Select(node => new Node($"{node}")),
                links.Select((link, i) => new Link($"{i}", $"{link.From}", $"{link.To}")),
                []
            );
            var figures = new Figures(network, id => new Figure(
                id.Kind == ComponentKind.Link ? linkUnavailability : nodeUnavailability
            ));
            return Measure(name, UncertainFigures.Certain(figures), getPairClass);
        }
    }

    /// <summary>Measures one network.</summary>
    /// <param name="name">The name of the row.</param>
    /// <param name="figures">The figures of a network that has at least two nodes.</param>
    /// <param name="getPairClass">
    /// Takes two node indexes, the lower first, and returns the same number for pairs that are known to have the same
    /// availability. Only one pair of each such class is solved.
    /// </param>
    public TopologyFigures Measure(string name, UncertainFigures figures, Func<int, int, int>? getPairClass = null)
    {
        var network = figures.Central.Network;
        var nodeCount = network.Nodes.Count;
        var isSampled = getPairClass is null && nodeCount * (nodeCount - 1L) / 2 > MaxPairsWithoutSampling;
        var pairs = ChooseWeightedPairs(network, isSampled, getPairClass);
        var allTerminalPair = new Pair("") { Among = [.. network.Nodes.Select(node => node.Name)] };
        var results = Solve(figures, [allTerminalPair, .. pairs]);

        var pairBounds = results[1..].Select(result => result.Unavailability.Max).ToList();
        var worst = pairBounds.Max();
        var weightedSum = pairBounds.Zip(pairs, (bound, pair) => bound * pair.Weight).Sum();
        var mean = weightedSum / pairs.Sum(pair => pair.Weight);
        return new TopologyFigures(
            name,
            nodeCount,
            network.Links.Count,
            // Rounding could otherwise put the mean of equal values above the worst of them.
            MeanPairUnavailability: Math.Min(mean, worst),
            WorstPairUnavailability: worst,
            AllTerminalUnavailability: results[0].Unavailability.Max,
            IsExact: results.All(result => result.Exact) && !isSampled,
            isSampled
        );
    }

    /// <summary>Chooses the pairs to solve. The weight of each is the number of pairs that it represents.</summary>
    private static List<Pair> ChooseWeightedPairs(Network network, bool isSampled, Func<int, int, int>? getPairClass)
    {
        Pair CreatePair((int From, int To) ends, int weight) =>
            new("")
            {
                From = [network.Nodes[ends.From].Name],
                To = [network.Nodes[ends.To].Name],
                Weight = weight,
            };

        var nodeCount = network.Nodes.Count;
        var nodePairs = isSampled ? SampleNodePairs(nodeCount) : EnumerateNodePairs(nodeCount);
        var pairs = nodePairs
            .GroupBy(ends => getPairClass is null ? ends : (getPairClass(ends.From, ends.To), 0))
            .Select(equivalent => CreatePair(equivalent.First(), equivalent.Count()))
            .ToList();
        if (isSampled)
        {
            // In a grid, the first and last nodes are opposite corners. A sample would miss that worst pair.
            pairs.Add(CreatePair((0, nodeCount - 1), weight: 0));
        }

        return pairs;
    }

    private static IEnumerable<(int From, int To)> EnumerateNodePairs(int nodeCount)
    {
        for (var from = 0; from < nodeCount; from++)
        {
            for (var to = from + 1; to < nodeCount; to++)
            {
                yield return (from, to);
            }
        }
    }

    private static IEnumerable<(int From, int To)> SampleNodePairs(int nodeCount)
    {
        var random = new Random(SampleSeed);
        for (var i = 0; i < SampleSize; i++)
        {
            var from = random.Next(nodeCount);
            var offset = random.Next(1, nodeCount);
            yield return (from, (from + offset) % nodeCount);
        }
    }

    /// <summary>Counts the links between two nodes of a binary tree whose nodes are numbered by level from 1.</summary>
    /// <remarks>A node's parent has the node's number without its last bit.</remarks>
    private static int GetTreeDistance(int smallerNumber, int largerNumber)
    {
        const int BitsInNumber = 32;
        var depthDifference = BitOperations.Log2((uint)largerNumber) - BitOperations.Log2((uint)smallerNumber);
        var ancestorAtSameDepth = largerNumber >> depthDifference;
        var differingBits = (uint)(smallerNumber ^ ancestorAtSameDepth);
        var levelsToCommonAncestor = BitsInNumber - BitOperations.LeadingZeroCount(differingBits);
        return depthDifference + (2 * levelsToCommonAncestor);
    }

    private PairResult[] Solve(UncertainFigures figures, List<Pair> pairs)
    {
        var network = figures.Central.Network;
        var options = settings.SolveOptions;
        if (!isToleranceGiven && network.Links.Count <= MaxLinksForExactSolution)
        {
            options = options with { Tolerance = 0 };
        }

        return SolverThreads.Map(pairs, pair =>
        {
            using var budget = new TimeBudget(settings.Budget, time, CancellationToken.None);
            return new PairSolver(network, pair).Solve(figures, options, budget.Token);
        });
    }
}
