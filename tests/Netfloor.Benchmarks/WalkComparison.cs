using System.Diagnostics;
using Netfloor.Snmp;

namespace Netfloor.Benchmarks;

/// <summary>
/// Compares how long netfloor, snmpbulkwalk and snmp_exporter take to walk snmpd's ifTable, with 50 values in each
/// request. It needs root, to create a network namespace with 200 interfaces.
/// </summary>
internal static class WalkComparison
{
    private const string IfTableOid = "1.3.6.1.2.1.2.2";
    private const string SysNameOid = "1.3.6.1.2.1.1.5";
    private const string AgentAddress = "127.0.0.1:1161";
    private const string ExporterAddress = "127.0.0.1:9116";
    private const string InNamespaceFlag = "--in-own-namespace";
    private const int RoundCount = 60;

    public static async Task RunAsync(string[] args)
    {
        if (args is not [InNamespaceFlag])
        {
            await RestartInNamespaceAsync();
            return;
        }

        using var folder = new ScratchFolder();
        Environment.SetEnvironmentVariable("MIBS", "");
        Environment.SetEnvironmentVariable("SNMP_PERSISTENT_DIR", folder.Folder);
        var agentConfig = folder.Write("agent.conf", $"agentaddress udp:{AgentAddress}\nrocommunity public");
        using var snmpd = Process.Start("snmpd", ["-f", "-C", "-I", "-smux", "-Lf", "/dev/null", "-c", agentConfig]);
        var exporterConfig = folder.Write(
            "snmp.yml",
            $"table: {{walk: [{IfTableOid}], max_repetitions: 50, metrics: []}}"
        );
        using var exporter = Process.Start(
            "prometheus-snmp-exporter",
            ["--log.level=error", $"--web.listen-address={ExporterAddress}", $"--config.file={exporterConfig}"]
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

    /// <summary>Runs this benchmark again in a new network namespace that has 100 veth pairs.</summary>
    private static async Task RestartInNamespaceAsync()
    {
        const string Script =
            "ip link set lo up; for i in $(seq 100); do ip link add a$i type veth peer name b$i; done; "
            + $"exec \"$0\" walk {InNamespaceFlag}";
        using var process = Process.Start("unshare", ["--net", "sh", "-ec", Script, Environment.ProcessPath!]);
        await process.WaitForExitAsync();
    }

    private static async Task CompareAsync()
    {
        var target = new SnmpTarget(
            HostPort.FromText(AgentAddress, 0)!.Value,
            new CommunityCredentials(SnmpVersion.V2c, new Secret("public")),
            new SnmpLimits()
        );
        var client = new SnmpClient(target, TimeProvider.System);
        var exporterUrl = $"http://{ExporterAddress}/snmp?module=table&target={AgentAddress}";
        Dictionary<string, Func<Task>> walksByName = new()
        {
            ["netfloor"] = () => client.WalkAsync([Oid.Parse(IfTableOid)], CancellationToken.None),
            ["snmp_exporter"] = () => MetricsScrape.Http.GetStringAsync(exporterUrl),
            ["snmpbulkwalk"] = () => RunSnmpBulkWalkAsync(IfTableOid),
            ["snmpbulkwalk's start-up"] = () => RunSnmpBulkWalkAsync(SysNameOid),
        };

        // These first walks wait until the agent and the exporter have started.
        var firstWalk = await Eventually.Passes(() =>
            client.WalkAsync([Oid.Parse(IfTableOid)], CancellationToken.None)
        );
        await Eventually.Passes(walksByName["snmp_exporter"]);

        var millisecondsByName = walksByName.Keys.ToDictionary(name => name, _ => new List<double>());
        for (var round = 0; round < RoundCount; round++)
        {
            foreach (var (name, walk) in walksByName)
            {
                var stopwatch = Stopwatch.StartNew();
                await walk();
                millisecondsByName[name].Add(stopwatch.Elapsed.TotalMilliseconds);
            }
        }

        var medians = millisecondsByName.Select(entry => $"{entry.Key} {Statistics.GetMedian(entry.Value):0.0} ms");
        Console.WriteLine($"{firstWalk[0].Count} values. Medians of {RoundCount}: {string.Join(", ", medians)}");
    }

    private static async Task RunSnmpBulkWalkAsync(string rootOid)
    {
        var command = $"exec snmpbulkwalk -v2c -cpublic -On -Cr50 {AgentAddress} {rootOid} > /dev/null";
        using var process = Process.Start("sh", ["-c", command]);
        await process.WaitForExitAsync();
    }
}
