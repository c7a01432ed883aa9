using System.Text;

namespace Netfloor.Formats.Tests.Input;

/// <summary>
/// Fuzzes each input format with seeded random changes to a valid file. Every changed file must give either a result or
/// an error that names the file.
/// </summary>
/// <remarks>The environment variable NETFLOOR_MUTATIONS sets the number of runs for each file.</remarks>
public class MutationTests
{
    private const string StartAndEnd = "2025-01-02 10:00:00,2025-01-02 11:00:00";

    private static readonly int RunCount = int.Parse(Environment.GetEnvironmentVariable("NETFLOOR_MUTATIONS") ?? "100");
    private static readonly int[] ReplacedLengths = [0, 1, 1, 3, 12, 60];

    // These fragments have a special meaning to one parser or another.
    private static readonly string[] Fragments =
    [
        "",
        "\"",
        ",",
        "\n",
        "[",
        "]",
        "{",
        "}",
        ":",
        "-",
        "--",
        "<",
        ">",
        "*",
        "&a",
        "null",
        "1e999",
        "-1",
        "99999999999999999999",
        "é",
        "\uFEFF",
        "#",
        " ",
        ".",
        "/",
    ];

    [Theory]
    [InlineData(
        "network",
        "n.yaml",
        "nodes: [{match: '*', mtbf: 3y, mttr: 2h}]\n"
            + "links:\n  - {name: a, from: s, to: t, availability: 99.9%, risk_groups: [g], length: 5km}\n"
            + "risk_groups: [{name: g, unavailability: 1e-4}]\n"
            + "pairs: [{from_each: 's*', to: t, max_hops: 3}]"
    )]
    [InlineData(
        "network",
        "n.csv",
        "Name;A end;A port;Z end;Z port;Length (km);Cost;Duct\n;;;;;km;$;\n"
            + "a;s;e1;t;e2;1.200,5;$5;x\nb;t;e2;S;e1;n/a;1 000;y\nTotal;;;;;5;;"
    )]
    [InlineData(
        "network",
        "n.graphml",
        "<graphml><key id='k' attr.name='mttr'/><graph edgedefault='directed'><node id='s'/><node id='t'/>"
            + "<edge source='s' target='t'><data key='k'>4h</data><Arrows source='none'/></edge></graph></graphml>"
    )]
    [InlineData(
        "network",
        "n.xml",
        "<network><networkStructure><nodes coordinatesType='geographical'>"
            + "<node id='s'><x>1</x><y>2</y></node><node id='t'><x>3</x><y>4</y></node></nodes>"
            + "<link id='L'><source>t</source><target>s</target></link></networkStructure></network>"
    )]
    [InlineData(
        "network",
        "n.gml",
        "graph [ node [ id 1 label \"s\" Latitude 5 ] node [ id 2 ] edge [ source 2 target 1 srlg \"a\" ] ]"
    )]
    [InlineData(
        "network",
        "n.json",
        """{"nodes": [{"id": "s"}, {"id": "t"}], "links": [{"source": "s", "target": "t", "srlg": ["a"]}]}"""
    )]
    [InlineData(
        "network",
        "n.json",
        """{"results": [{"name": "e1", "device": {"id": 1, "name": "s"}, "cable": {"id": 1}, "connected_endpoints": [{"name": "e2", "device": {"id": 2, "name": "t"}}]}]}"""
    )]
    [InlineData(
        "network",
        "n.csv",
        "Device A,Termination A,Site A,Device B,Termination B,Site B,Status,Length\ns,xe-0,x,t,xe-0,x,Connected,5"
    )]
    [InlineData(
        "network",
        "lab.yml",
        "topology:\n  nodes: {s: {}, t: {}}\n  links:\n    - endpoints: ['s:e1', {node: t, interface: e1}]"
    )]
    [InlineData("network", "n.xlsx", "")]
    [InlineData(
        "log",
        "o.csv",
        $"component,start,end,planned\nr1:Gi0/1,{StartAndEnd},no\nnode:r2,1735812000,3 Jan 2025 4:00 PM,"
    )]
    [InlineData("log", "o.csv", $"Time,Recovery time,Host,Problem\n{StartAndEnd},r1,Interface [Gi0/1][x]: Link down")]
    [InlineData(
        "log",
        "o.json",
        """{"total": 3, "logs": [{"event_id": 1, "hostname": "r1", "datetime": "2025-01-02 10:00:00", "message": "SNMP Trap: linkDown up/down Gi0/1"}, {"event_id": 2, "hostname": "r1", "datetime": "2025-01-02 11:00:00", "message": "Interface went Up : Gi0/1 (TRAP)"}]}"""
    )]
    [InlineData(
        "walk",
        "r1.txt",
        "SNMPv2-MIB::sysName.0 = r1\nsysUpTimeInstance 1:2:03:04.05\nIF-MIB::ifType[3] = ethernetCsmacd\n"
            + "ifPhysAddress.3 = STRING: 0:0:5e:0:53:1\n"
            + ".1.0.8802.1.1.2.1.4.1.1.5.0.3.1 = Hex-STRING: 00 00 5E\n00 53 02\n"
            + "IP-MIB::ipAddressIfIndex.ipv4.\"192.0.2.1\" = INTEGER: 3\n.1.3.6.1.2.1.1.2.0 = OID: iso.3.6"
    )]
    [InlineData(
        "walk",
        "r1.snmprec",
        "1.3.6.1.2.1.1.5.0|4|r1\n1.3.6.1.2.1.2.2.1.6.3|4x|00005e005301\n"
            + "1.3.6.1.2.1.4.20.1.3.192.0.2.1|64|255.255.255.0\n1.0.8802.1.1.2.1.4.1.1.9.0.3.1|4e|r\\x32"
    )]
    [InlineData(
        "config",
        "c.yaml",
        "auths: {a: {version: 3, username: u}}\ndevices: [{address: '192.0.2.1:161', name: r1}]\n"
            + "schedule: {poll: '*/5 * * * *'}\n"
            + "maintenance: [{name: w, components: [r1], start: 2027-03-01T02:00:00Z, duration: 3h}]\n"
            + "discovery: {follow: {ranges: [192.0.2.0/24]}}"
    )]
    public async Task Any_change_to_a_valid_file_gives_a_result_or_a_clear_error(
        string kind,
        string fileName,
        string text
    )
    {
        using var workspace = new ImportWorkspace();
        var original = fileName.EndsWith(".xlsx", StringComparison.Ordinal)
            ? CreateWorkbook()
            : Encoding.UTF8.GetBytes(text);
        for (var seed = 0; seed < RunCount; seed++)
        {
            // The first run checks that the original file is accepted.
            var isMutated = seed > 0;
            var content = isMutated ? Mutate(original, SimulatedHistory.CreateRandom(5, seed)) : original;
            var file = workspace.Scratch.Write(fileName, content);

            var run = await CommandRun.NetfloorAsync(CreateArguments(kind, file, workspace.ConfigPath));

            var isClearError =
                (run.ExitCode == 2 && run.Error.Contains(fileName)) || run.Error.Contains("no device could be read");
            Assert.True(
                run.ExitCode == 0 || (isMutated && isClearError),
                $"Seed {seed}, exit {run.ExitCode}: {run.Error}\n{File.ReadAllText(file)}"
            );
        }
    }

    private static byte[] CreateWorkbook()
    {
        object[][] sheet =
        [
            ["from", "to", "availability"],
            ["s", "t", 0.99m],
        ];
        return XlsxBuilder.Build([sheet]);
    }

    private static string[] CreateArguments(string kind, string file, string configPath) =>
        kind switch
        {
            "network" => ["convert", file, "--link-availability", "0.99"],
            "log" => ["history", "import", file, "-c", configPath, "--timezone", "Europe/Paris", "--dry-run"],
            "walk" => ["discover", "--walks", file],
            _ => ["check-config", "-c", file],
        };

    /// <summary>
    /// Replaces one to three ranges, each with a random byte, with two copies of itself, or with a fragment.
    /// </summary>
    private static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original.ToList();
        var changeCount = random.Next(1, 4);
        for (var change = 0; change < changeCount && bytes.Count > 0; change++)
        {
            var start = random.Next(bytes.Count);
            var length = Math.Min(bytes.Count - start, random.GetItems(ReplacedLengths, 1)[0]);
            var replaced = bytes.GetRange(start, length);
            byte[] replacement = random.Next(6) switch
            {
                0 => [(byte)random.Next(256)],
                1 => [.. replaced, .. replaced],
                _ => Encoding.UTF8.GetBytes(random.GetItems(Fragments, 1)[0]),
            };
            bytes.RemoveRange(start, length);
            bytes.InsertRange(start, replacement);
        }

        return [.. bytes];
    }
}
