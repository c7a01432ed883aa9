namespace Netfloor.Formats.Tests.NetworkFiles;

/// <summary>Tests that a line in a file which is no path for traffic is reported, and does not raise a bound.</summary>
/// <remarks>Every link is 99% available, so an unavailability of 0.01 shows that one link joins s and t.</remarks>
public sealed class UnusableLinkTests : IDisposable
{
    private const string GmlStart =
        "graph [ node [ id 1 label \"s\" ] node [ id 2 label \"t\" ] edge [ source 1 target 2 ] ";
    private const string GraphMlStart =
        "<graphml><key id='k' attr.name='Status'/><graph><node id='s'/><node id='t'/><edge source='s' target='t'/>";
    private const string JsonStart = """{"links": [{"source": "s", "target": "t"}, {"source": "s", "target": "t", """;
    private const string PortTableStart = "from,from port,to,to port\n";

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("n.gml", GmlStart + "edge [ source 1 target 2 LinkStatus \"Under Construction\" ] ]")]
    [InlineData("n.gml", GmlStart + "edge [ source 1 target 2 LinkLabel \"100G (planned)\" ] ]")]
    [InlineData(
        "n.xml",
        GraphMlStart + "<edge source='s' target='t'><data key='k'>Ordered</data></edge></graph></graphml>"
    )]
    [InlineData("n.json", JsonStart + "\"planned\": true}]}")]
    [InlineData("n.json", JsonStart + "\"properties\": {\"state\": \"proposed\"}}]}")]
    [InlineData("n.dot", "graph { s -- t; s -- t [status=planned] }")]
    [InlineData("n.dot", "graph { s -- t; m [label=\"m (future)\"]; s -- m -- t }")]
    [InlineData("n.csv", "from,to,Circuit status\ns,t,In service\ns,t,Planned")]
    [InlineData("n.csv", "from,to,Enabled\ns,t,True\ns,t,False")]
    [InlineData("n.csv", "from,to,Notes\ns,t,planned maintenance on Sundays\ns,t,not yet built")]
    [InlineData(
        "lab.yml",
        "topology: {nodes: {s: {}, t: {}}, links: [{endpoints: ['s:e1', 't:e1']}, "
            + "{endpoints: ['s:e2', 't:e2'], labels: {status: planned}}]}"
    )]
    public Task A_link_that_is_not_in_service_is_left_out_in_every_format(string fileName, string text) =>
        AssertAnalysisAsync(fileName, text, unavailability: 0.01, warning: "whose status is such as");

    [Theory]
    [InlineData("geplant")]
    [InlineData("TBD")]
    public Task A_link_whose_status_is_not_understood_is_left_out(string status) =>
        AssertAnalysisAsync(
            "n.csv",
            $"from,to,status\ns,t,\ns,t,{status}",
            unavailability: 0.01,
            warning: $"not understood, such as '{status}'"
        );

    [Theory]
    [InlineData("s,1,t,1\ns,2,t,iDRAC", "t:iDRAC")]
    [InlineData("s,1,t,1\ns,,t,Management1", "t:Management1")]
    [InlineData("s,1,t,1\ns,2,t,Console", "t:Console")]
    [InlineData("s,xe-0/0/4,t,1\ns,em1,t,2", "s:em1")]
    [InlineData("s,swp7,t,1\ns,eth0,t,2", "s:eth0")]
    [InlineData("s,Gi1/0/3,t,1\ns,Gi0/0,t,2", "s:Gi0/0")]
    [InlineData("s,1,t,1\ns,Tunnel5,t,Tunnel5", "s:Tunnel5")]
    public Task A_management_port_or_a_tunnel_is_no_path_in_a_link_list(string rows, string port) =>
        AssertAnalysisAsync("n.csv", PortTableStart + rows, unavailability: 0.01, warning: $"such as '{port}'");

    [Theory]
    [InlineData("n.dot", "graph { s:p1 -- t:p1; s:mgmt0 -- t:p2 }")]
    [InlineData("n.json", JsonStart + "\"source_port\": \"mgmt0\"}]}")]
    [InlineData("n.xml", GraphMlStart + "<edge source='s' target='t' sourceport='mgmt0'/></graph></graphml>")]
    public Task A_management_port_is_no_path_in_a_graph(string fileName, string text) =>
        AssertAnalysisAsync(fileName, text, unavailability: 0.01, warning: "management port such as 's:mgmt0'");

    [Theory]
    [InlineData("s,igb0,t,1\ns,em0,t,2")]
    [InlineData("s,eth1,t,1\ns,eth0,t,2")]
    [InlineData("s,em1,t,1\ns,em2,t,2")]
    public Task The_same_names_are_data_ports_under_other_operating_systems(string rows) =>
        AssertAnalysisAsync("n.csv", PortTableStart + rows, unavailability: 0.0001);

    [Fact]
    public Task No_path_runs_through_a_server() =>
        AssertAnalysisAsync(
            "n.csv",
            "Device A,Role A,Device B,Role B\ns,leaf,t,leaf\ns,leaf,web,Server\nweb,Server,t,leaf",
            unavailability: 0.01,
            warning: "no path runs through the table's 1 server"
        );

    [Theory]
    [InlineData("Length (km),Length (km)", ",7", "length: 7,")]
    [InlineData("Length (km),Distance (m)", "7,9000", "length: 9,")]
    [InlineData("Length,Length", "7,far", "'far'")]
    [InlineData("Duct,Duct", "north,south", "[north, south]")]
    [InlineData("Availability,Uptime", "0.9,0.99", "both give 'availability'")]
    public async Task No_cell_of_a_repeated_column_is_lost(string headings, string cells, string expectedText)
    {
        var file = _scratch.Write("n.csv", $"from,to,{headings}\ns,t,{cells}");

        var run = await CommandRun.NetfloorAsync("convert", file, "--link-availability", "0.99");

        Assert.Contains(expectedText, run.Output + run.Error);
    }

    [Theory]
    [InlineData("n.xml", "<?xml version='1.0'?>\n<mxfile><diagram/></mxfile>", "draw.io")]
    [InlineData("n.gexf", "<gexf><graph/></gexf>", "GEXF")]
    [InlineData("n.txt", "graph LR\n  s --- t\n", "Mermaid")]
    [InlineData("n.net", "*Vertices 2\n1 \"s\"\n", "Pajek")]
    [InlineData("n.json", """{"elements": {"nodes": []}}""", "Cytoscape")]
    [InlineData("n.pdf", "%PDF-1.7\n\0", "PDF")]
    [InlineData("n.ods", "PK\u0003\u0004\0", "OpenDocument")]
    public async Task A_format_that_is_not_read_is_named_in_one_line(string fileName, string text, string format)
    {
        var run = await CommandRun.NetfloorAsync("convert", _scratch.Write(fileName, text));

        run.AssertRefused(format);
        Assert.Single(run.ErrorLines);
    }

    private async Task AssertAnalysisAsync(string fileName, string text, double unavailability, string warning = "")
    {
        var file = _scratch.Write(fileName, text);
        string[] arguments = ["analyze", file, "--pair", "s", "t", "--link-availability", "0.99"];

        var result = await CommandRun.NetfloorJsonAsync(arguments);
        var textRun = await CommandRun.NetfloorAsync(arguments);

        AssertClose(unavailability, result["pairs"][0]["unavailability"]["max"].Number());
        Assert.Contains(warning, textRun.Error);
    }
}
