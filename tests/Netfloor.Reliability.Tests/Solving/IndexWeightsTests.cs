namespace Netfloor.Reliability.Tests.Solving;

/// <summary>Checks the pair index and the network index on a worked example.</summary>
public class IndexWeightsTests
{
    [Fact]
    public void The_network_index_weighs_the_pairs_and_their_bounds()
    {
        var weights = new IndexWeights(lower: 3, upper: 1);
        (Bounds Bounds, double Weight)[] pairs =
        [
            (new Bounds(0.1, 0.2), 1),
            (new Bounds(0.35, 0.4), 3),
            (Bounds.Unknown, 0),
        ];

        AssertClose(0.825, weights.PairIndex(new Bounds(0.1, 0.2)));
        AssertClose(0.665625, weights.NetworkIndex(pairs).Value);
        Assert.Null(weights.NetworkIndex([]));
    }
}
