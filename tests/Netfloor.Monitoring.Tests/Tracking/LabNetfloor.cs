using System.Text.Json.Nodes;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>Configures and runs the netfloor command on the monitoring host of a <see cref="NamespaceLab"/>.</summary>
internal sealed class LabNetfloor(NamespaceLab lab)
{
    private const string Url = "http://127.0.0.1:19780";

    private string ConfigFile => lab.Scratch.PathOf("netfloor.yaml");

    /// <summary>Gives the names that netfloor should find for these cables, in its own order.</summary>
    public static List<string> GetLinkNames(IEnumerable<(int A, int B, string Suffix)> cables) =>
        [
            .. cables
                .Select(cable => $"r{cable.A}:to{cable.B}{cable.Suffix}--r{cable.B}:to{cable.A}{cable.Suffix}")
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>Writes a config in which routers never fail, and all links have the same availability.</summary>
    public void WriteConfig(
        int routerCount,
        IEnumerable<string> linkNames,
        string linkAvailability,
        string schedule,
        string pair
    )
    {
        var routers = Enumerable.Range(1, routerCount).ToList();
        var devices = routers.Select(router => $"{{address: {NamespaceLab.GetManagementAddress(router)}}}");
        var nodes = routers.Select(router => $"{{name: r{router}, availability: 1}}");
        var links = linkNames.Select(name => $"{{name: '{name}', availability: {linkAvailability}}}");
        File.WriteAllText(
            ConfigFile,
            $$"""
            auths: {lab: {community: lab} }
            devices: [{{string.Join(", ", devices)}}]
            schedule: {{schedule}}
            network:
              nodes: [{{string.Join(", ", nodes)}}]
              links: [{{string.Join(", ", links)}}]
            pairs: [{{pair}}]
            """
        );
    }

    /// <summary>Runs <c>netfloor discover</c>, which reads the routers afresh and uses no history.</summary>
    public async Task<JsonNode> DiscoverAsync() =>
        JsonNode.Parse(
            await lab.RunAsync([.. ChildProcess.NetfloorCommand, "discover", "--config", ConfigFile, "--json"])
        );

    public ChildProcess StartService() =>
        lab.Start(NamespaceLab.MonitorHost, [.. ChildProcess.NetfloorCommand, "run", "--config", ConfigFile]);

    public async Task<JsonNode> GetApiAsync(string query) =>
        JsonNode.Parse(await lab.GetAsync($"{Url}/api/v1/{query}"));

    public async Task<MetricsScrape> ScrapeAsync() => new(await lab.GetAsync($"{Url}/metrics"));

    public Task<MetricsScrape> WaitForMetricsAsync(Action<MetricsScrape> assert) =>
        Eventually.Passes(async () =>
        {
            var scrape = await ScrapeAsync();
            assert(scrape);
            return scrape;
        });
}
