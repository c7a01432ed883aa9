using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>The node-link form of NetworkX and D3.</summary>
internal static class NodeLinkJsonReader
{
    /// <summary>Null if the document has another form.</summary>
    public static ImportedGraph? Read(DocValue document, ProblemCollector problems)
    {
        if (
            document is not DocMap root
            || (root["links"] ?? root["edges"]) is not DocList { Items: [DocMap first, ..] edges }
            || first["source"] is null
            || root["pairs"] is not null
        )
        {
            return null;
        }

        // D3 refers to nodes by their place in the list, or else by name.
        var nodes = (root["nodes"] as DocList)
            ?.Items.Select(node => node as DocMap ?? new DocMap(node.Line, [new DocEntry(node.Line, "id", node)]))
            .ToList();
        var isByName =
            nodes?.Exists(node =>
                Text(node["name"]) == End(first, "source") && !int.TryParse(Text(node["name"]), out _)
            ) == true;
        var isDirected = Syntax.Flag.Parse(Text(root["directed"]) ?? "") == true;
        return new ImportedGraph(
            nodes
                ?.Select(
                    (node, place) =>
                        (
                            Text(node["id"]) ?? (isByName ? Text(node["name"]) : null) ?? $"{place}",
                            new GraphElement(node.Line, ReadAttributes(node))
                        )
                )
                .ToList(),
            [
                .. edges
                    .Select(edge => edge as DocMap ?? new DocMap(edge.Line, []))
                    .Select(edge => new GraphEdge(
                        edge.Line,
                        End(edge, "source"),
                        End(edge, "target"),
                        isDirected,
                        ReadAttributes(edge)
                    )),
            ]
        );

        string End(DocMap edge, string key) =>
            Text(edge[key] is DocMap node ? node["id"] : edge[key])
            ?? throw problems.Fatal(edge.Line, $"this edge has no '{key}'", "Add it");
    }

    /// <summary>A list, or a key that is repeated as in GML, becomes its values with commas between.</summary>
    public static IEnumerable<(string Name, string Value)> ReadAttributes(DocMap item) =>
        item
            .Entries.GroupBy(entry => entry.Key)
            .Select(same => (same.Key, string.Join(',', same.Select(entry => Text(entry.Value)))));

    private static string? Text(DocValue? value) =>
        value is DocList list ? string.Join(',', list.Items.Select(Text)) : (value as DocScalar)?.Text;
}
