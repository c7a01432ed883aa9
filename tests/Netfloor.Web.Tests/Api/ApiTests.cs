using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace Netfloor.Web.Tests.Api;

public class ApiTests
{
    [Fact]
    public async Task The_routes_show_a_failure_in_pages_and_as_their_OpenAPI_document_says()
    {
        await using var rig = new ServiceHarness();
        rig.Config["pairs"] =
            "[{name: all, among: all}, {name: p, from: a, to: b, target: 90%, exclude_endpoints: true}]";
        await rig.StartHealthyAsync();
        await rig.SetCutAsync(rig.CableAB, true);
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(1, scrape["pair_degraded_by", "p", "link:" + ServiceHarness.AB, "down"])
        );

        var first = await rig.GetApiAsync("pairs?limit=1");
        Assert.Equal(("p", 2, 1), ((string)first["pairs"][0]["name"], (int)first["total"], (int)first["next_offset"]));
        Assert.Null((await rig.GetApiAsync("pairs?limit=1&offset=1"))["next_offset"]);
        Assert.Equal(
            ["down", "up", "up"],
            (await rig.GetApiAsync("topology?offset=3"))["links"].Items().Select(link => (string)link["state"])
        );
        Assert.Null(
            Assert.Single(
                (await rig.GetApiAsync($"outages?since=1h&component={ServiceHarness.AB}"))["outages"].Items()
            )["end"]
        );
        Assert.Empty((await rig.GetApiAsync("outages?until=1h"))["outages"].Items());

        var document = await rig.GetApiAsync("openapi.json");
        Assert.Equal(
            ["layout", "model", "network", "outages", "pairs", "report", "status", "topology", "what-if"],
            document["paths"].AsObject().Select(path => path.Key[8..]).Order()
        );
        foreach (var (path, operations) in document["paths"].AsObject())
        {
            var schema = operations["get"]["responses"]["200"]["content"]["application/json"]["schema"].DeepClone();
            (schema["$defs"], schema["$schema"]) = (
                document["components"]["schemas"].DeepClone(),
                "https://json-schema.org/draft/2020-12/schema"
            );
            var answer = System.Text.Json.JsonElement.Parse(
                (await rig.GetApiAsync(path[8..] + "?fail=c")).ToJsonString()
            );
            Assert.True(
                JsonSchema
                    .FromText(schema.ToJsonString().Replace("#/components/schemas", "#/$defs"))
                    .Evaluate(answer)
                    .IsValid,
                path
            );
        }
    }

    [Fact]
    public async Task A_what_if_foretells_the_live_bound_and_so_does_a_command_on_the_URL()
    {
        await using var rig = new ServiceHarness();
        rig.Config["network"] =
            $"{{nodes: [{{name: c, availability: 1}}], links: [{string.Join(", ", new[] { ServiceHarness.AB, ServiceHarness.BC, ServiceHarness.AC }.Select(link => $"{{name: '{link}', availability: 0.9}}"))}]}}";
        await rig.StartHealthyAsync();
        using var posted = await MetricsScrape.Http.PostAsJsonAsync(
            rig.Service.Url + "/api/v1/what-if",
            new { fail = new[] { ServiceHarness.AB } }
        );
        AssertClose(
            0.81,
            JsonNode.Parse(await posted.Content.ReadAsStringAsync())["pairs"][0]["after"]["lower_bound"].Number()
        );
        AssertClose(0.981, (await rig.WaitForMetricsAsync(_ => { })).LowerBound("p", "live"));

        await rig.SetCutAsync(rig.CableAB, true);
        await rig.WaitForMetricsAsync(scrape => AssertClose(0.81, scrape.LowerBound("p", "live")));
        AssertClose(
            0.81,
            (await CommandRun.NetfloorJsonAsync("analyze", rig.Service.Url, "--live"))["pairs"]
                [0]["lower_bound"]
                .Number()
        );
        AssertClose(
            0.981,
            (await CommandRun.NetfloorJsonAsync("analyze", rig.Service.Url + "/api/v1/network?format=yaml"))["pairs"]
                [0]["lower_bound"]
                .Number()
        );
        Assert.Equal(0, (await rig.GetApiAsync("what-if?fail=node:c"))["pairs"][0]["after"]["upper_bound"].Number());
    }

    [Fact]
    public async Task With_no_history_a_command_on_the_URL_promises_no_more_than_the_service_and_drops_no_pair()
    {
        await using var rig = new ServiceHarness();
        Enumerable.Range(0, 6).ToList().ForEach(i => rig.Network.Connect(i == 0 ? "c" : $"n{i}", $"n{i + 1}"));
        rig.Config["network"] = "{nodes: [{name: leftover}]}";
        rig.Config["pairs"] =
            "[{name: p, from: a, to: b}, {name: far, from: a, to: n6}, {name: all, among: all}, {name: ghost, from: a, to: z}]";
        await rig.StartHealthyAsync(links: 9);

        // The service may estimate again between the two questions.
        await Eventually.Passes(async () =>
        {
            var scrape = await MetricsScrape.FetchAsync(rig.Service.Url);
            var pairs = (await CommandRun.NetfloorJsonAsync("analyze", rig.Service.Url))["pairs"]
                .Items()
                .ToDictionary(pair => (string)pair["name"], pair => pair["lower_bound"].Number());
            Assert.All(["p", "far", "all"], name =>
                Assert.InRange(pairs[name], 0.01, scrape.LowerBound(name, "design"))
            );
            Assert.Equal(0, pairs["ghost"]);
        });
    }

    [Fact]
    public async Task A_bad_request_gets_problem_details()
    {
        await using var rig = new ServiceHarness();
        await rig.StartHealthyAsync();
        (string Query, HttpStatusCode Status, string Text)[] cases =
        [
            ("pairs?limit=0", HttpStatusCode.BadRequest, "from 1 to 10000"),
            ("pairs?name=q", HttpStatusCode.NotFound, "Change it to 'p'"),
            ("outages?since=01/02/2026", HttpStatusCode.BadRequest, "not ambiguous"),
            ("what-if?fail=z", HttpStatusCode.NotFound, "no component 'z'"),
            ("what-if?" + string.Concat(Enumerable.Repeat("fail=a&", 51)), HttpStatusCode.BadRequest, "from 1 to 50"),
            ("nothing", HttpStatusCode.NotFound, "Not Found"),
        ];
        foreach (var (query, status, text) in cases)
        {
            using var response = await MetricsScrape.Http.GetAsync($"{rig.Service.Url}/api/v1/{query}");
            var problem = JsonNode.Parse(await response.Content.ReadAsStringAsync());
            Assert.Equal(
                (status, "application/problem+json"),
                (response.StatusCode, response.Content.Headers.ContentType.MediaType)
            );
            Assert.Contains(text, (string)(problem["detail"] ?? problem["title"]));
        }
    }

    [Fact]
    public async Task The_check_plugin_goes_through_its_four_states()
    {
        await using var rig = new ServiceHarness();
        var clock = new SkewedClock();
        rig.Config["pairs"] =
            "[{name: p, from: a, to: b, target: 50%, exclude_endpoints: true}, {name: 'a|c', from: a, to: c, target: 99.9999%}]";
        await rig.StartHealthyAsync(time: clock);
        var url = rig.Service.Url;
        Task<CommandRun> Check(params string[] more) => CommandRun.NetfloorAsync(["check", "--url", url, .. more]);
        Assert.Matches(
            @"^NETFLOOR OK: p live [\d.]+%, design [\d.]+%, target 50% met \| live=[\d.]+%;;50:;0;100 design=[\d.]+%;50:;;0;100 downtime_a_year=[\d.]+s;;;0 min_cut_size=2;;;0\n",
            (await Check("--pair", "p")).AssertSucceeded().Output
        );
        var all = await Check();
        Assert.Equal((2, 1), (all.ExitCode, all.Output.Count(c => c == '|')));
        Assert.Equal(
            [3, 3, 0],
            new[] { await Check("--pair", "none"), await Check("--nonsense"), await Check("--health") }.Select(run =>
                run.ExitCode
            )
        );

        clock.Advance(TimeSpan.FromMinutes(10));
        Assert.Contains("UNKNOWN: the results are stale", (await Check("--pair", "p")).Output);
        await rig.StopAsync();
        Assert.StartsWith("NETFLOOR UNKNOWN: cannot reach", (await Check()).Output);

        const string DesignOnly = """
            {"generated_at": "2026-01-01T00:00:00Z", "stale": false, "pairs": [{"name": "p", "target": 0.9, "degraded_by": [],
             "design": {"below_target": true, "unavailability": {"max": 0.11}}, "live": {"below_target": false, "upper_bound": 1, "unavailability": {"max": 0.09}, "cuts": []}}]}
            """;
        Assert.Equal(
            1,
            (int)
                Output
                    .CheckResult.FromPairsResponse(
                        JsonNode.Parse(DesignOnly),
                        oldest: null,
                        new(Output.PluginStatus.Critical, Output.PluginStatus.Critical, default)
                    )
                    .Status
        );
    }
}
