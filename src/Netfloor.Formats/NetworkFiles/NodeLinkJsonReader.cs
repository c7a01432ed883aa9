using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Reads a graph in the node-link JSON format of NetworkX and D3.</summary>
internal static class NodeLinkJsonReader
{
    /// <summary>Returns the graph, or null if the document is not in node-link format.</summary>
    public static ImportedGraph? Read(DocValue document, ProblemCollector problems)
    {
        // Only netfloor's own format has 'pairs'.
        if (document is not DocMap root || root["pairs"] is not null)
        {
            return null;
        }

        if (
            (root["links"] ?? root["edges"]) is not DocList { Items: [DocMap firstEdge, ..] edgeItems }
            || firstEdge["source"] is null
        )
        {
            return null;
        }

        var nodes = root["nodes"] is DocList nodeList ? ReadNodes(nodeList, firstEdge, problems) : null;
        var isDirected = Syntax.Flag.Parse(GetText(root["directed"]) ?? "") == true;
        var edges = edgeItems.ConvertAll(item => ReadEdge(item, isDirected, problems));
        return new ImportedGraph(nodes, edges);
    }

    /// <summary>
    /// Returns a mapping's entries as attributes. The items of a list, and the values of a key that is repeated as in
    /// GML, are joined with commas.
    /// </summary>
    public static IEnumerable<GraphAttribute> ReadAttributes(DocMap map) =>
        map
            .Entries.GroupBy(entry => entry.Key, entry => GetText(entry.Value))
            .Select(values => new GraphAttribute(values.Key, string.Join(',', values)))
            .Concat(ReadNestedStatus(map));

    /// <summary>
    /// Returns the attributes that may say whether an element is in service, from the mappings in which formats keep
    /// their users' own attributes.
    /// </summary>
    public static IEnumerable<GraphAttribute> ReadNestedStatus(DocValue element) =>
        from container in (element as DocMap)?.Entries ?? []
        where container.Key is "properties" or "attributes" or "data" or "labels" or "vars"
        from entry in (container.Value as DocMap)?.Entries ?? []
        where ServiceStatus.IsStatusName(entry.Key)
        select new GraphAttribute(entry.Key, GetText(entry.Value) ?? "");

    private static List<GraphNode> ReadNodes(DocList list, DocMap firstEdge, ProblemCollector problems)
    {
        // A node that is not a mapping is just an id.
        var maps = list.Items.ConvertAll(item =>
            item as DocMap ?? new DocMap(item.Line, [new DocEntry(item.Line, "id", item)])
        );

        // In D3, an edge refers to a node without an id either by its name or by its position in the list. The first
        // edge shows which.
        var areReferencedByName = maps.Select(map => GetText(map["name"]))
            .Any(name => name == ReadEnd(firstEdge, "source", problems) && !int.TryParse(name, out _));
        var nodes = new List<GraphNode>();
        foreach (var (position, map) in maps.Index())
        {
            var name = areReferencedByName ? GetText(map["name"]) : null;
            var id = GetText(map["id"]) ?? name ?? $"{position}";
            nodes.Add(new GraphNode(map.Line, id, ReadAttributes(map)));
        }

        return nodes;
    }

    private static GraphEdge ReadEdge(DocValue item, bool isDirected, ProblemCollector problems)
    {
        var edge = item as DocMap ?? new DocMap(item.Line, []);
        var source = ReadEnd(edge, "source", problems);
        var target = ReadEnd(edge, "target", problems);
        return new GraphEdge(edge.Line, source, target, isDirected, ReadAttributes(edge));
    }

    // An end is either a node's id, or a copy of the whole node.
    private static string ReadEnd(DocMap edge, string key, ProblemCollector problems)
    {
        var id = edge[key] is DocMap node ? node["id"] : edge[key];
        return GetText(id) ?? throw problems.Fatal(edge.Line, $"this edge has no '{key}'", "Add it");
    }

    private static string? GetText(DocValue? value) =>
        value is DocList list ? string.Join(',', list.Items.Select(GetText)) : (value as DocScalar)?.Text;
}
