using Netfloor.History.CommonCauseModel;
using Netfloor.Reliability;
using Netfloor.Reliability.Structure;

namespace Netfloor.History.Tests.CommonCauseModel;

/// <summary>Compares <see cref="PairDowntimeFinder"/> with a connectivity test at every moment.</summary>
public class PairDowntimeFinderTests
{
    private const int NodeCount = 60;
    private const int MomentCount = 400;

    [Fact]
    public void It_agrees_with_brute_force_when_every_link_fails_and_recovers_at_its_own_times()
    {
        var network = CreateRingWithChords();
        var window = new IntervalSet([0, MomentCount]);
        foreach (var seed in Enumerable.Range(1, 20))
        {
            var random = new Random(seed);
            var pair = new Pair("p") { From = ["0"], To = [$"{random.Next(1, NodeCount)}"] };
            var problem = new PairProblem(new ResolvedPair(network, pair), [.. network.Components.Select(_ => 0.01)]);

            // One finder serves all three searches, so the later ones start from the paths of the earlier ones.
            var finder = new PairDowntimeFinder(new JointFailureAnalyzer(pair, problem, []), CancellationToken.None);
            foreach (var findsCuts in new[] { false, true, false })
            {
                var downtimes = network.Components.Select(id => CreateDowntime(id, random)).ToList();
                var found = findsCuts
                    ? IntervalSet.Union(
                        finder.FindCuts(window, component => downtimes[component]).Select(cut => cut.Times)
                    )
                    : finder.FindDowntime(window, component => downtimes[component]);
                Assert.All(Enumerable.Range(0, MomentCount), moment =>
                {
                    var isUp = problem.PathFinder.IsUp([.. downtimes.Select(times => times.Contains(moment))]);
                    Assert.NotEqual(isUp, found.Contains(moment));
                });
            }
        }
    }

    private static Network CreateRingWithChords()
    {
        var nodes = Enumerable.Range(0, NodeCount).Select(node => new Node($"{node}"));
        var links =
            from node in Enumerable.Range(0, NodeCount)
            from distance in new[] { 1, 3, 7 }
            select new Link($"{node}+{distance}", $"{node}", $"{(node + distance) % NodeCount}");
        return new Network(nodes, links, []);
    }

    /// <summary>Gives a link two random outages, of which the second outlasts the window. Nodes never fail.</summary>
    private static IntervalSet CreateDowntime(ComponentId component, Random random) =>
        component.Kind == ComponentKind.Node
            ? IntervalSet.Empty
            : new IntervalSet([random.Next(100), random.Next(150, 300), random.Next(301, 400), 500]);
}
