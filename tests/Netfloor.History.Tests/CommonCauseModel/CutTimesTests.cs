using Netfloor.History.CommonCauseModel;
using Netfloor.Reliability;
using Netfloor.Reliability.Structure;

namespace Netfloor.History.Tests.CommonCauseModel;

public class CutTimesTests
{
    [Fact]
    public void When_every_link_goes_and_comes_back_at_its_own_time_it_finds_what_trying_each_moment_does()
    {
        const int Nodes = 60,
            Moments = 400;
        var links =
            from i in Enumerable.Range(0, Nodes)
            from reach in new[] { 1, 3, 7 }
            select new Link($"{i}+{reach}", $"{i}", $"{(i + reach) % Nodes}");
        var network = new Network(Enumerable.Range(0, Nodes).Select(i => new Node($"{i}")), links, []);
        foreach (var random in Enumerable.Range(1, 20).Select(seed => new Random(seed)))
        {
            var pair = new Pair("p") { From = ["0"], To = [$"{random.Next(1, Nodes)}"] };
            var problem = new PairProblem(new ResolvedPair(network, pair), [.. network.Components.Select(_ => 0.01)]);
            var search = new PairDowntimeFinder(new JointFailureAnalyzer(pair, problem, []), default);
            foreach (var namesCuts in new[] { false, true, false })
            {
                var outOf = network
                    .Components.Select(id =>
                        id.Kind == ComponentKind.Node
                            ? IntervalSet.Empty
                            : new IntervalSet([random.Next(100), random.Next(150, 300), random.Next(301, 400), 500])
                    )
                    .ToList();
                var window = new IntervalSet([0, Moments]);
                var found = namesCuts
                    ? IntervalSet.Union(search.FindCuts(window, c => outOf[c]).Select(cut => cut.When))
                    : search.FindDowntime(window, c => outOf[c]);
                Assert.All(Enumerable.Range(0, Moments), moment =>
                    Assert.NotEqual(
                        problem.Paths.IsUp([.. outOf.Select(times => times.Contains(moment))]),
                        found.Contains(moment)
                    )
                );
            }
        }
    }
}
