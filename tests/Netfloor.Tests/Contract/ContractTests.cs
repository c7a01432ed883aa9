using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Netfloor.History;

namespace Netfloor.Tests.Contract;

/// <summary>
/// Every name in <c>Released</c> must still be there. With NETFLOOR_RECORD_CONTRACT=1 the names of today are added to those lists,
/// which is done at a release.
/// </summary>
public class ContractTests
{
    private static readonly bool IsRecording =
        Environment.GetEnvironmentVariable("NETFLOOR_RECORD_CONTRACT") is { Length: > 0 };
    private static readonly string Example = Path.Combine(Prerequisites.RepositoryRoot, "config/network.yaml");

    [Fact]
    public async Task No_command_or_flag_is_lost() => AssertKept("commands", await CommandsUnder([]));

    /// <summary>Another test holds the schema to what the reader takes.</summary>
    [Fact]
    public void No_config_key_or_choice_is_lost() =>
        AssertKept(
            "config-keys",
            KeysOf(
                JsonNode.Parse(
                    File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "config/netfloor.schema.json"))
                ),
                "config"
            )
        );

    [Fact]
    public async Task No_field_of_an_offline_command_is_lost()
    {
        string[][] commands =
        [
            ["analyze", Example],
            ["explain", Example],
            ["advise", Example, "--target", "99.9999%", "--max-steps", "1"],
            ["convert", Example],
            ["estimate", "--nodes", "6", "--link-availability", "99%", "--target", "99.9%"],
            ["compare", "--nodes", "4", "--link-availability", "99%"],
        ];
        var fields = await Task.WhenAll(
            commands.Select(async command => FieldsOf(await CommandRun.NetfloorJsonAsync(command), command[0]))
        );
        AssertKept("offline-fields", fields.SelectMany(names => names));
    }

    [Fact]
    public async Task No_metric_route_or_field_of_the_service_is_lost()
    {
        await using var rig = new ServiceHarness();
        var now = DateTimeOffset.UtcNow;
        rig.Network.Connect("a", "b", "mgmt0");
        rig.Config["traps"] = "{listen: '127.0.0.1:0'}";
        rig.Config["web"] = "{enable_reload: true}";
        rig.Config["network"] =
            $"{{risk_groups: [{{name: g, mtbf: 9y, mttr: 1h}}], links: [{{name: '{ServiceHarness.BC}', risk_groups: [g]}}]}}";
        rig.Config["maintenance"] = $"[{{name: work, components: [a], start: '{now.AddDays(2):O}', duration: 1h}}]";
        await rig.StartHealthyAsync();
        var rows =
            from link in new[] { ServiceHarness.AB, ServiceHarness.AC }
            from day in Enumerable.Range(1, 4)
            select $"{link},{now.AddDays(-5 * day):O},{now.AddDays(-5 * day).AddHours(1):O}\n";
        var log = rig.Scratch.Write(
            "o.csv",
            $"component,start,end\n{string.Concat(rows)}nowhere,{now.AddDays(-9):O},{now.AddDays(-8):O}"
        );
        var imported = await CommandRun.NetfloorJsonAsync(
            "history",
            "import",
            log,
            "-c",
            rig.ConfigFile,
            "--since",
            "100d",
            "--until",
            "1h"
        );
        List<string> commands =
        [
            .. FieldsOf(imported, "import"),
            .. FieldsOf(await CommandRun.NetfloorJsonAsync("discover", "-c", rig.ConfigFile), "discover"),
            .. FieldsOf(await CommandRun.NetfloorJsonAsync("check-config", "-c", rig.ConfigFile), "check-config"),
            .. FieldsOf(await CommandRun.NetfloorJsonAsync("report", "-c", rig.ConfigFile), "report"),
        ];
        await rig.SetCutAsync(rig.CableBC, true);
        await rig.WaitForMetricsAsync(scrape =>
            Assert.True(scrape["suspected_risk_groups"] == 1 && scrape.FirstLabelValues("pair_degraded_by").Any())
        );
        await Eventually.Passes(async () => AssertKept("service", [.. commands, .. await NamesServedBy(rig)]));
    }

    [Fact]
    public async Task A_database_of_format_1_opens_with_all_its_outages_and_observed_time()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("data/netfloor.db", File.ReadAllBytes(Released("format-1.db")));
        var config = scratch.Write("netfloor.yaml", "auths: {lab: {}}\ndevices: [{address: 192.0.2.1, name: a}]");
        Assert.Equal(
            File.ReadAllText(Released("format-1.csv")),
            (await CommandRun.NetfloorAsync("history", "export", "--observed", "-c", config)).AssertSucceeded().Output
        );
        using var store = SqliteHistoryStore.Open(scratch.PathOf("data"), asService: true);
        var (total, outages) = store.ReadOutages(null, Period.Always, 0, 100);
        Assert.Equal((9, 9), (total, store.StartRun().OutageCounts.Values.Sum()));
        Assert.All(outages, row => Assert.Equal(Source.Imported, row.Outage.Source));
        Assert.Equal(
            [false, false, true, false, false],
            store.ReadTopology().Links.Select(link => link.RetiredAt is not null)
        );
    }

    private static string Released(string file) =>
        Path.Combine(Prerequisites.RepositoryRoot, "tests/Netfloor.Tests/Contract/Released", file);

    private static void AssertKept(string list, IEnumerable<string> names)
    {
        var released = File.ReadAllLines(Released(list + ".txt"));
        var lost = released.Except(names).ToList();
        Assert.True(lost.Count == 0, $"Lost:\n{string.Join('\n', lost)}");
        if (IsRecording)
        {
            File.WriteAllLines(Released(list + ".txt"), released.Union(names).Order(StringComparer.Ordinal));
        }
    }

    private static async Task<List<string>> CommandsUnder(string[] path)
    {
        var help = (await CommandRun.NetfloorAsync([.. path, "--help"])).AssertSucceeded().Output;
        string Section(string title) => Regex.Match(help, $@"\n{title}:\n(.+\n)+").Value;
        var flags = Regex
            .Matches(Section("Options"), @"(?m)^  (?:(?<flag>-[-\w?]+)(?:, )?)+")
            .SelectMany(line => line.Groups["flag"].Captures);
        List<string> names = [.. flags.Select(flag => string.Join(' ', ["netfloor", .. path, flag.Value]))];
        foreach (Match command in Regex.Matches(Section("Commands"), @"(?m)^  ([a-z-]+)"))
        {
            names.AddRange(await CommandsUnder([.. path, command.Groups[1].Value]));
        }

        return names;
    }

    private static IEnumerable<string> KeysOf(JsonNode schema, string path) =>
        schema["properties"] is JsonObject keys ? keys.SelectMany(key => KeysOf(key.Value, $"{path}.{key.Key}"))
        : (schema["items"] as JsonObject ?? schema["additionalProperties"] as JsonObject) is { } inner
            ? KeysOf(inner, path).Prepend(path)
        : (schema["enum"]?.Items() ?? []).Select(choice => $"{path}: {choice}").Prepend(path);

    private static IEnumerable<string> FieldsOf(JsonNode json, string path) =>
        json switch
        {
            JsonObject map => map.SelectMany(field => FieldsOf(field.Value, $"{path}.{field.Key}")),
            JsonArray { Count: > 0 } list => list.SelectMany(item => FieldsOf(item, path + "[]")).Prepend(path),
            _ => [path],
        };

    private static async Task<List<string>> NamesServedBy(ServiceHarness rig)
    {
        var samples = Regex.Matches(
            (await MetricsScrape.FetchAsync(rig.Service.Url)).Text,
            """(?m)^(\w+)(?:\{(?:(\w+)="(?:\\.|[^"\\])*",?)*\})? """
        );
        List<string> names =
        [
            .. samples.Select(sample => $"{sample.Groups[1]}{{{string.Join(',', sample.Groups[2].Captures)}}}"),
        ];
        foreach (var query in new[] { "pairs", "topology", "outages", "status", "layout", "network", "what-if?fail=c" })
        {
            names.AddRange(FieldsOf(await rig.GetApiAsync(query), "/api/v1/" + query.Split('?')[0]));
        }

        names.AddRange(
            from route in (await rig.GetApiAsync("openapi.json"))["paths"].AsObject()
            from method in route.Value.AsObject()
            from parameter in (method.Value["parameters"]?.Items() ?? [])
                .Select(parameter => $"?{parameter["name"]}")
                .Prepend("")
            select $"{method.Key.ToUpperInvariant()} {route.Key}{parameter}"
        );
        foreach (var route in new[] { "GET /", "GET /-/healthy", "GET /-/ready", "HEAD /metrics", "POST /-/reload" })
        {
            using var answer = await MetricsScrape.Http.SendAsync(
                new(HttpMethod.Parse(route.Split(' ')[0]), rig.Service.Url + route.Split(' ')[1])
            );
            names.Add($"{route} {(int)answer.StatusCode}");
        }

        return names;
    }
}
