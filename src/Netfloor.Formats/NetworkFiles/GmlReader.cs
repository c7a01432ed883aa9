using System.Net;
using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>The Graph Modelling Language: nested lists of keys and values.</summary>
internal sealed partial class GmlReader(string text, ProblemCollector problems)
{
    private int _at;
    private int _line = 1;
    private int _values;

    public static ImportedGraph Read(string text, ProblemCollector problems)
    {
        var root = new GmlReader(text, problems).List(0);
        var graph = Lists(root, "graph").ToList() is [var only]
            ? only
            : throw problems.Fatal(1, "this GML does not have one graph", "Start it with 'graph ['");
        string Required(DocMap item, string key) =>
            (item[key] as DocScalar)?.Text ?? throw problems.Fatal(item.Line, $"this entry has no '{key}'", "Add it");
        return new ImportedGraph(
            [
                .. Lists(graph, "node")
                    .Select(node =>
                        (Required(node, "id"), new GraphElement(node.Line, NodeLinkJsonReader.ReadAttributes(node)))
                    ),
            ],
            [.. Lists(graph, "edge").Select(EdgeOf)]
        );

        // yEd marks every graph as directed, and shows what is meant by the arrows.
        GraphEdge EdgeOf(DocMap item)
        {
            var edge = new GraphEdge(
                item.Line,
                Required(item, "source"),
                Required(item, "target"),
                graph["directed"] is DocScalar { Text: "1" },
                NodeLinkJsonReader.ReadAttributes(item)
            );
            return root["creator"] is DocScalar { Text: "yFiles" } && item["graphics"] is DocMap drawn
                ? edge.WithArrows((drawn["sourcearrow"] as DocScalar)?.Text, (drawn["targetarrow"] as DocScalar)?.Text)
                : edge;
        }
    }

    private static IEnumerable<DocMap> Lists(DocMap parent, string key) =>
        parent.Entries.Where(entry => entry.Key == key).Select(entry => entry.Value).OfType<DocMap>();

    [GeneratedRegex("""\G(?>\s+|#.*)*(?<token>"[^"]*"|[\[\]]|[^\s\[\]"]+|\z)""")]
    private static partial Regex Token();

    private DocMap List(int depth)
    {
        var list = new DocMap(_line, []);
        for (var key = Next(); key != (depth == 0 ? "" : "]"); key = Next())
        {
            var (line, value) = (_line, Next());
            if (key is "" or "[" or "]" or ['"', ..] || value is "" or "]")
            {
                throw problems.Fatal(
                    line,
                    key.Length == 0 ? $"the list from line {list.Line} is not closed" : "this is not valid GML",
                    "Check the brackets and quotes here and above"
                );
            }

            DocumentParser.CheckLimits(depth, ++_values, problems, line);
            InputLimits.Check(list.Entries.Count / 2, InputLimits.MaxComponents, "nodes or links", problems);
            list.Entries.Add(
                new DocEntry(
                    line,
                    key.ToLowerInvariant(),
                    value == "[" ? List(depth + 1) : new DocScalar(line, WebUtility.HtmlDecode(value.Trim('"')))
                )
            );
        }

        return list;
    }

    private string Next()
    {
        var match = Token().Match(text, _at) is { Success: true } found
            ? found
            : throw problems.Fatal(_line, "a quote after here is not closed", "Close it");
        (_line, _at) = (_line + match.ValueSpan.Count('\n'), _at + match.Length);
        return match.Groups["token"].Value;
    }
}
