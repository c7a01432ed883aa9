using System.Text;

namespace Netfloor.Formats.Tests.Input;

/// <summary>Any input gives a result or a clear error.</summary>
public class MutationTests
{
    private const string Times = "2025-01-02 10:00:00,2025-01-02 11:00:00";
    private static readonly int Runs = int.Parse(Environment.GetEnvironmentVariable("NETFLOOR_MUTATIONS") ?? "100");
    private static readonly string[] Splinters =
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
        "nodes: [{match: '*', mtbf: 3y, mttr: 2h}]\nlinks:\n  - {name: a, from: s, to: t, availability: 99.9%, risk_groups: [g], length: 5km}\nrisk_groups: [{name: g, unavailability: 1e-4}]\npairs: [{from_each: 's*', to: t, max_hops: 3}]"
    )]
    [InlineData(
        "network",
        "n.csv",
        "Name;A end;A port;Z end;Z port;Length (km);Cost;Duct\n;;;;;km;$;\na;s;e1;t;e2;1.200,5;$5;x\nb;t;e2;S;e1;n/a;1 000;y\nTotal;;;;;5;;"
    )]
    [InlineData(
        "network",
        "n.graphml",
        "<graphml><key id='k' attr.name='mttr'/><graph edgedefault='directed'><node id='s'/><node id='t'/><edge source='s' target='t'><data key='k'>4h</data><Arrows source='none'/></edge></graph></graphml>"
    )]
    [InlineData(
        "network",
        "n.xml",
        "<network><networkStructure><nodes coordinatesType='geographical'><node id='s'><x>1</x><y>2</y></node><node id='t'><x>3</x><y>4</y></node></nodes><link id='L'><source>t</source><target>s</target></link></networkStructure></network>"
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
        $"component,start,end,planned\nr1:Gi0/1,{Times},no\nnode:r2,1735812000,3 Jan 2025 4:00 PM,"
    )]
    [InlineData("log", "o.csv", $"Time,Recovery time,Host,Problem\n{Times},r1,Interface [Gi0/1][x]: Link down")]
    [InlineData(
        "log",
        "o.json",
        """{"total": 3, "logs": [{"event_id": 1, "hostname": "r1", "datetime": "2025-01-02 10:00:00", "message": "SNMP Trap: linkDown up/down Gi0/1"}, {"event_id": 2, "hostname": "r1", "datetime": "2025-01-02 11:00:00", "message": "Interface went Up : Gi0/1 (TRAP)"}]}"""
    )]
    [InlineData(
        "walk",
        "r1.txt",
        "SNMPv2-MIB::sysName.0 = r1\nsysUpTimeInstance 1:2:03:04.05\nIF-MIB::ifType[3] = ethernetCsmacd\nifPhysAddress.3 = STRING: 0:0:5e:0:53:1\n.1.0.8802.1.1.2.1.4.1.1.5.0.3.1 = Hex-STRING: 00 00 5E\n00 53 02\nIP-MIB::ipAddressIfIndex.ipv4.\"192.0.2.1\" = INTEGER: 3\n.1.3.6.1.2.1.1.2.0 = OID: iso.3.6"
    )]
    [InlineData(
        "walk",
        "r1.snmprec",
        "1.3.6.1.2.1.1.5.0|4|r1\n1.3.6.1.2.1.2.2.1.6.3|4x|00005e005301\n1.3.6.1.2.1.4.20.1.3.192.0.2.1|64|255.255.255.0\n1.0.8802.1.1.2.1.4.1.1.9.0.3.1|4e|r\\x32"
    )]
    [InlineData(
        "config",
        "c.yaml",
        "auths: {a: {version: 3, username: u}}\ndevices: [{address: '192.0.2.1:161', name: r1}]\nschedule: {poll: '*/5 * * * *'}\nmaintenance: [{name: w, components: [r1], start: 2027-03-01T02:00:00Z, duration: 3h}]\ndiscovery: {follow: {ranges: [192.0.2.0/24]}}"
    )]
    public async Task Any_change_to_a_good_file_gives_a_result_or_a_clear_error(string kind, string name, string text)
    {
        using var office = new ImportWorkspace();
        var good =
            text.Length > 0
                ? Encoding.UTF8.GetBytes(text)
                : XlsxBuilder.Build([
                    [
                        ["from", "to", "availability"],
                        ["s", "t", 0.99m],
                    ],
                ]);
        for (var seed = 0; seed < Runs; seed++)
        {
            var file = office.Scratch.Write(
                name,
                seed == 0 ? good : Mutated(good, SimulatedHistory.CreateRandom(5, seed))
            );
            var run = await CommandRun.NetfloorAsync(
                kind switch
                {
                    "network" => ["convert", file, "--link-availability", "0.99"],
                    "log" =>
                    [
                        "history",
                        "import",
                        file,
                        "-c",
                        office.ConfigPath,
                        "--timezone",
                        "Europe/Paris",
                        "--dry-run",
                    ],
                    "walk" => ["discover", "--walks", file],
                    _ => ["check-config", "-c", file],
                }
            );
            var isClear =
                seed > 0
                && (run.ExitCode == 2 && run.Error.Contains(name) || run.Error.Contains("no device could be read"));
            Assert.True(
                run.ExitCode == 0 || isClear,
                $"Seed {seed}, exit {run.ExitCode}: {run.Error}\n{File.ReadAllText(file)}"
            );
        }
    }

    private static byte[] Mutated(byte[] good, Random random)
    {
        var bytes = good.ToList();
        for (var left = random.Next(1, 4); left > 0 && bytes.Count > 0; left--)
        {
            var at = random.Next(bytes.Count);
            var length = Math.Min(bytes.Count - at, random.GetItems([0, 1, 1, 3, 12, 60], 1)[0]);
            byte[] put = random.Next(6) switch
            {
                0 => [(byte)random.Next(256)],
                1 => [.. bytes.Skip(at).Take(length), .. bytes.Skip(at).Take(length)],
                _ => Encoding.UTF8.GetBytes(random.GetItems(Splinters, 1)[0]),
            };
            bytes.RemoveRange(at, length);
            bytes.InsertRange(at, put);
        }

        return [.. bytes];
    }
}
