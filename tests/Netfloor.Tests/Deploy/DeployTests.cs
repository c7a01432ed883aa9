using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Netfloor.Formats.Input;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Tests.Deploy;

/// <summary>
/// Checks that the shipped deployment files are valid, and that the documentation keeps up with them.
/// </summary>
public class DeployTests
{
    [Fact]
    public async Task Systemd_accepts_the_unit()
    {
        // systemd-analyze checks that the unit's program exists, so the unit is pointed at the built one.
        using var scratch = new ScratchFolder();
        var unit = ReadRepositoryFile("deploy/systemd/netfloor.service")
            .Replace("/usr/local/bin", AppContext.BaseDirectory.TrimEnd('/'));
        var unitPath = scratch.Write("netfloor.service", unit);

        var run = await ChildProcess.RunAsync(
            Prerequisites.RequireTool("systemd-analyze"),
            "verify",
            "--man=no",
            unitPath
        );

        Assert.Equal(new CommandRun(ExitCode: 0, Output: "", Error: ""), run);
    }

    [Theory]
    [InlineData("deploy/compose/compose.yaml", 1)]
    [InlineData("deploy/cluster/compose.yaml", 2)]
    public async Task Compose_accepts_the_file(string file, int expectedInstances)
    {
        using var compose = new ChildProcess(
            [Prerequisites.RequireTool("docker-compose"), "-f", GetRepositoryPath(file), "config", "--format", "json"],
            environment: new() { ["PGPASSWORD"] = "p", ["SNMP_COMMUNITY"] = "c" }
        );
        var run = await compose.WaitForExitAsync();

        var resolved = JsonNode.Parse(run.AssertSucceeded().Output);
        var services = resolved["services"].AsObject().Select(entry => entry.Value).ToList();
        Assert.Equal(expectedInstances, services.Count(service => (string)service["image"] == "netfloor"));
        var volumes = services.SelectMany(service => service["volumes"]?.Items() ?? []);
        var bindMounts = volumes.Where(volume => (string)volume["type"] == "bind");
        Assert.All(bindMounts, mount => Assert.True(Path.Exists((string)mount["source"])));
    }

    [Theory]
    [InlineData("deploy/kubernetes/netfloor.yaml", "/var/lib/netfloor")]
    [InlineData("deploy/cluster/kubernetes.yaml", "PostgreSQL at netfloor-postgres:5432/netfloor")]
    [InlineData("deploy/cluster/netfloor.yaml", "PostgreSQL at postgres:5432/netfloor")]
    public void The_shipped_config_is_valid(string file, string expectedHistoryLocation)
    {
        // A Kubernetes manifest has several documents, and the first is a ConfigMap that holds the config.
        var text = ReadRepositoryFile(file);
        var documents = text.Split("---\n")
            .Select(document => (DocMap)DocumentParser.Parse(document, new ProblemCollector(file)))
            .ToList();
        var isManifest = documents.Count > 1;
        var configText = documents[0]["data"] is DocMap data ? ((DocScalar)data["netfloor.yaml"]).Text : text;
        using var scratch = new ScratchFolder();
        var configPath = scratch.Write("netfloor.yaml", configText.Replace("${PGPASSWORD}", "p"));

        var config = ConfigReader.Read(configPath, TimeProvider.System, needsSecrets: false);

        Assert.Equal(expectedHistoryLocation, config.HistoryLocation);
        Assert.Equal(isManifest, config.Web.NeedsCredentials);
    }

    [Fact]
    public void Every_alert_has_its_runbook_section()
    {
        var rules = ReadRepositoryFile("deploy/prometheus/netfloor.rules.yml");
        var runbooks = ReadRepositoryFile("docs/runbooks.md");
        Assert.All(FindCaptures(rules, @"alert: (\w+)"), alert =>
        {
            Assert.Contains($"\n## {alert}\n", runbooks);
            Assert.Contains($"docs/runbooks.md#{alert.ToLowerInvariant()}\n", rules);
        });
    }

    [Fact]
    public void A_dashboard_matches_a_variable_as_a_pattern_only_if_Grafana_escapes_it()
    {
        // Grafana escapes a variable for use in a regular expression only if the variable can have several values.
        foreach (var text in ReadRepositoryFolder("deploy/grafana/dashboards"))
        {
            var dashboard = JsonNode.Parse(text);
            var singleValued = dashboard["templating"]["list"].Items().Where(variable => variable["multi"] is null);
            Assert.All(singleValued, variable => Assert.DoesNotContain($"=~\\\"${variable["name"]}", text));
            Assert.DoesNotContain(dashboard["links"].Items(), link => (bool?)link["includeVars"] == true);
        }
    }

    [Fact]
    public void Every_metric_is_in_the_manual()
    {
        var source = string.Concat(ReadRepositoryFolder("src/Netfloor.Web/Metrics"));
        var metrics = FindCaptures(source, @"(?:Gauge|Counter|Per\w+)\(""(\w+)""");
        var manual = ReadRepositoryFile("docs/metrics.md");
        Assert.All(metrics, metric => Assert.Contains($"`{metric}`", manual));
    }

    [Fact]
    public void Every_package_that_ships_is_in_the_notices()
    {
        var dependencies = JsonNode.Parse(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "netfloor.deps.json"))
        );
        var packages = dependencies["libraries"]
            .AsObject()
            .Where(library => (string)library.Value["type"] == "package");

        // A key has the form "Name.Part/1.0.0", and the notices must have at least the first part of the name.
        var families = packages.Select(package => package.Key.Split('/')[0].Split('.')[0]);
        var notices = ReadRepositoryFile("THIRD-PARTY-NOTICES.md");
        Assert.All(families, family => Assert.Contains(family, notices));
    }

    private static string GetRepositoryPath(string path) => Path.Combine(Prerequisites.RepositoryRoot, path);

    private static string ReadRepositoryFile(string path) => File.ReadAllText(GetRepositoryPath(path));

    private static IEnumerable<string> ReadRepositoryFolder(string path) =>
        Directory.GetFiles(GetRepositoryPath(path)).Select(File.ReadAllText);

    /// <summary>Returns the first group of every match, and asserts that there is at least one match.</summary>
    private static List<string> FindCaptures(string text, string pattern)
    {
        var captures = Regex.Matches(text, pattern).Select(match => match.Groups[1].Value).ToList();
        Assert.NotEmpty(captures);
        return captures;
    }
}
