using System.Text.Json.Nodes;
using Netfloor.Output;

namespace Netfloor.Web.Tests.Api;

/// <summary>Tests <c>netfloor check</c>, the Nagios-style monitoring plugin that reads the service's API.</summary>
public class CheckCommandTests
{
    private const int Ok = 0;
    private const int Warning = 1;
    private const int Critical = 2;
    private const int Unknown = 3;

    [Fact]
    public async Task The_status_follows_the_pairs_and_is_unknown_when_the_service_cannot_be_trusted()
    {
        await using var harness = new ServiceHarness();
        var clock = new SkewedClock();
        harness.Config["pairs"] =
            "[{name: p, from: a, to: b, target: 50%, exclude_endpoints: true}, "
            + "{name: 'a|c', from: a, to: c, target: 99.9999%}]";
        await harness.StartHealthyAsync(time: clock);
        var url = harness.Service.Url;

        var healthyPair = await CheckAsync("--pair", "p");
        Assert.Matches(
            @"^NETFLOOR OK: p live [\d.]+%, design [\d.]+%, target 50% met \| "
                + @"live=[\d.]+%;;50:;0;100 design=[\d.]+%;50:;;0;100 "
                + @"downtime_a_year=[\d.]+s;;;0 min_cut_size=2;;;0\n",
            healthyPair.AssertSucceeded().Output
        );

        // A "|" starts the performance data, so the one in the second pair's name must not reach the output.
        var allPairs = await CheckAsync();
        Assert.Equal(Critical, allPairs.ExitCode);
        Assert.Equal(1, allPairs.Output.Count(character => character == '|'));

        Assert.Equal(Unknown, (await CheckAsync("--pair", "none")).ExitCode);
        Assert.Equal(Unknown, (await CheckAsync("--nonsense")).ExitCode);
        Assert.Equal(Ok, (await CheckAsync("--health")).ExitCode);

        clock.Advance(TimeSpan.FromMinutes(10));
        Assert.Contains("UNKNOWN: the results are stale", (await CheckAsync("--pair", "p")).Output);

        await harness.StopAsync();
        Assert.StartsWith("NETFLOOR UNKNOWN: cannot reach", (await CheckAsync()).Output);

        Task<CommandRun> CheckAsync(params string[] options) =>
            CommandRun.NetfloorAsync(["check", "--url", url, .. options]);
    }

    [Fact]
    public void A_pair_that_is_below_its_target_only_in_the_design_view_is_a_warning()
    {
        const string PairsResponse = """
            {"generated_at": "2026-01-01T00:00:00Z", "stale": false, "pairs": [{
              "name": "p", "target": 0.9, "degraded_by": [],
              "design": {"below_target": true, "unavailability": {"max": 0.11}},
              "live": {"below_target": false, "upper_bound": 1, "unavailability": {"max": 0.09}, "cuts": []}
            }]}
            """;

        var result = CheckResult.FromPairsResponse(
            JsonNode.Parse(PairsResponse),
            oldest: null,
            new(PluginStatus.Critical, PluginStatus.Critical, default)
        );

        Assert.Equal(Warning, (int)result.Status);
    }
}
