using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace Netfloor.Web.Tests.Api;

/// <summary>Tests the JSON API of a running service, and the commands that are given the service's URL.</summary>
public class ApiTests
{
    private const string RoutePrefix = "/api/v1/";

    [Fact]
    public async Task The_routes_show_a_failure_in_pages_and_as_their_OpenAPI_document_says()
    {
        await using var harness = new ServiceHarness();
        harness.Config["pairs"] =
            "[{name: all, among: all}, {name: p, from: a, to: b, target: 90%, exclude_endpoints: true}]";
        await harness.StartHealthyAsync();
        await harness.SetCutAsync(harness.CableAB, isCut: true);
        await harness.WaitForMetricsAsync(scrape =>
            Assert.Equal(1, scrape["pair_degraded_by", "p", "link:" + ServiceHarness.AB, "down"])
        );

        var firstPage = await harness.GetApiAsync("pairs?limit=1");
        Assert.Equal("p", (string)firstPage["pairs"][0]["name"]);
        Assert.Equal(2, (int)firstPage["total"]);
        Assert.Equal(1, (int)firstPage["next_offset"]);
        var lastPage = await harness.GetApiAsync("pairs?limit=1&offset=1");
        Assert.Null(lastPage["next_offset"]);

        var topologyAfterNodes = await harness.GetApiAsync("topology?offset=3");
        Assert.Equal(["down", "up", "up"], topologyAfterNodes["links"].Items().Select(link => (string)link["state"]));

        var recentOutages = await harness.GetApiAsync($"outages?since=1h&component={ServiceHarness.AB}");
        var openOutage = Assert.Single(recentOutages["outages"].Items());
        Assert.Null(openOutage["end"]);
        var olderOutages = await harness.GetApiAsync("outages?until=1h");
        Assert.Empty(olderOutages["outages"].Items());

        await AssertEveryRouteMatchesItsSchemaAsync(harness);
    }

    [Fact]
    public async Task The_OpenAPI_document_keeps_its_released_schema_names()
    {
        // A schema is named after its C# type, and generated clients name their classes after the schemas.
        const string ReleasedNames = """
            BackTestPair BackTestReport BoundAnswer ByViewOfdouble ClusterAnswer ComponentAnswer ComponentReport
            ComponentState CurveAnswer CutAnswer DeviceGroupAnswer ImportanceAnswer Interval JsonObject LayoutAnswer
            LinkAnswer MarginPart MarginReport NodeAnswer ObservedAnswer OutageAnswer OutageCause OutageKind
            OutagesAnswer PairAnswer PairsAnswer PlaceAnswer ProblemDetails Proof SharedOutage SlaDay SlaIncident
            SlaPair SlaReport Source Standing StatusAnswer SuspectAnswer SuspectPair SuspectReport TopologyAnswer
            Verdict View ViewAnswer WhatIfAnswer WhatIfPair WhatIfQuestion WorkReport
            """;
        await using var harness = new ServiceHarness();
        await harness.StartAsync();

        var document = await harness.GetApiAsync("openapi.json");

        var names = document["components"]["schemas"].AsObject().Select(schema => schema.Key);
        Assert.Empty(ReleasedNames.Split(' ', '\n').Except(names));
    }

    [Fact]
    public async Task A_what_if_predicts_the_live_bound_and_so_does_a_command_on_the_URL()
    {
        // From a to b there is a direct link and a path of two links, and each link is 90% available.
        const double WithDirectLink = 0.981;
        const double WithoutDirectLink = 0.81;
        await using var harness = new ServiceHarness();
        string[] linkNames = [ServiceHarness.AB, ServiceHarness.BC, ServiceHarness.AC];
        var links = string.Join(", ", linkNames.Select(name => $"{{name: '{name}', availability: 0.9}}"));
        harness.Config["network"] = $"{{nodes: [{{name: c, availability: 1}}], links: [{links}]}}";
        await harness.StartHealthyAsync();
        var url = harness.Service.Url;

        var question = new { fail = new[] { ServiceHarness.AB } };
        using var response = await MetricsScrape.Http.PostAsJsonAsync(url + "/api/v1/what-if", question);
        var prediction = JsonNode.Parse(await response.Content.ReadAsStringAsync());
        AssertClose(WithoutDirectLink, prediction["pairs"][0]["after"]["lower_bound"].Number());
        var scrapeAfterWhatIf = await MetricsScrape.FetchAsync(url);
        AssertClose(WithDirectLink, scrapeAfterWhatIf.LowerBound("p", "live"));

        await harness.SetCutAsync(harness.CableAB, isCut: true);
        await harness.WaitForMetricsAsync(scrape => AssertClose(WithoutDirectLink, scrape.LowerBound("p", "live")));
        var liveAnalysis = await CommandRun.NetfloorJsonAsync("analyze", url, "--live");
        AssertClose(WithoutDirectLink, liveAnalysis["pairs"][0]["lower_bound"].Number());
        var designAnalysis = await CommandRun.NetfloorJsonAsync("analyze", url + "/api/v1/network?format=yaml");
        AssertClose(WithDirectLink, designAnalysis["pairs"][0]["lower_bound"].Number());

        var withoutBothPaths = await harness.GetApiAsync("what-if?fail=node:c");
        Assert.Equal(0, withoutBothPaths["pairs"][0]["after"]["upper_bound"].Number());
    }

    [Fact]
    public async Task With_no_history_a_command_on_the_URL_promises_no_more_than_the_service_and_drops_no_pair()
    {
        await using var harness = new ServiceHarness();
        string[] chain = ["c", "n1", "n2", "n3", "n4", "n5", "n6"];
        foreach (var (from, to) in chain.Zip(chain.Skip(1)))
        {
            harness.Network.Connect(from, to);
        }

        harness.Config["network"] = "{nodes: [{name: leftover}]}";
        harness.Config["pairs"] =
            "[{name: p, from: a, to: b}, {name: far, from: a, to: n6}, {name: all, among: all}, "
            + "{name: ghost, from: a, to: z}]";
        await harness.StartHealthyAsync(links: 9);

        // This is retried, because the service may update its estimates between the scrape and the command.
        await Eventually.Passes(async () =>
        {
            var scrape = await MetricsScrape.FetchAsync(harness.Service.Url);
            var analysis = await CommandRun.NetfloorJsonAsync("analyze", harness.Service.Url);
            var lowerBounds = analysis["pairs"]
                .Items()
                .ToDictionary(pair => (string)pair["name"], pair => pair["lower_bound"].Number());
            Assert.All(["p", "far", "all"], name =>
                Assert.InRange(lowerBounds[name], 0.01, scrape.LowerBound(name, "design"))
            );
            Assert.Equal(0, lowerBounds["ghost"]);
        });
    }

    [Fact]
    public async Task A_bad_request_gets_problem_details()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();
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
            using var response = await MetricsScrape.Http.GetAsync(harness.Service.Url + RoutePrefix + query);

            var problem = JsonNode.Parse(await response.Content.ReadAsStringAsync());
            Assert.Equal(status, response.StatusCode);
            Assert.Equal("application/problem+json", response.Content.Headers.ContentType.MediaType);
            Assert.Contains(text, (string)(problem["detail"] ?? problem["title"]));
        }
    }

    private static async Task AssertEveryRouteMatchesItsSchemaAsync(ServiceHarness harness)
    {
        var document = await harness.GetApiAsync("openapi.json");
        var paths = document["paths"].AsObject();
        Assert.Equal(
            ["layout", "model", "network", "outages", "pairs", "report", "status", "topology", "what-if"],
            paths.Select(path => path.Key[RoutePrefix.Length..]).Order()
        );
        foreach (var (path, operations) in paths)
        {
            // The what-if needs this parameter, and the other routes ignore it.
            var answer = await harness.GetApiAsync(path[RoutePrefix.Length..] + "?fail=c");

            var schema = BuildResponseSchema(document, operations["get"]);
            Assert.True(schema.Evaluate(JsonElement.Parse(answer.ToJsonString())).IsValid, path);
        }
    }

    /// <summary>Makes a standalone JSON Schema from the successful response of an OpenAPI operation.</summary>
    private static JsonSchema BuildResponseSchema(JsonNode document, JsonNode operation)
    {
        var schema = operation["responses"]["200"]["content"]["application/json"]["schema"].DeepClone();
        schema["$defs"] = document["components"]["schemas"].DeepClone();
        schema["$schema"] = "https://json-schema.org/draft/2020-12/schema";
        return JsonSchema.FromText(schema.ToJsonString().Replace("#/components/schemas", "#/$defs"));
    }
}
