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

public class ProvisionalTests
{
    private static readonly Pair Near = new("near") { From = ["a"], To = ["b"] };
    private static readonly Pair Far = new("far") { From = ["a"], To = ["c"] };

    [Theory]
    [InlineData(0.01, 0.01, 0.99, 0.9801)]
    [InlineData(0.001, 0.01, 0.99, 0.9801)]
    [InlineData(0.01, 0.1, 0.99, 0)]
    [InlineData(0.01, null, 0.99, 0)]
    [InlineData(0.1, 0.01, 0, 0)]
    public void A_bound_is_kept_only_if_its_proof_looks_at_nothing_that_got_worse(
        double first,
        double? second,
        double near,
        double far
    )
    {
        var before = Chain(0.01, 0.01);
        var change = ModelChange.Between(before, Chain(first, second));
        Assert.All([(Near, near), (Far, far)], expected =>
        {
            var report = Solved(before, expected.Item1).ApplyChange(change, LiveFaults.AllUp).Report;
            Assert.True(report.IsProvisional);
            AssertClose(expected.Item2, report.Live.Result.Unavailability.LowerAvailability);
        });
    }

    [Fact]
    public void A_bound_that_was_kept_goes_when_a_link_under_it_fails()
    {
        var kept = Solved(Chain(0.01, 0.01), Near).ApplyChange(ModelChange.None, LiveFaults.AllUp);
        var report = kept.ApplyChange(ModelChange.None, new LiveFaults([ComponentId.Link("ab")], [], [])).Report;
        Assert.Equal(
            (0, true),
            (
                report.Live.Result.Unavailability.LowerAvailability,
                report.Design.Result.Unavailability.LowerAvailability > 0.98
            )
        );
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
        var places = NetworkState.Empty.PortLocations.AddRange(
            cables.Select((cable, i) => KeyValuePair.Create(("a", cable.From.Port), Card(i == 1 ? "y" : "x")))
        );
        ModelInputs With(int count) =>
            new(
                config,
                new([], [.. cables[..count].Select(cable => new LinkState(cable, cable.Name, default, 0))])
                {
                    PortLocations = places,
                }
            );
        static PortHardwareLocation Card(string name) => new(null, name, null);

        Assert.Empty(With(1).GetChangeTo(With(2)).Weakened);
        Assert.Contains(ComponentId.Link(cables[0].Name), With(2).GetChangeTo(With(3)).Weakened);
    }

    [Fact]
    public void While_the_analyst_is_busy_an_import_takes_the_bounds_down_within_the_grace()
    {
        using var scratch = new ScratchFolder();
        var (time, model) = (new FakeTimeProvider(), Chain(0.01, 0.01));
        var inputs = new ModelInputs(
            ConfigReader.Read(scratch.Write("c.yaml", "network: {links: [{from: a, to: b}]}"), time),
            NetworkState.Empty
        );
        using var board = new ReportPublisher(() => inputs, time, NullLogger.Instance);
        var solved = new SolvedPairs(
            inputs,
            new LiveModel(model, new([], model.Network, _ => null, ComponentLineage.Empty), [], false)
            {
                Discovered = null,
            },
            new(model, LiveFaults.AllUp, new()),
            [Solved(model, Near)]
        );
        board.Publish(() => solved);
        Assert.False(board.Report.IsProvisional);

        inputs = inputs with { State = inputs.State with { Version = new InputVersion { Imports = 1 } } };
        board.StartGracePeriodIfStale();
        time.Advance(ReportPublisher.GracePeriod);
        Assert.Equal((true, 1), (board.Report.IsProvisional, board.Report.Pairs[0].Design.Result.Unavailability.Max));

        // What was still being solved for the old model must not bring its bound back.
        board.Publish(() => solved);
        Assert.Equal(1, board.Report.Pairs[0].Design.Result.Unavailability.Max);
        board.Publish(() => solved with { Inputs = inputs });
        Assert.False(board.Report.IsProvisional);
    }

    [Fact]
    public void While_the_analyst_is_busy_a_fault_takes_down_within_the_grace_just_the_live_bounds_that_rest_on_it()
    {
        using var scratch = new ScratchFolder();
        var (time, model) = (new FakeTimeProvider(), Chain(0.01, 0.01));
        var inputs = new ModelInputs(
            ConfigReader.Read(scratch.Write("c.yaml", "network: {links: [{from: a, to: b}]}"), time),
            NetworkState.Empty
        );
        using var board = new ReportPublisher(() => inputs, time, NullLogger.Instance);
        var live = new LiveModel(model, new([], model.Network, _ => null, ComponentLineage.Empty), [], false)
        {
            Discovered = null,
        };
        var solved = new SolvedPairs(
            inputs,
            live,
            new(model, LiveFaults.AllUp, new()),
            [Solved(model, Near), Solved(model, Far)]
        );
        board.Publish(() => solved);
        var before = board.Report;

        inputs = inputs with
        {
            State = inputs.State with
            {
                Links = [new(default, "bc", PortStatus.Down, 1)],
                Version = new InputVersion { States = 1 },
            },
        };
        board.StartGracePeriodIfStale();
        board.Publish(() => solved);
        Assert.Same(before, board.Report);

        time.Advance(ReportPublisher.GracePeriod);
        Assert.Same(before.Pairs[0], board.Report.Pairs[0]);
        var far = board.Report.Pairs[1];
        Assert.Equal(
            (true, 1, before.Version.Losses + 1),
            (far.IsProvisional, far.Live.Result.Unavailability.Max, board.Report.Version.Losses)
        );
        AssertClose(0.9801, far.Design.Result.Unavailability.LowerAvailability);
    }

    [Fact]
    public async Task Once_a_reload_has_returned_no_bound_of_the_old_config_is_served_and_check_warns_of_an_entry_that_applies_to_nothing()
    {
        await using var rig = new ServiceHarness();
        string Links(string figure, string more = "") =>
            $"{{nodes: [{{name: c, availability: 1}}], links: [{string.Join(", ", new[] { ServiceHarness.AB, ServiceHarness.AC, ServiceHarness.BC }.Select(link => $"{{name: '{link}', availability: {figure}}}"))}{more}]}}";
        rig.Config["network"] = Links("0.999");
        await rig.StartHealthyAsync();
        await Eventually.Passes(async () =>
            Assert.Equal(0, (await CommandRun.NetfloorAsync("check", "--url", rig.Service.Url)).ExitCode)
        );

        rig.Config["network"] = Links("0.9", ", {name: 'a:eth9', availability: 1}");
        rig.WriteConfig();
        Assert.Null(await rig.Service.Reloader.ReloadAsync());
        Assert.InRange((await MetricsScrape.FetchAsync(rig.Service.Url)).LowerBound("p", "design"), 0, 0.981);
        await Eventually.Passes(async () => Assert.False((bool)(await rig.GetApiAsync("status"))["provisional"]));
        var check = await CommandRun.NetfloorAsync("check", "--url", rig.Service.Url);
        Assert.Equal((1, true), (check.ExitCode, check.Output.Contains("no discovered link is named 'a:eth9'")));
    }

    private static NetworkModel Chain(double first, double? second) =>
        NetworkModel.Create(
            new NetworkSpec(
                [new("a"), new("b"), new("c")],
                [
                    new LinkSpec("ab", "a", "b") { Unavailability = first },
                    .. second is null ? [] : new[] { new LinkSpec("bc", "b", "c") { Unavailability = second } },
                ],
                []
            )
        );

    private static PairProgress Solved(NetworkModel model, Pair pair) =>
        new PairProgress(pair).Advance(
            new ViewSolver(model.Network, pair),
            new AnalysisRequest(model, LiveFaults.AllUp, new AnalysisSettings()),
            new ViewBudget(TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(1), TimeProvider.System, default)
        );
}
