using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Netfloor.Tests.Contract;

/// <summary>Tests that no released command, flag, config key, JSON field, metric or route has been lost.</summary>
/// <remarks>
/// The folder <c>Released</c> lists the names. With NETFLOOR_RECORD_CONTRACT=1, the current names are added to those
/// lists, which is done at a release.
/// </remarks>
public class ContractTests
{
    private static readonly bool IsRecording =
        Environment.GetEnvironmentVariable("NETFLOOR_RECORD_CONTRACT") is { Length: > 0 };
    private static readonly string ExampleNetwork = Path.Combine(Prerequisites.RepositoryRoot, "config/network.yaml");

    [Fact]
    public async Task No_command_or_flag_is_lost() => AssertNoneLost("commands", await ListFlagsAsync([]));

    /// <summary>The keys are taken from the JSON schema. Another test checks that against the config reader.</summary>
    [Fact]
    public void No_config_key_or_choice_is_lost()
    {
        var schemaFile = Path.Combine(Prerequisites.RepositoryRoot, "config/netfloor.schema.json");
        AssertNoneLost("config-keys", ListConfigKeys(JsonNode.Parse(File.ReadAllText(schemaFile)), "config"));
    }

    [Fact]
    public async Task No_field_of_an_offline_command_is_lost()
    {
        string[][] commands =
        [
            ["analyze", ExampleNetwork],
            ["explain", ExampleNetwork],
            ["advise", ExampleNetwork, "--target", "99.9999%", "--max-steps", "1"],
            ["convert", ExampleNetwork],
            ["estimate", "--nodes", "6", "--link-availability", "99%", "--target", "99.9%"],
            ["compare", "--nodes", "4", "--link-availability", "99%"],
        ];
        var fields = await Task.WhenAll(
            commands.Select(async command => ListFields(await CommandRun.NetfloorJsonAsync(command), command[0]))
        );
        AssertNoneLost("offline-fields", fields.SelectMany(names => names));
    }

    [Fact]
    public async Task No_metric_route_or_field_of_the_service_is_lost()
    {
        await using var harness = new ServiceHarness();
        var now = DateTimeOffset.UtcNow;

        // Many fields and metrics appear only when there is something to report, so every feature is put to use.
        harness.Network.Connect("a", "b", "mgmt0");
        harness.Config["traps"] = "{listen: '127.0.0.1:0'}";
        harness.Config["web"] = "{enable_reload: true}";
        harness.Config["network"] =
            "{risk_groups: [{name: g, mtbf: 9y, mttr: 1h}], "
            + $"links: [{{name: '{ServiceHarness.BC}', risk_groups: [g]}}]}}";
        harness.Config["maintenance"] = $"[{{name: work, components: [a], start: '{now.AddDays(2):O}', duration: 1h}}]";
        await harness.StartHealthyAsync();
        var rows =
            from link in new[] { ServiceHarness.AB, ServiceHarness.AC }
            from day in Enumerable.Range(1, 4)
            select $"{link},{now.AddDays(-5 * day):O},{now.AddDays(-5 * day).AddHours(1):O}\n";
        var outageLog = harness.Scratch.Write(
            "o.csv",
            $"component,start,end\n{string.Concat(rows)}nowhere,{now.AddDays(-9):O},{now.AddDays(-8):O}"
        );
        var imported = await CommandRun.NetfloorJsonAsync(
            "history",
            "import",
            outageLog,
            "-c",
            harness.ConfigFile,
            "--since",
            "100d",
            "--until",
            "1h"
        );
        List<string> commandFields =
        [
            .. ListFields(imported, "import"),
            .. ListFields(await CommandRun.NetfloorJsonAsync("discover", "-c", harness.ConfigFile), "discover"),
            .. ListFields(await CommandRun.NetfloorJsonAsync("check-config", "-c", harness.ConfigFile), "check-config"),
            .. ListFields(await CommandRun.NetfloorJsonAsync("report", "-c", harness.ConfigFile), "report"),
        ];
        await harness.SetCutAsync(harness.CableBC, isCut: true);
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(1, scrape["suspected_risk_groups"]);
            Assert.NotEmpty(scrape.FirstLabelValues("pair_degraded_by"));
        });
        await Eventually.Passes(async () =>
            AssertNoneLost("service", [.. commandFields, .. await ListServedNamesAsync(harness)])
        );
    }

    private static void AssertNoneLost(string listName, IEnumerable<string> currentNames)
    {
        var listFile = ReleasedFiles.GetPath(listName + ".txt");
        var released = File.ReadAllLines(listFile);
        var lost = released.Except(currentNames).ToList();
        Assert.True(lost.Count == 0, $"Lost:\n{string.Join('\n', lost)}");
        if (IsRecording)
        {
            File.WriteAllLines(listFile, released.Union(currentNames).Order(StringComparer.Ordinal));
        }
    }

    /// <summary>Lists each flag of a command and of its subcommands, as the help text shows them.</summary>
    private static async Task<List<string>> ListFlagsAsync(string[] commandPath)
    {
        var run = await CommandRun.NetfloorAsync([.. commandPath, "--help"]);
        var help = run.AssertSucceeded().Output;
        string GetSection(string title) => Regex.Match(help, $@"\n{title}:\n(.+\n)+").Value;

        var flags = Regex
            .Matches(GetSection("Options"), @"(?m)^  (?:(?<flag>-[-\w?]+)(?:, )?)+")
            .SelectMany(line => line.Groups["flag"].Captures);
        List<string> names = [.. flags.Select(flag => string.Join(' ', ["netfloor", .. commandPath, flag.Value]))];
        foreach (Match subcommand in Regex.Matches(GetSection("Commands"), @"(?m)^  ([a-z-]+)"))
        {
            names.AddRange(await ListFlagsAsync([.. commandPath, subcommand.Groups[1].Value]));
        }

        return names;
    }

    /// <summary>Lists the dotted path of each key that a JSON schema allows, and each choice of an enum.</summary>
    private static IEnumerable<string> ListConfigKeys(JsonNode schema, string path)
    {
        if (schema["properties"] is JsonObject properties)
        {
            return properties.SelectMany(property => ListConfigKeys(property.Value, $"{path}.{property.Key}"));
        }

        var elementSchema = schema["items"] as JsonObject ?? schema["additionalProperties"] as JsonObject;
        if (elementSchema is not null)
        {
            return ListConfigKeys(elementSchema, path).Prepend(path);
        }

        var choices = schema["enum"]?.Items() ?? [];
        return choices.Select(choice => $"{path}: {choice}").Prepend(path);
    }

    /// <summary>Lists the dotted path of each field of a JSON document.</summary>
    private static IEnumerable<string> ListFields(JsonNode json, string path) =>
        json switch
        {
            JsonObject map => map.SelectMany(field => ListFields(field.Value, $"{path}.{field.Key}")),
            JsonArray { Count: > 0 } list => list.SelectMany(item => ListFields(item, path + "[]")).Prepend(path),
            _ => [path],
        };

    private static async Task<List<string>> ListServedNamesAsync(ServiceHarness harness) =>
        [
            .. await ListMetricsAsync(harness),
            .. await ListApiFieldsAsync(harness),
            .. await ListApiRoutesAsync(harness),
            .. await ListOtherRoutesAsync(harness),
        ];

    /// <summary>Lists each metric with the names of its labels, as in <c>name{label,label}</c>.</summary>
    private static async Task<IEnumerable<string>> ListMetricsAsync(ServiceHarness harness)
    {
        var scrape = await MetricsScrape.FetchAsync(harness.Service.Url);
        var samples = Regex.Matches(
            scrape.Text,
            """(?m)^(?<name>\w+)(?:\{(?:(?<label>\w+)="(?:\\.|[^"\\])*",?)*\})? """
        );
        return samples.Select(sample =>
            $"{sample.Groups["name"]}{{{string.Join(',', sample.Groups["label"].Captures)}}}"
        );
    }

    private static async Task<List<string>> ListApiFieldsAsync(ServiceHarness harness)
    {
        List<string> fields = [];
        foreach (var query in new[] { "pairs", "topology", "outages", "status", "layout", "network", "what-if?fail=c" })
        {
            fields.AddRange(ListFields(await harness.GetApiAsync(query), "/api/v1/" + query.Split('?')[0]));
        }

        return fields;
    }

    /// <summary>Lists each route of the OpenAPI document, once alone and once with each of its parameters.</summary>
    private static async Task<List<string>> ListApiRoutesAsync(ServiceHarness harness)
    {
        var openApi = await harness.GetApiAsync("openapi.json");
        List<string> routes = [];
        foreach (var (path, operations) in openApi["paths"].AsObject())
        {
            foreach (var (method, operation) in operations.AsObject())
            {
                var route = $"{method.ToUpperInvariant()} {path}";
                var parameters = operation["parameters"]?.Items() ?? [];
                routes.Add(route);
                routes.AddRange(parameters.Select(parameter => $"{route}?{parameter["name"]}"));
            }
        }

        return routes;
    }

    /// <summary>Lists the routes outside the API, each with the status code that it answers.</summary>
    private static async Task<List<string>> ListOtherRoutesAsync(ServiceHarness harness)
    {
        (string Method, string Path)[] requests =
        [
            ("GET", "/"),
            ("GET", "/-/healthy"),
            ("GET", "/-/ready"),
            ("HEAD", "/metrics"),
            ("POST", "/-/reload"),
        ];
        List<string> routes = [];
        foreach (var (method, path) in requests)
        {
            using var response = await MetricsScrape.Http.SendAsync(
                new(HttpMethod.Parse(method), harness.Service.Url + path)
            );
            routes.Add($"{method} {path} {(int)response.StatusCode}");
        }

        return routes;
    }
}
