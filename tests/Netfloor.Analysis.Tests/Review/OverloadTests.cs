using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Review;

/// <summary>Tests a chain from a through b to c, in which b is in IS-IS overload for a tenth of 100 days.</summary>
public class OverloadTests
{
    private const int Minutes = 144_000;
    private const int OverloadStart = 1000;
    private const int OverloadEnd = 15_400;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_pair_that_ends_at_the_router_has_no_downtime_and_the_bound_of_a_clean_history(bool excludesEnds)
    {
        var pair = RecordedNetwork.CreatePair("ab") with { ExcludeEndpoints = excludesEnds };
        Assert.Equal("144000 0 0", CreateNetwork().Describe(pair));

        var clean = GetBound(new RecordedNetwork("ab bc", Minutes), pair);
        Assert.InRange(GetBound(CreateNetwork(), pair), 0.9 * clean, 1.1 * clean);
    }

    [Fact]
    public void A_pair_through_the_router_loses_it()
    {
        var pair = RecordedNetwork.CreatePair("ac");
        Assert.Equal("129600 14400 0; 1000-15400 node:b", CreateNetwork().Describe(pair));
        Assert.InRange(GetBound(CreateNetwork(), pair), 0.1, 1);
    }

    [Fact]
    public void A_pair_among_the_router_and_others_is_in_doubt()
    {
        var pair = new Pair("all") { Among = ["a", "b", "c"] };
        Assert.Equal("129600 14400 14400", CreateNetwork().Describe(pair));
        Assert.InRange(GetBound(CreateNetwork(), pair), 0.1, 1);
    }

    [Theory]
    [InlineData("ab", "link:ab")]
    [InlineData("b", "node:b")]
    public void A_failure_during_the_overload_still_counts_for_a_pair_that_ends_there(string failed, string cause)
    {
        var pair = RecordedNetwork.CreatePair("ab");
        var network = CreateNetwork();
        network.AddOutage(failed, 2000, 9200, OutageCause.Restart);
        Assert.Equal($"136800 7200 0; 2000-9200 {cause}", network.Describe(pair));
        Assert.InRange(network.CreateSolver(pair).SolvePair(pair).Estimate, 0.01, 1);
    }

    [Fact]
    public void Overload_contradicts_a_stated_figure_only_for_transit()
    {
        var pair = RecordedNetwork.CreatePair("ab");
        var network = CreateNetwork();
        network.Spec = network.Spec with { Nodes = [new NodeSpec("b") { Unavailability = 1e-5 }] };
        var figures = network.CreateSolver(pair).Model.Figures;
        Assert.InRange(figures.Central[ComponentId.Node("b")].Unavailability, 0.01, 1);
        Assert.Equal(1e-5, figures.ForPair(pair).Central[ComponentId.Node("b")].Unavailability);
    }

    [Fact]
    public void An_end_that_is_down_stays_down()
    {
        var pair = RecordedNetwork.CreatePair("ab");
        var figures = CreateNetwork().CreateSolver(pair).Model.Figures.WithDown([ComponentId.Node("b")]);
        Assert.Equal(1, figures.ForPair(pair).Central[ComponentId.Node("b")].Unavailability);
    }

    private static RecordedNetwork CreateNetwork()
    {
        var network = new RecordedNetwork("ab bc", Minutes);
        network.AddOutage("b", OverloadStart, OverloadEnd, OutageCause.Overload);
        return network;
    }

    private static double GetBound(RecordedNetwork network, Pair pair) =>
        network.CreateSolver(pair).SolvePair(pair).Unavailability.Max;
}
