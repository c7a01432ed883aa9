using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;
using Netfloor.Analysis.Views;
using Netfloor.Formats.Input;
using Netfloor.Formats.NetworkFiles;
using Netfloor.Formats.Networks;
using Netfloor.History.Evaluation;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Settings;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Views;

/// <summary>Tests how the live view, advice and the commands treat the paths and doubts of a routed network.</summary>
public sealed class RoutedViewTests : IDisposable
{
    // The branch follows a default route to either border router. Without its uplink, abr-2 still has a neighbour in
    // the backbone, so it goes on drawing traffic that it cannot deliver.
    private const string StubArea = """
        links:
          - {name: access-1, from: branch, to: abr-1, area: 1}
          - {name: access-2, from: branch, to: abr-2, area: 1}
          - {name: uplink-1, from: abr-1, to: core}
          - {name: uplink-2, from: abr-2, to: core}
          - {name: spur, from: abr-2, to: leaf}
          - {name: far, from: core, to: other}
          - {match: "*", availability: 99.9%}
        routing: [[default_route_into_area, abr-1, 1], [default_route_into_area, abr-2, 1]]
        pairs: [{name: p, from: branch, to: core}]
        """;

    private const string DualHomedCustomer = """
        nodes: [{name: a, asn: 1}, {name: b, asn: 2}, {name: customer, asn: 3}]
        links: [{from: a, to: b}, {from: a, to: customer}, {from: b, to: customer}, {match: "*", availability: 99.9%}]
        risk_groups: [{name: "forwarding(a--b)"}]
        pairs: [{name: p, from: a, to: b, target: 99.99%}]

        """;

    private static readonly ComponentId Uplink = ComponentId.Link("uplink-2");
    private static readonly ComponentId BorderRouter = ComponentId.Node("abr-2");
    private static readonly ComponentId FarLink = ComponentId.Link("far");
    private static readonly ViewBudget Budget = new(
        TimeSpan.FromMinutes(1),
        TimeSpan.FromMinutes(1),
        TimeProvider.System,
        CancellationToken.None
    );

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_possible_black_hole_withdraws_the_lower_bound_and_claims_no_outage(bool isBorderRouterSilent)
    {
        var faults = new LiveFaults([FarLink, Uplink], isBorderRouterSilent ? [BorderRouter] : [], inMaintenance: []);

        var report = Solve(StubArea, faults).Report;

        Assert.Equal(1, report.Live.Result.Unavailability.Max);
        Assert.InRange(report.Live.Result.Unavailability.Min, 0.001, 0.01);
        Assert.Equal(BlackHoleAdjustment.Note, report.Live.Result.Note);
        Assert.Equal([(Uplink, Standing.Down)], report.Live.DegradedBy);
        Assert.True(report.HasLostRedundancy);
    }

    [Fact]
    public void A_border_router_that_is_dead_or_only_in_maintenance_is_no_black_hole()
    {
        LiveFaults[] cases =
        [
            new(down: [BorderRouter, Uplink], unknown: [], inMaintenance: []),
            new(down: [], unknown: [], inMaintenance: [BorderRouter]),
        ];
        Assert.All(cases, faults =>
            Assert.InRange(Solve(StubArea, faults).Report.Live.Result.Unavailability.Max, 0.001, 0.01)
        );
    }

    [Fact]
    public void A_border_router_that_comes_back_before_its_uplink_invalidates_the_live_bound()
    {
        var progress = Solve(StubArea, LiveFaults.AllUp.WithDown([BorderRouter, Uplink]));

        Assert.True(progress.IsLiveBoundInvalidatedBy(LiveFaults.AllUp.WithDown([Uplink])));
        Assert.False(progress.IsLiveBoundInvalidatedBy(LiveFaults.AllUp));
    }

    [Fact]
    public void A_broken_forwarding_check_invalidates_a_bound_that_was_solved_before_the_check_began()
    {
        var progress = Solve(StubArea, LiveFaults.AllUp);
        var condition = ComponentId.Group(RoutingConditions.GetForwardingName(progress.Pair));

        Assert.True(progress.IsLiveBoundInvalidatedBy(LiveFaults.AllUp.WithDown([condition])));
    }

    [Fact]
    public void A_path_in_doubt_keeps_a_pair_from_being_called_disconnected()
    {
        var network = DualHomedCustomer + "routing: [[unknown_transit, customer]]";

        var result = Solve(network, LiveFaults.AllUp.WithDown([ComponentId.Link("a--b")])).Report.Live.Result;

        Assert.Equal(1, result.Unavailability.Max);
        Assert.True(result.Unavailability.Min < 0.01);
        Assert.NotNull(result.Note);
    }

    [Theory]
    [InlineData("", "area: 1", true)]
    [InlineData("area: 1", "", true)]
    [InlineData("area: 1", "area: 2", true)]
    [InlineData("area: 1", "area: 1", false)]
    [InlineData("", "area: 0", false)]
    public void A_change_of_routing_outside_one_backbone_invalidates_every_bound(
        string before,
        string after,
        bool invalidatesAll
    )
    {
        static NetworkModel ReadWith(string key) =>
            ReadModel($"links: [{{from: a, to: b}}, {{from: b, to: c, {key}}}, {{match: '*', availability: 0.9}}]");

        Assert.Equal(invalidatesAll, ModelChange.Between(ReadWith(before), ReadWith(after)).Weakened is null);
    }

    [Fact]
    public void Work_that_may_make_a_black_hole_is_forecast_even_for_a_pair_without_a_target()
    {
        var model = ReadModel(StubArea);
        var now = DateTimeOffset.UtcNow;
        var configFile = _scratch.Write(
            "netfloor.yaml",
            "network: {links: [{from: a, to: b}]}\n"
                + $"maintenance: [{{name: work, components: [uplink-2], start: '{now.AddDays(2):O}', duration: 1h}}]"
        );
        var config = ConfigReader.Read(configFile, TimeProvider.System);
        var plan = new MaintenancePlan(
            config.Maintenance,
            model.Network,
            _ => new ProblemCollector("test"),
            ComponentLineage.Empty
        );
        var solver = new ScenarioSolver(
            model,
            [model.Spec.Pairs[0].Pair],
            config.Analysis,
            TimeProvider.System,
            CancellationToken.None
        );

        var risks = MaintenanceForecast.FindRisks(plan, new(now, now.AddDays(7)), LiveFaults.AllUp, solver);

        Assert.True(Assert.Single(risks).LeavesInDoubt);
    }

    [Fact]
    public async Task A_failure_given_to_analyze_makes_the_same_black_hole_as_in_the_live_view()
    {
        var file = _scratch.Write("n.yaml", StubArea);

        var pair = (await CommandRun.NetfloorJsonAsync("analyze", file, "--fail", Uplink.Name))["pairs"][0];

        Assert.Equal(0, pair["lower_bound"].Number());
        Assert.True(pair["upper_bound"].Number() > 0.99);
        Assert.Equal(BlackHoleAdjustment.Note, (string)pair["note"]);
    }

    [Fact]
    public async Task Advice_lists_a_black_hole_as_a_single_failure_that_does_not_disconnect()
    {
        var advice = await CommandRun.NetfloorJsonAsync("advise", _scratch.Write("n.yaml", StubArea));

        // Router abr-1 has its own address in the backbone, so it too goes on giving its default route.
        var failures = advice["pairs"][0]["single_failures"].Items().ToList();
        var components = failures.Select(failure => (string)failure["components"][0]);
        Assert.Equal(["link:uplink-1", "link:uplink-2"], components.Order());
        Assert.All(failures, failure => Assert.False((bool)failure["disconnects"]));
    }

    [Fact]
    public async Task Advice_offers_no_link_that_routing_would_not_use_and_no_condition()
    {
        var file = _scratch.Write("n.yaml", DualHomedCustomer);
        var candidates = _scratch.Write("c.csv", "name,from,to\nvia-customer,a,customer\ndirect,a,b\n");
        var planned = _scratch.PathOf("planned.yaml");
        string[] options = ["--candidates", candidates, "--link-availability", "99.9%", "--write", planned];

        var advice = await CommandRun.NetfloorJsonAsync(["advise", file, .. options]);

        var components = advice["pairs"][0]["steps"].Items().Select(step => (string)step["component"]);
        Assert.Equal(["link:a--b", "link:direct"], components.Distinct().Order());
        Assert.Equal(
            ReadModel(DualHomedCustomer).Network.Routing,
            ReadModel(File.ReadAllText(planned)).Network.Routing
        );
    }

    [Theory]
    [InlineData("analyze")]
    [InlineData("explain")]
    public async Task The_commands_say_which_path_is_left_out_why_and_how_to_vouch_for_it(string command)
    {
        var file = _scratch.Write("n.yaml", DualHomedCustomer);

        var text = (await CommandRun.NetfloorAsync(command, file)).AssertSucceeded().Output;
        var json = await CommandRun.NetfloorJsonAsync(command, file);

        Assert.Matches("the path a > customer > b does not count: customer has not .* 'transit: true'", text);
        var path = Assert.Single(json["pairs"][0]["left_out_paths"].Items());
        Assert.Equal(["a", "customer", "b"], path["nodes"].Items().Select(node => (string)node));
    }

    private static NetworkModel ReadModel(string text)
    {
        var problems = new ProblemCollector("test");
        var spec = NetworkFile.Read(text, problems);
        problems.ThrowIfErrors();
        return NetworkModel.Create(spec);
    }

    private static PairProgress Solve(string network, LiveFaults faults)
    {
        var model = ReadModel(network);
        var pair = model.Spec.Pairs[0].Pair;
        var request = new AnalysisRequest(model, faults, new AnalysisSettings());
        return new PairProgress(pair).Advance(new ViewSolver(model.Network, pair), request, Budget);
    }
}
