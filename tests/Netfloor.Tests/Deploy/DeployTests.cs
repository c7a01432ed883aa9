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
        using var scratch = new Scratch();
        var unit = scratch.Write("netfloor.service", Read("deploy/systemd/netfloor.service").Replace("/usr/local/bin", AppContext.BaseDirectory.TrimEnd('/')));
        Assert.Equal(new Run(0, "", ""), await Child.RunAsync(Needs.Tool("systemd-analyze"), "verify", "--man=no", unit));
    }

    [Fact]
    public void The_Kubernetes_manifests_config_is_valid_and_Compose_mounts_what_exists()
    {
        using var scratch = new Scratch();
        var documents = Read("deploy/kubernetes/netfloor.yaml").Split("---\n").Select(text => (DocMap)Document.Parse(text, new Problems("manifest"))).ToList();
        var config = ConfigReader.Read(
            scratch.Write("netfloor.yaml", ((DocScalar)((DocMap)documents[0]["data"])["netfloor.yaml"]).Text),
            TimeProvider.System,
            needsSecrets: false
        );
        Assert.True(config.Web.NeedsCredentials);
        Assert.All(
            Found(Read("deploy/compose/compose.yaml"), @"- (\.[^:]+):"),
            path => Assert.True(Path.Exists(Path.Combine(Needs.Repository, "deploy/compose", path)), path)
        );
    }

    [Fact]
    public void Every_alert_has_its_runbook_section() =>
        Assert.All(
            Found(Read("deploy/prometheus/netfloor.rules.yml"), @"alert: (\w+)"),
            alert =>
            {
                Assert.Contains($"\n## {alert}\n", Read("docs/runbooks.md"));
                Assert.Contains($"docs/runbooks.md#{alert.ToLowerInvariant()}\n", Read("deploy/prometheus/netfloor.rules.yml"));
            }
        );

    [Fact]
    public void A_dashboard_matches_a_variable_as_a_pattern_only_if_Grafana_escapes_it() =>
        Assert.All(
            Directory.GetFiles(Path.Combine(Needs.Repository, "deploy/grafana/dashboards")).Select(File.ReadAllText),
            text =>
            {
                var board = JsonNode.Parse(text);
                Assert.All(
                    board["templating"]["list"].Items().Where(variable => variable["multi"] is null),
                    single => Assert.DoesNotContain($"=~\\\"${single["name"]}", text)
                );
                Assert.DoesNotContain(board["links"].Items(), link => (bool?)link["includeVars"] == true);
            }
        );

    [Fact]
    public void Every_metric_is_in_the_manual() =>
        Assert.All(
            Found(
                string.Concat(Directory.GetFiles(Path.Combine(Needs.Repository, "src/Netfloor.Web/Metrics")).Select(File.ReadAllText)),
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

    private static string Read(string file) => File.ReadAllText(Path.Combine(Needs.Repository, file));

    private static List<string> Found(string text, string pattern)
    {
        List<string> found = [.. Regex.Matches(text, pattern).Select(match => match.Groups[1].Value)];
        Assert.NotEmpty(found);
        return found;
    }
}
