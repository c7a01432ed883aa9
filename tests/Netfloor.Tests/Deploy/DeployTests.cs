using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Netfloor.Formats.Input;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Tests.Deploy;

public class DeployTests
{
    [Fact]
    public async Task Systemd_accepts_the_unit()
    {
        using var scratch = new ScratchFolder();
        var unit = scratch.Write(
            "netfloor.service",
            Read("deploy/systemd/netfloor.service").Replace("/usr/local/bin", AppContext.BaseDirectory.TrimEnd('/'))
        );
        Assert.Equal(
            new CommandRun(0, "", ""),
            await ChildProcess.RunAsync(Prerequisites.RequireTool("systemd-analyze"), "verify", "--man=no", unit)
        );
    }

    [Theory]
    [InlineData("deploy/compose/compose.yaml", 1)]
    [InlineData("deploy/cluster/compose.yaml", 2)]
    public async Task Compose_accepts_the_file(string file, int instances)
    {
        using var compose = new ChildProcess(
            [
                Prerequisites.RequireTool("docker-compose"),
                "-f",
                Path.Combine(Prerequisites.RepositoryRoot, file),
                "config",
                "--format",
                "json",
            ],
            new() { ["PGPASSWORD"] = "p", ["SNMP_COMMUNITY"] = "c" }
        );
        var services = JsonNode
            .Parse((await compose.WaitForExitAsync()).AssertSucceeded().Output)["services"]
            .AsObject()
            .Select(service => service.Value)
            .ToList();
        Assert.Equal(instances, services.Count(service => (string)service["image"] == "netfloor"));
        var mounts = services
            .SelectMany(service => service["volumes"]?.Items() ?? [])
            .Where(volume => (string)volume["type"] == "bind");
        Assert.All(mounts, mount => Assert.True(Path.Exists((string)mount["source"])));
    }

    [Theory]
    [InlineData("deploy/kubernetes/netfloor.yaml", "/var/lib/netfloor")]
    [InlineData("deploy/cluster/kubernetes.yaml", "PostgreSQL at netfloor-postgres:5432/netfloor")]
    [InlineData("deploy/cluster/netfloor.yaml", "PostgreSQL at postgres:5432/netfloor")]
    public void The_shipped_config_is_valid(string file, string history)
    {
        using var scratch = new ScratchFolder();
        var documents = Read(file)
            .Split("---\n")
            .Select(text => (DocMap)DocumentParser.Parse(text, new ProblemCollector(file)))
            .ToList();
        var text = documents[0]["data"] is DocMap data ? ((DocScalar)data["netfloor.yaml"]).Text : Read(file);
        var config = ConfigReader.Read(
            scratch.Write("netfloor.yaml", text.Replace("${PGPASSWORD}", "p")),
            TimeProvider.System,
            needsSecrets: false
        );
        Assert.Equal((history, documents.Count > 1), (config.HistoryLocation, config.Web.NeedsCredentials));
    }

    [Fact]
    public void Every_alert_has_its_runbook_section() =>
        Assert.All(Found(Read("deploy/prometheus/netfloor.rules.yml"), @"alert: (\w+)"), alert =>
        {
            Assert.Contains($"\n## {alert}\n", Read("docs/runbooks.md"));
            Assert.Contains(
                $"docs/runbooks.md#{alert.ToLowerInvariant()}\n",
                Read("deploy/prometheus/netfloor.rules.yml")
            );
        });

    [Fact]
    public void A_dashboard_matches_a_variable_as_a_pattern_only_if_Grafana_escapes_it() =>
        Assert.All(
            Directory
                .GetFiles(Path.Combine(Prerequisites.RepositoryRoot, "deploy/grafana/dashboards"))
                .Select(File.ReadAllText),
            text =>
            {
                var board = JsonNode.Parse(text);
                Assert.All(board["templating"]["list"].Items().Where(variable => variable["multi"] is null), single =>
                    Assert.DoesNotContain($"=~\\\"${single["name"]}", text)
                );
                Assert.DoesNotContain(board["links"].Items(), link => (bool?)link["includeVars"] == true);
            }
        );

    [Fact]
    public void Every_metric_is_in_the_manual() =>
        Assert.All(
            Found(
                string.Concat(
                    Directory
                        .GetFiles(Path.Combine(Prerequisites.RepositoryRoot, "src/Netfloor.Web/Metrics"))
                        .Select(File.ReadAllText)
                ),
                @"(?:Gauge|Counter|Per\w+)\(""(\w+)"""
            ),
            metric => Assert.Contains($"`{metric}`", Read("docs/metrics.md"))
        );

    [Fact]
    public void Every_package_that_ships_is_in_the_notices() =>
        Assert.All(
            JsonNode
                .Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "netfloor.deps.json")))["libraries"]
                .AsObject()
                .Where(library => (string)library.Value["type"] == "package"),
            library => Assert.Contains(library.Key.Split('/')[0].Split('.')[0], Read("THIRD-PARTY-NOTICES.md"))
        );

    private static string Read(string file) => File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, file));

    private static List<string> Found(string text, string pattern)
    {
        List<string> found = [.. Regex.Matches(text, pattern).Select(match => match.Groups[1].Value)];
        Assert.NotEmpty(found);
        return found;
    }
}
