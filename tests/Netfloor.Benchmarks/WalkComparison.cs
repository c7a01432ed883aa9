using System.Diagnostics;
using Netfloor.Snmp;

namespace Netfloor.Benchmarks;

/// <summary>One walk of snmpd's ifTable by us, snmpbulkwalk and snmp_exporter, 50 values a request. Needs root, for a namespace with 200 interfaces.</summary>
internal static class WalkComparison
{
    private const string Table = "1.3.6.1.2.1.2.2";
    private const string Agent = "127.0.0.1:1161";
    private const string Inside = "--in-own-namespace";

    public static async Task RunAsync(string[] args)
    {
        if (args is not [Inside])
        {
            const string Prepare =
                "ip link set lo up; for i in $(seq 100); do ip link add a$i type veth peer name b$i; done; exec \"$0\" walk "
                + Inside;
            await Process
                .Start("unshare", ["--net", "sh", "-ec", Prepare, Environment.ProcessPath!])
                .WaitForExitAsync();
            return;
        }

        using var folder = new ScratchFolder();
        Environment.SetEnvironmentVariable("MIBS", "");
        Environment.SetEnvironmentVariable("SNMP_PERSISTENT_DIR", folder.Folder);
        using var snmpd = Process.Start(
            "snmpd",
            [
                "-f",
                "-C",
                "-I",
                "-smux",
                "-Lf",
                "/dev/null",
                "-c",
                folder.Write("agent.conf", $"agentaddress udp:{Agent}\nrocommunity public"),
            ]
        );
        using var exporter = Process.Start(
            "prometheus-snmp-exporter",
            [
                "--log.level=error",
                "--web.listen-address=127.0.0.1:9116",
                "--config.file="
                    + folder.Write("snmp.yml", $"table: {{walk: [{Table}], max_repetitions: 50, metrics: []}}"),
            ]
        );
        try
        {
            await CompareAsync();
        }
        finally
        {
            snmpd.Kill();
            exporter.Kill();
        }
    }

    private static async Task CompareAsync()
    {
        var client = new SnmpClient(
            new SnmpTarget(
                HostPort.FromText(Agent, 0)!.Value,
                new CommunityCredentials(SnmpVersion.V2c, new Secret("public")),
                new SnmpLimits()
            ),
            TimeProvider.System
        );
        var values = (await Eventually.Passes(() => client.WalkAsync([Oid.Parse(Table)], default)))[0].Count;
        Dictionary<string, Func<Task>> ways = new()
        {
            ["netfloor"] = () => client.WalkAsync([Oid.Parse(Table)], default),
            ["snmp_exporter"] = () =>
                MetricsScrape.Http.GetStringAsync($"http://127.0.0.1:9116/snmp?module=table&target={Agent}"),
            ["snmpbulkwalk"] = () => BulkWalkAsync(Table),
            ["snmpbulkwalk's start-up"] = () => BulkWalkAsync("1.3.6.1.2.1.1.5"),
        };
        await Eventually.Passes(ways["snmp_exporter"]);
        var times = ways.ToDictionary(way => way.Key, _ => new List<double>());
        foreach (var (name, walk) in Enumerable.Repeat(ways, 60).SelectMany(turn => turn))
        {
            var watch = Stopwatch.StartNew();
            await walk();
            times[name].Add(watch.Elapsed.TotalMilliseconds);
        }

        Console.WriteLine(
            $"{values} values. Medians of 60: {string.Join(", ", times.Select(time => $"{time.Key} {time.Value.Order().ElementAt(30):0.0} ms"))}"
        );
    }

    private static Task BulkWalkAsync(string root) =>
        Process
            .Start("sh", ["-c", $"exec snmpbulkwalk -v2c -cpublic -On -Cr50 {Agent} {root} > /dev/null"])
            .WaitForExitAsync();
}
