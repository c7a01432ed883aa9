namespace Netfloor.Formats.Tests.NetworkFiles;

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
    public async Task A_link_lists_ends_are_found_by_their_headings(string text, params string[] options) =>
        AssertClose(0.01, await Down("links.csv", text, options));

    [Theory]
    [InlineData("MID")]
    [InlineData("m id")]
    [InlineData("Mid.")]
    [InlineData("Ｍｉｄ")]
    public async Task Names_that_are_nearly_the_same_are_one_node_or_named_in_a_warning(string other)
    {
        AssertClose(0.0199, await Down("links.csv", $"from,to\ns,Mid\n{other},t"));
        var run = await CommandRun.NetfloorAsync(
            "convert",
            _scratch.Write("n.yaml", $"links: [{{from: s, to: Mid}}, {{from: {other}, to: t}}]"),
            "--link-availability",
            "1"
        );
        Assert.Contains($"'{other}' and 'Mid' count as two nodes", run.Error);
    }

    [Theory]
    [InlineData(",", "\"1,200\"", "5", "1200")]
    [InlineData(",", "1.200", "5", "1.2")]
    [InlineData(";", "1.200", "2.345,5", "1200")]
    [InlineData(";", "1,200", "0,5", "1.2")]
    [InlineData(";", "1 200 km", "n/a", "1200")]
    [InlineData("\t", "1'200", "-", "1200")]
    [InlineData(";", "1.200", "5", "")]
    public async Task Groups_of_digits_are_settled_by_the_other_numbers_or_refused(
        string separator,
        string length,
        string other,
        string expected
    )
    {
        var text = string.Join(
            '\n',
            new[] { "from|to|length", $"s|t|{length}", $"t|u|{other}" }.Select(row => row.Replace("|", separator))
        );
        var run = await CommandRun.NetfloorAsync(
            "convert",
            _scratch.Write("links.csv", text),
            "--link-availability",
            "1"
        );
        Assert.Contains(
            expected == "" ? "thousands or decimals" : $"to: t, length: {expected},",
            run.Output + run.Error
        );
    }

    [Fact]
    public async Task Pasted_YAML_is_read_and_minutes_between_failures_are_queried()
    {
        var run = await CommandRun.NetfloorAsync(
            "convert",
            _scratch.Write("n.yaml", "links:\n\u00A0\u00A0-\u00A0from:\u00A0s\n    to: t\n    mtbf: 6m\n    mttr: 1h")
        );
        Assert.Contains("'mtbf: 6m' means minutes", run.AssertSucceeded().Error);
    }

    [Fact]
    public async Task A_workbook_gives_percent_cells_merged_ducts_and_a_sheet_of_dates_for_each_month()
    {
        object[][] links =
        [
            ["Circuits"],
            ["Name", "A end", "Z end", "Availability %", "Duct"],
            ["a", "s", "t", 0.99m, "north"],
            ["b", "s", "t", 0.99m],
        ];
        var network = _scratch.Write(
            "links.xlsx",
            XlsxBuilder.Build([links], "<mergeCells><mergeCell ref='E3:E4'/></mergeCells>")
        );
        AssertClose(
            0.010099,
            (await CommandRun.NetfloorJsonAsync("analyze", network, "--pair", "s", "t"))["pairs"]
                [0]["unavailability"]["max"]
                .Number()
        );

        using var office = new ImportWorkspace();
        object[][] Month(int month) =>
            [
                [$"Month {month}"],
                ["Component", "Start", "End"],
                ["r1:Gi0/1", new DateTime(2025, month, 3, 10, 7, 0), new DateTime(2025, month, 4)],
            ];
        var log = office.Scratch.Write("outages.xlsx", XlsxBuilder.Build([Month(1), Month(2)]));
        (
            await CommandRun.NetfloorAsync("history", "import", log, "-c", office.ConfigPath, "--timezone", "UTC")
        ).AssertSucceeded();
        Assert.Equal(
            ["one,01-03T10:07,01-04T00:00,false", "one,02-03T10:07,02-04T00:00,false"],
            await office.ExportShortRows()
        );
    }

    [Theory]
    [InlineData(
        "lab.clab.yml",
        "topology: {nodes: {s: {}, t: {}}, links: [{endpoints: [{node: t, interface: e1}, 's:e1']}, {endpoints: ['s:e2', 'host:a']}, {endpoints: ['t:e2', 'host:b']}]}"
    )]
    [InlineData(
        "n.xml",
        "<network><networkStructure><nodes><node id='s'/><node id='t'/></nodes><links><link id='L'><source>t</source><target>s</target></link></links></networkStructure><demands><demand><source>s</source><target>t</target></demand></demands></network>"
    )]
    [InlineData(
        "n.graphml",
        "<graphml><graph edgedefault='directed'><node id='s'/><node id='t'/><edge source='t' target='s'><data><Arrows source='none' target='none'/></data></edge><edge source='t' target='s'><data><Arrows source='none' target='standard'/></data></edge></graph></graphml>"
    )]
    [InlineData(
        "n.gml",
        "Creator \"yFiles\"\ngraph [ directed 1 node [ id 1 label \"s\" ] node [ id 2 label \"t\" ] edge [ source 2 target 1 graphics [ fill \"#000\" ] ] ]"
    )]
    public async Task Other_tools_files_give_their_links_and_no_more(string name, string text) =>
        AssertClose(0.01, await Down(name, text));

    [Theory]
    [InlineData("", 1, 0.01)]
    [InlineData("\"mgmt_only\": true,", 2, 0.01)]
    [InlineData("\"enabled\": false,", 2, 0.01)]
    [InlineData("", 2, 0.0001)]
    public async Task A_NetBox_interface_counts_by_the_flags_of_both_ends_and_by_its_cable(
        string flag,
        int cables,
        double least
    )
    {
        string Port(string device, int n) =>
            $$"""
                "name": "xe-{{n}}", "device": {"id": {{(int)device[0]}}, "name": "{{device}}"}, "cable": {"id": {{n
                    % cables}} }
                """;
        var rows =
            from n in Enumerable.Range(0, 2)
            from ends in new[] { ("s", "t"), ("t", "s") }
            select $$"""{ {{(n == 1 && ends.Item1 == "t" ? flag : "")}} {{Port(ends.Item1, n)}}, "connected_endpoints": [{ {{Port(ends.Item2, n)}} }] }""";
        Assert.InRange(await Down("interfaces.json", $"[{string.Join(',', rows)}]"), least * 0.999, least * 1.02);
    }

    [Fact]
    public async Task NetBox_devices_of_one_name_stay_apart() =>
        Assert.Equal(
            1,
            await Down(
                "cables.csv",
                "Device A,Termination A,Site A,Device B,Termination B,Site B\ns,xe-0,x,sw,xe-0,x\nsw,xe-1,y,t,xe-0,y"
            )
        );

    [Fact]
    public async Task Every_file_from_the_field_gives_its_availability()
    {
        var cases = Directory
            .GetDirectories(Prerequisites.RequireSharedData("cases/field"))
            .Select(folder =>
                (folder, Expected: System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText($"{folder}/expected.json")))
            );
        await Assert.AllAsync(cases.Where(next => next.Expected["availability"] is not null), async next =>
        {
            string[] words = [.. next.Expected["run"].Strings()];
            var result = await CommandRun.NetfloorJsonAsync([
                words[0],
                Path.Combine(next.folder, words[1]),
                .. words[2..^1],
            ]);
            AssertClose(next.Expected["availability"].Number(), result["pairs"][0]["lower_bound"].Number(), 1e-12);
        });
    }

    private async Task<double> Down(string name, string text, params string[] options) =>
        (
            await CommandRun.NetfloorJsonAsync([
                "analyze",
                _scratch.Write(name, text),
                "--pair",
                "s",
                "t",
                "--link-availability",
                "0.99",
                .. options,
            ])
        )["pairs"]
            [0]["unavailability"]["max"]
            .Number();
}
