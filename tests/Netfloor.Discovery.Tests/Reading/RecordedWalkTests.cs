using System.Text.Json.Nodes;

namespace Netfloor.Discovery.Tests.Reading;

/// <summary>Real devices' walks, served over UDP by snmpsim. Only loopback is contacted, never an address within a walk.</summary>
public sealed class RecordedWalkTests : IDisposable
{
    private static readonly string[] NeighborFields =
    [
        "protocol",
        "local_if_index",
        "local_port",
        "remote_name",
        "remote_chassis",
        "remote_port",
    ];
    private readonly ScratchFolder _scratch = new();
    private readonly int _port = FreePort.Find();
    private ChildProcess _simulator;

    public void Dispose()
    {
        _simulator?.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task Every_neighbour_of_every_device_is_reproduced()
    {
        var walks = Directory.GetFiles(Prerequisites.RequireSharedData("walks/devices"), "*.snmprec");
        await ServeAsync(walks);
        foreach (var walk in walks)
        {
            static IEnumerable<string> Rows(JsonNode device) =>
                device["neighbors"]
                    .Items()
                    .Select(row => string.Join('|', NeighborFields.Select(field => row[field])))
                    .Order();
            var found = await DiscoverAsync([walk]);
            Assert.Equal(
                Rows(JsonNode.Parse(await File.ReadAllTextAsync(Path.ChangeExtension(walk, ".expected.json")))),
                Rows(found["devices"][0])
            );
            Assert.Empty(found["links"].Items());
        }
    }

    [Fact]
    public async Task Every_link_of_every_network_is_reproduced_and_a_recording_reads_back_the_same()
    {
        var networks = Directory.GetDirectories(Prerequisites.RequireSharedData("walks/networks"));
        await ServeAsync(networks.SelectMany(network => Directory.GetFiles(network, "*.snmprec")));
        foreach (var network in networks)
        {
            var (expected, recording) = (
                JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(network, "expected.json"))),
                _scratch.PathOf(Path.GetFileName(network))
            );
            var found = await DiscoverAsync(Directory.GetFiles(network, "*.snmprec"), "--record", recording);
            Assert.Equal(
                expected["links"]
                    .Items()
                    .Select(link => Joined(End(link, "a"), End(link, "b"), link["shared_segment"] is not null))
                    .Order(),
                Adjacencies(found).Order()
            );
            Assert.Equal(
                expected["self_links"]?.AsArray().Count ?? 0,
                found["excluded"].Items().Count(link => (string)link["from"] == (string)link["to"])
            );
            Assert.Equal(
                found["links"].ToJsonString(),
                (await CommandRun.NetfloorJsonAsync("discover", "--walks", recording))["links"].ToJsonString()
            );
            Assert.Equal(
                found["links"].ToJsonString(),
                (await CommandRun.NetfloorJsonAsync("discover", "--walks", network))["links"].ToJsonString()
            );
        }
    }

    private static string End(JsonNode link, string side) =>
        $"{link[side]} {link[side + "_port"]} {link[side + "_if_index"]}";

    private static string Joined(string one, string other, bool shared) =>
        string.Join(shared ? " ~ " : " - ", new[] { one, other }.Order());

    // The members of one segment are adjacent two by two.
    private static IEnumerable<string> Adjacencies(JsonNode found)
    {
        var byKind = found["links"].Items().ToLookup(link => (bool)link["shared_segment"]);
        var members = byKind[true]
            .Select(link =>
                link["from_port"] is null
                    ? (Segment: (string)link["from"], End: End(link, "to"))
                    : (Segment: (string)link["to"], End: End(link, "from"))
            )
            .ToList();
        return byKind[false]
            .Select(link => Joined(End(link, "from"), End(link, "to"), shared: false))
            .Concat(
                members.SelectMany(
                    (one, i) =>
                        members
                            .Skip(i + 1)
                            .Where(other => other.Segment == one.Segment)
                            .Select(other => Joined(one.End, other.End, shared: true))
                )
            );
    }

    private static string Community(string walk) =>
        $"{Path.GetFileName(Path.GetDirectoryName(walk))}-{Path.GetFileNameWithoutExtension(walk)}";

    private async Task ServeAsync(IEnumerable<string> walks)
    {
        var simulator = Prerequisites.RequireTool("snmpsimd");
        foreach (var walk in walks)
        {
            _scratch.Write($"data/{Community(walk)}.snmprec", await File.ReadAllBytesAsync(walk));
        }

        Directory.CreateDirectory(_scratch.PathOf("cache"));
        (await ChildProcess.RunAsync("chmod", "-R", "a+rwX", _scratch.Folder)).AssertSucceeded();
        string[] user = Environment.IsPrivilegedProcess ? ["--process-user=nobody", "--process-group=nogroup"] : [];
        _simulator = new ChildProcess([
            simulator,
            $"--data-dir={_scratch.PathOf("data")}",
            $"--cache-dir={_scratch.PathOf("cache")}",
            $"--agent-udpv4-endpoint=127.0.0.1:{_port}",
            "--v2c-arch",
            "--logging-method=null",
            .. user,
        ]);
        await Eventually.Passes(async () =>
            (
                await ChildProcess.RunAsync(
                    Prerequisites.RequireTool("snmpgetnext"),
                    "-v2c",
                    "-c",
                    Community(walks.First()),
                    "-t1",
                    "-r0",
                    $"127.0.0.1:{_port}",
                    ".1"
                )
            ).AssertSucceeded()
        );
    }

    private Task<JsonNode> DiscoverAsync(string[] walks, params string[] options)
    {
        var config = _scratch.Write(
            "netfloor.yaml",
            $"snmp: {{timeout: 30s}}\nauths:\n{string.Concat(walks.Select(walk => $"  {Community(walk)}: {{community: {Community(walk)}}}\n"))}"
                + $"devices:\n{string.Concat(walks.Select(walk => $"  - {{address: '127.0.0.1:{_port}', auth: {Community(walk)}}}\n"))}"
        );
        return CommandRun.NetfloorJsonAsync(["discover", "--config", config, .. options]);
    }
}
