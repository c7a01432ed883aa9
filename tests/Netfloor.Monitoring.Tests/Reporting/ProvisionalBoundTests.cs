using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;
using Netfloor.Analysis.Views;
using Netfloor.Discovery;
using Netfloor.Formats.Networks;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.Reporting;

/// <summary>Tests the provisional bounds that are served between a change and the analysis of that change.</summary>
/// <remarks>An old bound may be kept only if nothing that it depends on has got worse. Otherwise it is 0.</remarks>
public class ProvisionalBoundTests
{
    private static readonly Pair AToB = new("near") { From = ["a"], To = ["b"] };
    private static readonly Pair AToC = new("far") { From = ["a"], To = ["c"] };

    [Theory]
    [InlineData(0.01, 0.01, 0.99, 0.9801)]
    [InlineData(0.001, 0.01, 0.99, 0.9801)]
    [InlineData(0.01, 0.1, 0.99, 0)]
    [InlineData(0.01, null, 0.99, 0)]
    [InlineData(0.1, 0.01, 0, 0)]
    public void A_bound_is_kept_only_if_it_depends_on_nothing_that_got_worse(
        double newUnavailabilityAB,
        double? newUnavailabilityBC,
        double expectedBoundAToB,
        double expectedBoundAToC
    )
    {
        var before = BuildChain(0.01, 0.01);
        var change = ModelChange.Between(before, BuildChain(newUnavailabilityAB, newUnavailabilityBC));
        AssertProvisionalBound(AToB, expectedBoundAToB);
        AssertProvisionalBound(AToC, expectedBoundAToC);

        void AssertProvisionalBound(Pair pair, double expected)
        {
            var report = Solve(before, pair).ApplyChange(change, LiveFaults.AllUp).Report;
            Assert.True(report.IsProvisional);
            AssertClose(expected, report.Live.Result.Unavailability.LowerAvailability);
        }
    }

    [Fact]
    public void A_bound_that_was_kept_goes_when_a_link_under_it_fails()
    {
        var kept = Solve(BuildChain(0.01, 0.01), AToB).ApplyChange(ModelChange.None, LiveFaults.AllUp);
        var report = kept.ApplyChange(ModelChange.None, new LiveFaults([ComponentId.Link("ab")], [], [])).Report;
        Assert.Equal(0, report.Live.Result.Unavailability.LowerAvailability);
        Assert.True(report.Design.Result.Unavailability.LowerAvailability > 0.98);
    }

    [Fact]
    public void A_new_link_weakens_the_old_one_that_it_shares_a_card_with()
    {
        using var scratch = new ScratchFolder();
        var config = ConfigReader.Read(
            scratch.Write("c.yaml", "network: {links: [{from: a, to: b}]}"),
            new FakeTimeProvider()
        );
        Cable[] cables =
        [
            new(new("a", "p1"), new("b", "p1")),
            new(new("a", "p2"), new("c", "p1")),
            new(new("a", "p3"), new("d", "p1")),
        ];

        // The first and third cables share a line card.
        var locations = NetworkState
            .Empty.PortLocations.Add(("a", "p1"), OnCard("x"))
            .Add(("a", "p2"), OnCard("y"))
            .Add(("a", "p3"), OnCard("x"));
        static PortHardwareLocation OnCard(string name) => new(null, name, null);
        ModelInputs WithCables(int count)
        {
            var links = cables[..count].Select(cable => new LinkState(cable, cable.Name, default, 0));
            return new ModelInputs(config, new([], [.. links]) { PortLocations = locations });
        }

        Assert.Empty(WithCables(1).GetChangeTo(WithCables(2)).Weakened);
        Assert.Contains(ComponentId.Link(cables[0].Name), WithCables(2).GetChangeTo(WithCables(3)).Weakened);
    }

    [Fact]
    public void During_a_long_analysis_an_import_lowers_the_bounds_within_the_grace_period()
    {
        using var scratch = new ScratchFolder();
        var time = new FakeTimeProvider();
        var model = BuildChain(0.01, 0.01);
        var inputs = new ModelInputs(
            ConfigReader.Read(scratch.Write("c.yaml", "network: {links: [{from: a, to: b}]}"), time),
            NetworkState.Empty
        );
        using var publisher = new ReportPublisher(() => inputs, time, NullLogger.Instance);
        var solved = SolveAll(inputs, model, AToB);
        publisher.Publish(() => solved);
        Assert.False(publisher.Report.IsProvisional);

        inputs = inputs with { State = inputs.State with { Version = new InputVersion { Imports = 1 } } };
        publisher.StartGracePeriodIfStale();
        time.Advance(ReportPublisher.GracePeriod);
        Assert.True(publisher.Report.IsProvisional);
        Assert.Equal(1, publisher.Report.Pairs[0].Design.Result.Unavailability.Max);

        // What was still being solved for the old model must not bring its bound back.
        publisher.Publish(() => solved);
        Assert.Equal(1, publisher.Report.Pairs[0].Design.Result.Unavailability.Max);
        publisher.Publish(() => solved with { Inputs = inputs });
        Assert.False(publisher.Report.IsProvisional);
    }

    [Fact]
    public void During_a_long_analysis_a_fault_lowers_just_the_dependent_live_bounds_within_the_grace_period()
    {
        using var scratch = new ScratchFolder();
        var time = new FakeTimeProvider();
        var model = BuildChain(0.01, 0.01);
        var inputs = new ModelInputs(
            ConfigReader.Read(scratch.Write("c.yaml", "network: {links: [{from: a, to: b}]}"), time),
            NetworkState.Empty
        );
        using var publisher = new ReportPublisher(() => inputs, time, NullLogger.Instance);
        var solved = SolveAll(inputs, model, AToB, AToC);
        publisher.Publish(() => solved);
        var before = publisher.Report;

        inputs = inputs with
        {
            State = inputs.State with
            {
                Links = [new(default, "bc", PortStatus.Down, 1)],
                Version = new InputVersion { States = 1 },
            },
        };
        publisher.StartGracePeriodIfStale();
        publisher.Publish(() => solved);
        Assert.Same(before, publisher.Report);

        time.Advance(ReportPublisher.GracePeriod);
        Assert.Same(before.Pairs[0], publisher.Report.Pairs[0]);
        var dependent = publisher.Report.Pairs[1];
        Assert.True(dependent.IsProvisional);
        Assert.Equal(1, dependent.Live.Result.Unavailability.Max);
        Assert.Equal(before.Version.Losses + 1, publisher.Report.Version.Losses);
        AssertClose(0.9801, dependent.Design.Result.Unavailability.LowerAvailability);
    }

    [Fact]
    public async Task After_a_reload_no_bound_of_the_old_config_is_served_and_check_warns_of_an_unapplied_entry()
    {
        await using var harness = new ServiceHarness();
        static string FormatNetwork(string availability, string extraLinks = "")
        {
            string[] names = [ServiceHarness.AB, ServiceHarness.AC, ServiceHarness.BC];
            var links = string.Join(", ", names.Select(name => $"{{name: '{name}', availability: {availability}}}"));
            return $"{{nodes: [{{name: c, availability: 1}}], links: [{links}{extraLinks}]}}";
        }

        harness.Config["network"] = FormatNetwork("0.999");
        await harness.StartHealthyAsync();
        await Eventually.Passes(async () =>
            Assert.Equal(0, (await CommandRun.NetfloorAsync("check", "--url", harness.Service.Url)).ExitCode)
        );

        harness.Config["network"] = FormatNetwork("0.9", ", {name: 'a:eth9', availability: 1}");
        harness.WriteConfig();
        Assert.Null(await harness.Service.Reloader.ReloadAsync());
        var afterReload = await MetricsScrape.FetchAsync(harness.Service.Url);
        Assert.InRange(afterReload.LowerBound("p", "design"), 0, 0.981);
        await Eventually.Passes(async () => Assert.False((bool)(await harness.GetApiAsync("status"))["provisional"]));
        var check = await CommandRun.NetfloorAsync("check", "--url", harness.Service.Url);
        Assert.Equal(1, check.ExitCode);
        Assert.Contains("no discovered link is named 'a:eth9'", check.Output);
    }

    /// <summary>Builds the chain a, b, c. The link from b to c is left out if it has no unavailability.</summary>
    private static NetworkModel BuildChain(double unavailabilityAB, double? unavailabilityBC)
    {
        List<LinkSpec> links = [new LinkSpec("ab", "a", "b") { Unavailability = unavailabilityAB }];
        if (unavailabilityBC is not null)
        {
            links.Add(new LinkSpec("bc", "b", "c") { Unavailability = unavailabilityBC });
        }

        return NetworkModel.Create(new NetworkSpec([new("a"), new("b"), new("c")], [.. links], []));
    }

    private static SolvedPairs SolveAll(ModelInputs inputs, NetworkModel model, params Pair[] pairs)
    {
        var liveModel = new LiveModel(model, new([], model.Network, _ => null, ComponentLineage.Empty), [], false)
        {
            Discovered = null,
        };
        return new SolvedPairs(
            inputs,
            liveModel,
            new(model, LiveFaults.AllUp, new()),
            [.. pairs.Select(pair => Solve(model, pair))]
        );
    }

    private static PairProgress Solve(NetworkModel model, Pair pair) =>
        new PairProgress(pair).Advance(
            new ViewSolver(model.Network, pair),
            new AnalysisRequest(model, LiveFaults.AllUp, new AnalysisSettings()),
            new ViewBudget(TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(1), TimeProvider.System, default)
        );
}
