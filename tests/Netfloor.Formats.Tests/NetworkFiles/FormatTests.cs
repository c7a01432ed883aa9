using System.Text;
using System.Xml.Linq;

namespace Netfloor.Formats.Tests.NetworkFiles;

/// <summary>Tests reading networks from third-party formats, and writing them as network files and drawings.</summary>
public sealed class FormatTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    // In each file, Zürich reaches a middle node with 99% availability, in most files over two parallel links of 90%.
    // One link of 99% goes on to c.
    [Theory]
    [InlineData(
        "n.graphml",
        """
            <?xml version="1.0" encoding="ISO-8859-1"?>
            <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
              <key attr.name="label" for="node" id="d1"/><key attr.name="Availability" for="edge" id="d2"><default>0.9</default></key>
              <graph edgedefault="undirected">
                <node id="0"><data key="d1">Zürich</data></node><node id="1"><data key="d1">None</data></node><node id="2"><data key="d1">c</data></node><node id="3"><data key="d1">None</data></node>
                <edge source="0" target="1"/><edge source="1" target="0"/><edge source="1" target="2"><data key="d2">99%</data></edge><edge source="0" target="3"/>
              </graph>
            </graphml>
            """
    )]
    [InlineData(
        "n.txt",
        """
            Creator "a tool"
            graph [ label "x [y]" # a comment
              node [ id 0 label "Z&#252;rich" ] node [ id 1 label "b" graphics [ x 1.5 ] ] node [ id 2 label "c" ]
              edge [ source 0 target 1 id "e" availability 0.9 ] edge [ source 0 target 1 id "e" availability 0.9 ] edge [ source 2 target 1 unavailability 1e-2 ]
            ]
            """
    )]
    [InlineData(
        "n.json",
        """
            {"directed": true, "nodes": [{"id": "Zürich"}, {"id": 7}, {"id": "c"}], "edges": [{"source": "Zürich", "target": 7, "availability": 0.9},
             {"source": "Zürich", "target": 7, "availability": 0.9}, {"source": 7, "target": "c", "mtbf_hours": 99, "mttr_hours": 1}, {"source": "c", "target": "Zürich", "availability": 1}]}
            """
    )]
    [InlineData(
        "n.csv",
        "Our links;;;\n;;;\nSOURCE;Target;Availability (%);Length [km]\nZürich;b;90,0 %;\nZürich;b;90;\nb;c;;36,5\n"
    )]
    [InlineData(
        "netbox.csv",
        """
            ID,Label,Termination A,Termination B,Device A,Device B,Status,Type,Length,Availability
            1,,Gi0/1,Gi0/1,Zürich,b,Connected,SMF,,90%
            2,,Gi0/2,Gi0/2,b,Zürich,Connected,SMF,,90%
            3,,Gi0/3,Gi0/1,b,c,Connected,SMF,36500 Meters,
            4,,Gi0/4,Gi0/2,Zürich,c,Planned,SMF,,100%
            5,,mgmt0,mgmt0,Zürich,c,Connected,CAT6,,100%
            6,,Gi0/5,1,Zürich,patch-panel-1,Connected,SMF,,100%
            7,,Gi0/5,2,c,patch-panel-1,Connected,SMF,,100%
            """
    )]
    [InlineData(
        "netbox.json",
        """
            {"next": null, "results": [
             {"a_terminations": [{"object_type": "dcim.interface", "object": {"name": "e1", "device": {"name": "Zürich"}}}], "status": {"value": "connected"}, "custom_fields": {"availability": 0.99},
              "b_terminations": [{"object_type": "dcim.interface", "object": {"name": "e1", "device": {"name": "b"}}}]},
             {"a_terminations": [{"object_type": "dcim.interface", "object": {"name": "e2", "device": {"name": "c"}}}], "length": 36.5, "length_unit": {"value": "km"},
              "b_terminations": [{"object_type": "dcim.interface", "object": {"name": "e2", "device": {"name": "b"}}}]},
             {"a_terminations": [{"object_type": "dcim.consoleport", "object": {"name": "x", "device": {"name": "c"}}}],
              "b_terminations": [{"object_type": "dcim.consoleserverport", "object": {"name": "y", "device": {"name": "Zürich"}}}]}]}
            """
    )]
    public async Task Every_format_gives_the_same_network_and_converts_to_a_network_file(string fileName, string text)
    {
        const double ExpectedAvailability = 0.99 * 0.99;
        var encoding = fileName.EndsWith(".graphml", StringComparison.Ordinal) ? Encoding.Latin1 : Encoding.UTF8;
        var file = _scratch.Write(fileName, encoding.GetBytes(text));

        // With this cut rate and repair time, a link of 36.5 km is 99% available.
        string[] arguments = [file, "--pair", "Zürich", "c", "--cut-rate", $"{10.0 / 99}", "--repair-time", "1d"];

        var originalResult = await CommandRun.NetfloorJsonAsync(["analyze", .. arguments]);
        AssertClose(ExpectedAvailability, originalResult["pairs"][0]["lower_bound"].Number());

        var conversion = await CommandRun.NetfloorAsync(["convert", .. arguments]);
        var convertedFile = _scratch.Write("converted.yaml", conversion.AssertSucceeded().Output);
        var convertedResult = await CommandRun.NetfloorJsonAsync("analyze", convertedFile);
        AssertClose(ExpectedAvailability, convertedResult["pairs"][0]["lower_bound"].Number());
    }

    [Fact]
    public async Task Coordinates_give_a_length_and_a_shared_duct_takes_the_availability_of_its_links()
    {
        const double KmPerDegree = 111.19;
        const string Gml =
            "graph [ node [ id 0 Latitude 0 Longitude 0 ] node [ id 1 Latitude 0 Longitude 1 ] "
            + "edge [ source 0 target 1 srlg \"d\" ] edge [ source 0 target 1 srlg \"d\" ] ]";
        var file = _scratch.Write("n.gml", Gml);

        var network = await CommandRun.NetfloorJsonAsync("convert", file, "--cut-rate", "0.01", "--repair-time", "12h");

        var link = network["links"][0];
        AssertClose(1.5 * KmPerDegree, link["length"].Number(), 1e-3);
        Assert.Equal(link["unavailability"].Number(), network["risk_groups"][0]["unavailability"].Number());
    }

    [Fact]
    public async Task A_shared_duct_counts_despite_a_second_risk_column_and_different_letter_case()
    {
        var file = _scratch.Write("n.csv", "from,to,availability,srlg,duct\na,b,0.99,g1,Duct1\na,b,0.99,g2,duct1\n");

        var result = await CommandRun.NetfloorJsonAsync("analyze", file, "--pair", "a", "b");

        Assert.Equal(1, (int)result["pairs"][0]["min_cut_size"]);
    }

    [Fact]
    public async Task An_unused_attribute_gets_a_warning_only_if_it_seems_to_be_about_availability()
    {
        const string Json = """{"links": [{"source": "a", "target": "b", "availabilty": 0.5, "colour": "red"}]}""";
        var file = _scratch.Write("n.json", Json);

        var run = await CommandRun.NetfloorAsync("analyze", file, "--all-pairs", "--link-availability", "0.9");

        Assert.Contains("'availabilty' is not used", Assert.Single(run.ErrorLines));
    }

    [Theory]
    [InlineData(
        "n.graphml",
        "<!DOCTYPE g [\n<!ENTITY a \"aa\"><!ENTITY b \"&a;&a;\">]><graphml>&b;</graphml>",
        "n.graphml:2: XML entities are not read"
    )]
    [InlineData("n.graphml", "<graphml><graph>\n<node id='a'></graph></graphml>", "n.graphml:2: this is not valid XML")]
    [InlineData(
        "n.graphml",
        "<graphml><graph><node id='a'/>\n<edge source='a' target='b'/></graph></graphml>",
        "n.graphml:2: this edge names the unknown node 'b'"
    )]
    [InlineData("n.gml", "graph [\nnode [ id 0 ]\nnode [ id 0 ] ]", "n.gml:3: the node id '0' is given twice")]
    [InlineData("n.gml", "graph [\nnode [ id 0 label \"a ] ]", "n.gml:2: a quote after here is not closed")]
    [InlineData("n.csv", "from,to,availability\na,b,99.9\n", "n.csv:2: 'availability' cannot be '99.9'")]
    [InlineData("n.csv", "from,to,availability\na,b,0,999\n", "n.csv:2: this row has more cells than the header")]
    [InlineData("n.csv", "from;to;length\na;b;1.200\n", "n.csv:2: the mark in '1.200' may stand for thousands")]
    [InlineData("n.csv", "ID,Termination A,Termination B\n1,e1,e1\n", "Export all data")]
    public async Task A_bad_file_is_refused_with_its_line_and_cause(string fileName, string text, string cause)
    {
        var file = _scratch.Write(fileName, text);

        var run = await CommandRun.NetfloorAsync("analyze", file, "--all-pairs", "--link-availability", "0.9");

        run.AssertRefused(cause);
    }

    [Theory]
    [InlineData("n.graphml", "<a>")]
    [InlineData("n.gml", "a [ ")]
    public async Task A_deeply_nested_file_is_refused(string fileName, string opening)
    {
        var file = _scratch.Write(fileName, string.Concat(Enumerable.Repeat(opening, 100_000)));

        var run = await CommandRun.NetfloorAsync("analyze", file, "--all-pairs", "--link-availability", "0.9");

        run.AssertRefused("nested more than 32 deep");
    }

    [Fact]
    public async Task A_drawing_marks_the_weakest_cut_and_escapes_names()
    {
        const string NodeName = "<script>\"x\\";
        const string CutColor = "#c2410c";
        var file = _scratch.Write(
            "n.yaml",
            $"links: [{{from: '{NodeName}', to: b}}, {{from: '{NodeName}', to: b}}, {{name: weak, from: b, to: c}}]\n"
                + $"pairs: [{{from: '{NodeName}', to: c}}]"
        );

        var svgRun = await CommandRun.NetfloorAsync("draw", file, "--link-availability", "0.9");
        var elements = XElement.Parse(svgRun.AssertSucceeded().Output).Descendants().ToList();
        var cutLink = Assert.Single(elements, element => GetCssClass(element) == "link cut");
        Assert.Equal("weak: 90%", cutLink.Parent.Elements().First().Value);
        Assert.Contains(elements, element => element.Name.LocalName == "text" && element.Value == NodeName);

        // The two parallel links must not be drawn on top of each other.
        var linkPaths = elements.Where(element => GetCssClass(element).StartsWith("link", StringComparison.Ordinal));
        Assert.Equal(3, linkPaths.DistinctBy(path => (string)path.Attribute("d")).Count());

        var dotFile = _scratch.PathOf("n.dot");
        var dotRun = await CommandRun.NetfloorAsync("draw", file, "--link-availability", "0.9", "-o", dotFile);
        dotRun.AssertSucceeded();
        var graphvizRun = await ChildProcess.RunAsync(Prerequisites.RequireTool("dot"), "-Tplain", dotFile);
        var layout = graphvizRun.AssertSucceeded().Output.Split('\n');
        Assert.Equal(3, layout.Count(line => line.StartsWith("node", StringComparison.Ordinal)));
        Assert.StartsWith("edge b c", Assert.Single(layout, line => line.EndsWith(CutColor, StringComparison.Ordinal)));
    }

    private static string GetCssClass(XElement element) => (string)element.Attribute("class") ?? "";
}
