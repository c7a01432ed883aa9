using System.Text.Json.Nodes;

namespace Netfloor.Formats.Tests.NetworkFiles;

/// <summary>Tests that networks are read correctly from files as people and other tools really write them.</summary>
/// <remarks>
/// Most tests analyse the pair from s to t with every link 99% available, so an unavailability of 0.01 shows that
/// exactly one link joins the two.
/// </remarks>
public sealed class EverydayFileTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("Node A,Node Z\ns,t")]
    [InlineData("Site A,A-End Router,Site B,B-End Router\nx,s,x,t")]
    [InlineData("Start date,End date,SrcHost,DstHost\n1,2,s,t")]
    [InlineData("LOCALDEVICE,LOCALPORT,REMOTEDEVICE,REMOTEPORT\ns,1,t,2\nt,2,s,1")]
    [InlineData("Device A,Port A,Device B,Port B,Status\ns,1,t,2,Active\nt,2,s,1,Active\ns,3,t,4,Planned")]
    [InlineData("Hostname,Interface,Neighbor,Neighbor interface\ns,1,t,2")]
    [InlineData("Substation 1;Substation 2;km\n;;km\ns;t;5\nTotal;;5")]
    [InlineData("Hut,Next hut\ns,t", "--columns", "hut,Next hut")]
    [InlineData("```csv\nfrom,to\ns,t\n```\n")]
    public async Task The_ends_of_a_link_table_are_found_by_their_headings(string text, params string[] options) =>
        AssertClose(0.01, await ComputeUnavailabilityAsync("links.csv", text, options));

    [Theory]
    [InlineData("MID")]
    [InlineData("m id")]
    [InlineData("Mid.")]
    [InlineData("Ｍｉｄ")]
    public async Task Similar_names_are_one_node_in_a_table_and_get_a_warning_in_YAML(string variant)
    {
        AssertClose(0.0199, await ComputeUnavailabilityAsync("links.csv", $"from,to\ns,Mid\n{variant},t"));

        var yamlFile = _scratch.Write("n.yaml", $"links: [{{from: s, to: Mid}}, {{from: {variant}, to: t}}]");
        var run = await CommandRun.NetfloorAsync("convert", yamlFile, "--link-availability", "1");
        Assert.Contains($"'{variant}' and 'Mid' count as two nodes", run.Error);
    }

    [Theory]
    [InlineData(",", "\"1,200\"", "5", "1200")]
    [InlineData(",", "1.200", "5", "1.2")]
    [InlineData(";", "1.200", "2.345,5", "1200")]
    [InlineData(";", "1,200", "0,5", "1.2")]
    [InlineData(";", "1 200 km", "n/a", "1200")]
    [InlineData("\t", "1'200", "-", "1200")]
    [InlineData(";", "1.200", "5", "")]
    public async Task Thousands_separators_are_resolved_by_the_other_numbers_or_refused(
        string separator,
        string length,
        string otherLength,
        string expectedLength
    )
    {
        var text = $"from|to|length\ns|t|{length}\nt|u|{otherLength}".Replace("|", separator);

        var run = await CommandRun.NetfloorAsync(
            "convert",
            _scratch.Write("links.csv", text),
            "--link-availability",
            "1"
        );

        var expectedText = expectedLength == "" ? "thousands or decimals" : $"to: t, length: {expectedLength},";
        Assert.Contains(expectedText, run.Output + run.Error);
    }

    [Fact]
    public async Task YAML_with_no_break_spaces_is_read_and_an_MTBF_in_minutes_gets_a_warning()
    {
        const string Yaml = "links:\n\u00A0\u00A0-\u00A0from:\u00A0s\n    to: t\n    mtbf: 6m\n    mttr: 1h";

        var run = await CommandRun.NetfloorAsync("convert", _scratch.Write("n.yaml", Yaml));

        Assert.Contains("'mtbf: 6m' means minutes", run.AssertSucceeded().Error);
    }

    [Fact]
    public async Task A_workbook_of_links_gives_percent_cells_and_a_duct_that_is_merged_across_rows()
    {
        object[][] sheet =
        [
            ["Circuits"],
            ["Name", "A end", "Z end", "Availability %", "Duct"],
            ["a", "s", "t", 0.99m, "north"],
            ["b", "s", "t", 0.99m],
        ];
        var workbook = XlsxBuilder.Build([sheet], "<mergeCells><mergeCell ref='E3:E4'/></mergeCells>");
        var file = _scratch.Write("links.xlsx", workbook);

        var result = await CommandRun.NetfloorJsonAsync("analyze", file, "--pair", "s", "t");

        AssertClose(0.010099, result["pairs"][0]["unavailability"]["max"].Number());
    }

    [Fact]
    public async Task A_workbook_of_outages_gives_the_dates_on_the_sheet_of_each_month()
    {
        static object[][] CreateSheet(int month) =>
            [
                [$"Month {month}"],
                ["Component", "Start", "End"],
                ["r1:Gi0/1", new DateTime(2025, month, 3, 10, 7, 0), new DateTime(2025, month, 4)],
            ];
        using var workspace = new ImportWorkspace();
        var file = workspace.Scratch.Write("outages.xlsx", XlsxBuilder.Build([CreateSheet(1), CreateSheet(2)]));

        var run = await CommandRun.NetfloorAsync(
            "history",
            "import",
            file,
            "-c",
            workspace.ConfigPath,
            "--timezone",
            "UTC"
        );

        run.AssertSucceeded();
        Assert.Equal(
            ["one,01-03T10:07,01-04T00:00,false", "one,02-03T10:07,02-04T00:00,false"],
            await workspace.ExportShortRows()
        );
    }

    [Theory]
    [InlineData(
        "lab.clab.yml",
        "topology: {nodes: {s: {}, t: {}}, links: [{endpoints: [{node: t, interface: e1}, 's:e1']}, "
            + "{endpoints: ['s:e2', 'host:a']}, {endpoints: ['t:e2', 'host:b']}]}"
    )]
    [InlineData(
        "n.xml",
        "<network><networkStructure><nodes><node id='s'/><node id='t'/></nodes>"
            + "<links><link id='L'><source>t</source><target>s</target></link></links></networkStructure>"
            + "<demands><demand><source>s</source><target>t</target></demand></demands></network>"
    )]
    [InlineData(
        "n.graphml",
        "<graphml><graph edgedefault='directed'><node id='s'/><node id='t'/>"
            + "<edge source='t' target='s'><data><Arrows source='none' target='none'/></data></edge>"
            + "<edge source='t' target='s'><data><Arrows source='none' target='standard'/></data></edge>"
            + "</graph></graphml>"
    )]
    [InlineData(
        "n.gml",
        "Creator \"yFiles\"\ngraph [ directed 1 node [ id 1 label \"s\" ] node [ id 2 label \"t\" ] "
            + "edge [ source 2 target 1 graphics [ fill \"#000\" ] ] ]"
    )]
    public async Task Files_of_other_tools_give_their_links_and_no_more(string fileName, string text) =>
        AssertClose(0.01, await ComputeUnavailabilityAsync(fileName, text));

    // Two links join s and t. They give redundancy only if they use two cables and no interface is flagged.
    [Theory]
    [InlineData("", 1, 0.01)]
    [InlineData("\"mgmt_only\": true,", 2, 0.01)]
    [InlineData("\"enabled\": false,", 2, 0.01)]
    [InlineData("", 2, 0.0001)]
    public async Task A_NetBox_interface_counts_by_the_flags_of_both_ends_and_by_its_cable(
        string flagOfLastInterface,
        int cableCount,
        double expectedUnavailability
    )
    {
        string DescribePort(string device, int port)
        {
            var deviceId = (int)device[0];
            var cableId = port % cableCount;
            return $$"""
                "name": "xe-{{port}}",
                "device": {"id": {{deviceId}}, "name": "{{device}}"},
                "cable": {"id": {{cableId}} }
                """.ReplaceLineEndings(" ");
        }

        string DescribeInterface(string device, string farDevice, int port, string flag = "")
        {
            var nearEnd = DescribePort(device, port);
            var farEnd = DescribePort(farDevice, port);
            return $$"""{ {{flag}} {{nearEnd}}, "connected_endpoints": [{ {{farEnd}} }] }""";
        }

        string[] interfaces =
        [
            DescribeInterface("s", "t", port: 0),
            DescribeInterface("t", "s", port: 0),
            DescribeInterface("s", "t", port: 1),
            DescribeInterface("t", "s", port: 1, flagOfLastInterface),
        ];

        var unavailability = await ComputeUnavailabilityAsync("interfaces.json", $"[{string.Join(',', interfaces)}]");

        Assert.InRange(unavailability, expectedUnavailability * 0.999, expectedUnavailability * 1.02);
    }

    [Fact]
    public async Task NetBox_devices_with_the_same_name_stay_apart()
    {
        const string Csv =
            "Device A,Termination A,Site A,Device B,Termination B,Site B\n" + "s,xe-0,x,sw,xe-0,x\nsw,xe-1,y,t,xe-0,y";

        Assert.Equal(1, await ComputeUnavailabilityAsync("cables.csv", Csv));
    }

    [Fact]
    public async Task Every_reference_file_from_operators_gives_its_availability()
    {
        var folders = Directory.GetDirectories(Prerequisites.RequireSharedData("cases/field"));
        await Assert.AllAsync(folders, async folder =>
        {
            var expected = JsonNode.Parse(File.ReadAllText($"{folder}/expected.json"));
            if (expected["availability"] is null)
            {
                return;
            }

            // The recorded arguments are the command, the file, the options, and lastly --json.
            string[] arguments = [.. expected["run"].Strings()];
            var file = Path.Combine(folder, arguments[1]);
            var result = await CommandRun.NetfloorJsonAsync([arguments[0], file, .. arguments[2..^1]]);
            AssertClose(expected["availability"].Number(), result["pairs"][0]["lower_bound"].Number(), 1e-12);
        });
    }

    /// <summary>Returns the unavailability from s to t, with 99% for each link that states no availability.</summary>
    private async Task<double> ComputeUnavailabilityAsync(string fileName, string text, params string[] options)
    {
        var file = _scratch.Write(fileName, text);
        string[] arguments = ["analyze", file, "--pair", "s", "t", "--link-availability", "0.99", .. options];
        var result = await CommandRun.NetfloorJsonAsync(arguments);
        return result["pairs"][0]["unavailability"]["max"].Number();
    }
}
