using System.Text.Json.Nodes;

namespace Netfloor.Discovery.Tests.Reading;

/// <summary>Runs <c>netfloor discover</c> against walks of real devices, which snmpsim serves over UDP.</summary>
/// <remarks>Only loopback is contacted, and never an address that appears in a walk.</remarks>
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

    private string SimulatorAddress => $"127.0.0.1:{_port}";

    public void Dispose()
    {
        _simulator?.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task Every_neighbour_of_every_device_is_reproduced()
    {
        var walks = FindWalks(Prerequisites.RequireSharedData("walks/devices"));
        await StartSimulatorAsync(walks);
        foreach (var walk in walks)
        {
            var expected = JsonNode.Parse(await File.ReadAllTextAsync(Path.ChangeExtension(walk, ".expected.json")));

            var found = await DiscoverAsync([walk]);

            Assert.Equal(DescribeNeighbors(expected), DescribeNeighbors(found["devices"][0]));
            Assert.Empty(found["links"].Items());
        }
    }

    [Fact]
    public async Task Every_link_of_every_network_is_reproduced_and_a_recording_reads_back_the_same()
    {
        var networks = Directory.GetDirectories(Prerequisites.RequireSharedData("walks/networks"));
        await StartSimulatorAsync([.. networks.SelectMany(FindWalks)]);
        foreach (var network in networks)
        {
            var expected = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(network, "expected.json")));
            var recording = _scratch.PathOf(Path.GetFileName(network));

            var found = await DiscoverAsync(FindWalks(network), "--record", recording);

            var expectedAdjacencies = expected["links"].Items().Select(DescribeExpectedAdjacency);
            Assert.Equal(expectedAdjacencies.Order(), DescribeFoundAdjacencies(found).Order());

            var excludedSelfLinks = found["excluded"].Items().Count(link => (string)link["from"] == (string)link["to"]);
            Assert.Equal(expected["self_links"]?.AsArray().Count ?? 0, excludedSelfLinks);

            var fromRecording = await CommandRun.NetfloorJsonAsync("discover", "--walks", recording);
            Assert.Equal(found["links"].ToJsonString(), fromRecording["links"].ToJsonString());

            var fromOriginalFiles = await CommandRun.NetfloorJsonAsync("discover", "--walks", network);
            Assert.Equal(found["links"].ToJsonString(), fromOriginalFiles["links"].ToJsonString());
        }
    }

    private static string[] FindWalks(string folder) => Directory.GetFiles(folder, "*.snmprec");

    private static IEnumerable<string> DescribeNeighbors(JsonNode device) =>
        device["neighbors"].Items().Select(row => string.Join('|', NeighborFields.Select(name => row[name]))).Order();

    private static string DescribeEnd(JsonNode link, string side) =>
        $"{link[side]} {link[side + "_port"]} {link[side + "_if_index"]}";

    private static string DescribeAdjacency(string oneEnd, string otherEnd, bool isOnSegment) =>
        string.Join(isOnSegment ? " ~ " : " - ", new[] { oneEnd, otherEnd }.Order());

    private static string DescribeExpectedAdjacency(JsonNode link) =>
        DescribeAdjacency(
            DescribeEnd(link, "a"),
            DescribeEnd(link, "b"),
            isOnSegment: link["shared_segment"] is not null
        );

    // The reference data lists a shared segment as an adjacency between every two of its members.
    private static IEnumerable<string> DescribeFoundAdjacencies(JsonNode found)
    {
        var segmentMembers = new List<(string Segment, string End)>();
        foreach (var link in found["links"].Items())
        {
            if (!(bool)link["shared_segment"])
            {
                yield return DescribeAdjacency(DescribeEnd(link, "from"), DescribeEnd(link, "to"), isOnSegment: false);
                continue;
            }

            var startsAtSegment = link["from_port"] is null;
            var segment = (string)link[startsAtSegment ? "from" : "to"];
            var end = DescribeEnd(link, startsAtSegment ? "to" : "from");
            foreach (var earlier in segmentMembers.Where(member => member.Segment == segment))
            {
                yield return DescribeAdjacency(earlier.End, end, isOnSegment: true);
            }

            segmentMembers.Add((segment, end));
        }
    }

    // snmpsim serves each file under the community that equals the file's name.
    private static string GetCommunity(string walk) =>
        $"{Path.GetFileName(Path.GetDirectoryName(walk))}-{Path.GetFileNameWithoutExtension(walk)}";

    private async Task StartSimulatorAsync(string[] walks)
    {
        var snmpsimd = Prerequisites.RequireTool("snmpsimd");
        var snmpgetnext = Prerequisites.RequireTool("snmpgetnext");
        foreach (var walk in walks)
        {
            _scratch.Write($"data/{GetCommunity(walk)}.snmprec", await File.ReadAllBytesAsync(walk));
        }

        // When started as root, snmpsim must switch to another user, who then needs access to the files.
        Directory.CreateDirectory(_scratch.PathOf("cache"));
        var chmod = await ChildProcess.RunAsync("chmod", "-R", "a+rwX", _scratch.Folder);
        chmod.AssertSucceeded();
        string[] userOptions = Environment.IsPrivilegedProcess
            ? ["--process-user=nobody", "--process-group=nogroup"]
            : [];
        _simulator = new ChildProcess([
            snmpsimd,
            $"--data-dir={_scratch.PathOf("data")}",
            $"--cache-dir={_scratch.PathOf("cache")}",
            $"--agent-udpv4-endpoint={SimulatorAddress}",
            "--v2c-arch",
            "--logging-method=null",
            .. userOptions,
        ]);

        var community = GetCommunity(walks[0]);
        await Eventually.Passes(async () =>
        {
            var probe = await ChildProcess.RunAsync(
                snmpgetnext,
                "-v2c",
                "-c",
                community,
                "-t1",
                "-r0",
                SimulatorAddress,
                ".1"
            );
            probe.AssertSucceeded();
        });
    }

    private Task<JsonNode> DiscoverAsync(string[] walks, params string[] options)
    {
        var communities = Array.ConvertAll(walks, GetCommunity);
        var auths = string.Concat(communities.Select(name => $"  {name}: {{community: {name}}}\n"));
        var devices = string.Concat(
            communities.Select(name => $"  - {{address: '{SimulatorAddress}', auth: {name}}}\n")
        );
        var configPath = _scratch.Write("netfloor.yaml", $"snmp: {{timeout: 30s}}\nauths:\n{auths}devices:\n{devices}");
        return CommandRun.NetfloorJsonAsync(["discover", "--config", configPath, .. options]);
    }
}
