using Netfloor.Formats.Input;
using Netfloor.Formats.NetworkFiles;
using Netfloor.Formats.Networks;
using Netfloor.Reliability;

namespace Netfloor.Formats.Tests.Networks;

/// <summary>Tests the keys that describe routing in a network file, and how they are written back.</summary>
public sealed class RoutingKeyTests : IDisposable
{
    // A branch is homed to two hubs, and is a second path between them only if routing allows that.
    private const string Triangle = """
        pairs: [{name: p, from: hub-1, to: hub-2}]
        links:
          - {name: core, from: hub-1, to: hub-2}
          - {name: up-1, from: branch, to: hub-1}
          - {name: up-2, from: branch, to: hub-2}
          - {match: "*", availability: 99.9%}

        """;

    private const double WithoutBranch = 0.001;
    private const double WithBranch = 0.001 * (1 - (0.999 * 0.999));

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("", WithBranch)]
    [InlineData("nodes: [{name: branch, address: 192.0.2.1, transit: true}]", WithBranch)]
    [InlineData("  - {match: 'up-*', area: 1}", WithoutBranch)]
    [InlineData("  - {match: 'up-*', area: 0.0.0.0}", WithBranch)]
    [InlineData("  - {match: 'up-*', area: [0, 1]}", WithBranch)]
    [InlineData("  - {match: '*', area: level-1}\n  - {match: core, area: level-2}", WithoutBranch)]
    [InlineData("nodes: [{name: branch, area: 1}]", WithoutBranch)]
    [InlineData("nodes: [{match: '*', asn: 65000}, {name: branch, asn: AS64512}]", WithoutBranch)]
    [InlineData("nodes: [{match: '*', asn: 1}, {name: branch, asn: 2, transit: true}]", WithoutBranch)]
    [InlineData("nodes: [{name: hub-1, asn: 1}, {name: hub-2, asn: 2}, {name: branch, asn: 3}]", WithoutBranch)]
    [InlineData(
        "nodes: [{name: hub-1, asn: 1}, {name: hub-2, asn: 2}, {name: branch, asn: 3, transit: true}]",
        WithBranch
    )]
    [InlineData("routing: [[non_router, branch]]", WithoutBranch)]
    public async Task The_keys_decide_which_paths_count_and_survive_conversion(string addition, double unavailability)
    {
        var file = _scratch.Write("n.yaml", Triangle + addition);
        var yaml = (await CommandRun.NetfloorAsync("convert", file)).AssertSucceeded().Output;
        var json = (await CommandRun.NetfloorJsonAsync("convert", file)).ToJsonString();

        string[] files = [file, _scratch.Write("converted.yaml", yaml), _scratch.Write("converted.json", json)];
        foreach (var path in files)
        {
            var result = await CommandRun.NetfloorJsonAsync("analyze", path, "--tolerance", "0");
            AssertClose(unavailability, result["pairs"][0]["unavailability"]["max"].Number());
        }
    }

    [Theory]
    [InlineData("nodes: [{name: branch, asn: 0}]", "'asn' cannot be '0'. Write an AS number")]
    [InlineData("nodes: [{name: branch, asn: 4294967296}]", "'asn' cannot be")]
    [InlineData("nodes: [{name: branch, asn: 1.65536}]", "'asn' cannot be")]
    [InlineData("nodes: [{name: branch, address: 10.1}]", "'address' cannot be '10.1'")]
    [InlineData("nodes: [{name: branch, address: 192.0.2.1/32}]", "with no prefix length")]
    [InlineData("nodes: [{match: '*', address: 192.0.2.1}]", "an entry with 'match' cannot have 'address'")]
    [InlineData("  - {match: '*', area: [0, north]}", "'area' cannot be 'north'. Write an OSPF area")]
    [InlineData("  - {match: '*', area: 0.0.0.256}", "'area' cannot be")]
    [InlineData("routing: igp", "'routing' must be a list")]
    [InlineData("routing: [non_router]", "this entry is not a routing fact")]
    [InlineData("routing: [[no_transit, branch]]", "'no_transit, branch' is not a routing fact")]
    [InlineData("routing: [[non_router, [branch]]]", "is not a routing fact")]
    public async Task A_bad_value_is_refused_with_its_line(string addition, string error)
    {
        var run = await CommandRun.NetfloorAsync("analyze", _scratch.Write("n.yaml", Triangle + addition));

        run.AssertRefused(error);
        Assert.Contains("n.yaml:7:", run.Error);
    }

    [Fact]
    public async Task A_fact_about_an_unknown_node_is_a_warning()
    {
        var file = _scratch.Write("n.yaml", Triangle + "routing: [[non_router, brnch]]");

        var run = await CommandRun.NetfloorAsync("analyze", file);

        Assert.Contains("the network has no node:brnch. Change it to 'branch'", run.AssertSucceeded().Error);
    }

    [Theory]
    [InlineData("Area", "0", "1", WithoutBranch)]
    [InlineData("OSPF area", "0.0.0.0", "0.0.0.1", WithoutBranch)]
    [InlineData("Area", "0", "0;1", WithBranch)]
    [InlineData("Area", "North", "1", WithBranch)]
    public async Task A_link_list_gives_areas_unless_its_column_holds_something_else(
        string heading,
        string coreArea,
        string branchArea,
        double unavailability
    )
    {
        var rows = $"from,to,{heading}\na,b,{coreArea}\na,c,{branchArea}\nb,c,{branchArea}\n";
        string[] options = ["--pair", "a", "b", "--link-availability", "99.9%", "--tolerance", "0"];

        var result = await CommandRun.NetfloorJsonAsync(["analyze", _scratch.Write("n.csv", rows), .. options]);

        AssertClose(unavailability, result["pairs"][0]["unavailability"]["max"].Number());
    }

    [Fact]
    public void Every_kind_of_fact_and_a_condition_read_back_as_they_were_written()
    {
        const string Adjacency = "adjacency(hub-1:vlan 7--hub-2:[x], y)";
        var area = RoutingArea.Ospf(0x0A000001);
        HashSet<RoutingFact> facts =
        [
            new LinkArea("core", area),
            new LinkArea("core", new RoutingArea(RoutingProtocol.OspfV3, 0)),
            new AddressArea("hub-1", RoutingArea.Level1),
            new AsNumber("hub-1", uint.MaxValue),
            new AsNumber("hub-2", 1),
            new AsNumber("hub-2", 2),
            new RouterAddress("hub-1", "2001:db8::1"),
            new NonRouter("branch"),
            new SharedSegment("branch"),
            new VouchedTransit("hub-2"),
            new SwitchedAdjacency(Adjacency, "hub-1", "hub-2", RoutingArea.Bgp),
            new AdjacencyLink(Adjacency, "up-1"),
            new PassesOnRoutes("hub-1", "hub-2"),
            new NoTransit("hub-1", "hub-2", "branch"),
            new WithheldRoute("hub-1", "hub-2", "branch"),
            new AcceptsOwnAs("hub-1"),
            new NoInternalBgp("hub-1"),
            new Redistribution("hub-1", RoutingProtocol.Isis, RoutingProtocol.Bgp),
            new NoAreaCrossing("hub-1", RoutingProtocol.Isis),
            new UnknownTransit("hub-1"),
            new DefaultRouteToNeighbor("hub-1", "branch"),
            new DefaultRouteIntoArea("hub-1", area),
            new SummarizedArea("hub-1", area),
        ];
        var kinds = typeof(RoutingFact).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(RoutingFact)));
        Assert.Empty(kinds.Except(facts.Select(fact => fact.GetType())));
        var spec = Read(Triangle).WithAllNodes() with
        {
            Routing = facts.Append(new NonRouter("retired")).ToHashSet(),
            RiskGroups = [new GroupSpec(Adjacency)],
        };

        var yaml = NetworkSpecWriter.ToYaml(spec);

        Assert.Contains("{name: hub-1, asn: 4294967295, area: level-1, address: ", yaml);
        Assert.All([yaml, NetworkSpecWriter.ToJson(spec).ToJsonString()], text =>
        {
            var network = Read(text).ToNetwork();
            Assert.True(facts.SetEquals(network.Routing), text);
            Assert.Equal([Adjacency], network.RiskGroups);
        });
    }

    [Fact]
    public void A_pattern_gives_no_figure_to_a_condition()
    {
        const string Groups =
            "risk_groups: [{name: duct}, {name: 'forwarding(a--b)'}, {match: '*', availability: 0.5}]";

        Assert.Equal([0.5, null], Read(Triangle + Groups).RiskGroups.Select(group => group.Unavailability));
    }

    private static NetworkSpec Read(string text)
    {
        var problems = new ProblemCollector("test");
        var spec = NetworkFile.RequireFigures(NetworkFile.Read(text, problems), problems);
        problems.ThrowIfErrors();
        Assert.Empty(problems.Warnings);
        return spec;
    }
}
