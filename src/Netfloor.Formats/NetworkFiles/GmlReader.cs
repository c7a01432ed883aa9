using System.Net;
using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Reads a graph in the Graph Modelling Language (GML), which consists of nested lists of keys and values.
/// </summary>
internal sealed partial class GmlReader(string text, ProblemCollector problems)
{
    private const string EndOfText = "";

    private int _position;
    private int _line = 1;
    private int _valueCount;

    public static ImportedGraph Read(string text, ProblemCollector problems) =>
        new GmlReader(text, problems).ReadGraph();

    private static IEnumerable<DocMap> GetLists(DocMap parent, string key) =>
        parent.Entries.Where(entry => entry.Key == key).Select(entry => entry.Value).OfType<DocMap>();

    private static string? GetText(DocMap list, string key) => (list[key] as DocScalar)?.Text;

    // After any white space and comments, a token is a quoted string, a bracket, a bare word or the end of the text.
    [GeneratedRegex("""\G(?>\s+|#.*)*(?<token>"[^"]*"|[\[\]]|[^\s\[\]"]+|\z)""")]
    private static partial Regex TokenRegex();

    private ImportedGraph ReadGraph()
    {
        var root = ParseList(depth: 0);
        if (GetLists(root, "graph").ToList() is not [var graph])
        {
            throw problems.Fatal(line: 1, "this GML does not have one graph", "Start it with 'graph ['");
        }

        var isDirected = GetText(graph, "directed") == "1";
        var isFromYEd = GetText(root, "creator") == "yFiles";
        var nodes = GetLists(graph, "node").Select(ReadNode).ToList();
        var edges = GetLists(graph, "edge").Select(edge => ReadEdge(edge, isDirected, isFromYEd)).ToList();
        return new ImportedGraph(nodes, edges);
    }

    private GraphNode ReadNode(DocMap list) =>
        new(list.Line, GetRequiredText(list, "id"), NodeLinkJsonReader.ReadAttributes(list));

    private GraphEdge ReadEdge(DocMap list, bool isDirected, bool isFromYEd)
    {
        var edge = new GraphEdge(
            list.Line,
            GetRequiredText(list, "source"),
            GetRequiredText(list, "target"),
            isDirected,
            NodeLinkJsonReader.ReadAttributes(list)
        );

        // The yEd editor marks every graph as directed, so only the arrowheads show what the author meant.
        if (isFromYEd && list["graphics"] is DocMap graphics)
        {
            return edge.WithArrows(GetText(graphics, "sourcearrow"), GetText(graphics, "targetarrow"));
        }

        return edge;
    }

    private string GetRequiredText(DocMap list, string key) =>
        GetText(list, key) ?? throw problems.Fatal(list.Line, $"this entry has no '{key}'", "Add it");

    /// <summary>Parses keys and values up to the closing bracket, or at depth zero up to the end of the text.</summary>
    private DocMap ParseList(int depth)
    {
        var list = new DocMap(_line, []);
        var terminator = depth == 0 ? EndOfText : "]";
        while (true)
        {
            var key = ReadToken();
            if (key == terminator)
            {
                return list;
            }

            var line = _line;
            var token = ReadToken();
            if (key is EndOfText or "[" or "]" or ['"', ..] || token is EndOfText or "]")
            {
                var description =
                    key == EndOfText ? $"the list from line {list.Line} is not closed" : "this is not valid GML";
                throw problems.Fatal(line, description, "Check the brackets and quotes here and above");
            }

            _valueCount++;
            DocumentParser.CheckLimits(depth, _valueCount, problems, line);

            // One list holds both the nodes and the edges, so it may be twice as long as the limit.
            InputLimits.Check(list.Entries.Count / 2, InputLimits.MaxComponents, "nodes or links", problems);
            DocValue value =
                token == "[" ? ParseList(depth + 1) : new DocScalar(line, WebUtility.HtmlDecode(token.Trim('"')));
            list.Entries.Add(new DocEntry(line, key.ToLowerInvariant(), value));
        }
    }

    private string ReadToken()
    {
        var match = TokenRegex().Match(text, _position);
        if (!match.Success)
        {
            throw problems.Fatal(_line, "a quote after here is not closed", "Close it");
        }

        _line += match.ValueSpan.Count('\n');
        _position += match.Length;
        return match.Groups["token"].Value;
    }
}
