using System.Xml.Linq;
using Netfloor.Formats.Input;
using static Netfloor.Formats.NetworkFiles.XmlInput;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Reads a graph in GraphML, including the labels and arrowheads of drawings from the yEd editor.</summary>
internal sealed class GraphMlReader
{
    private readonly ProblemCollector _problems;

    // A "key" element declares an attribute. Each "data" element refers to a key by its id.
    private readonly Dictionary<string, XElement> _keysById;
    private readonly List<DefaultValue> _defaultValues = [];

    private GraphMlReader(XElement root, ProblemCollector problems)
    {
        _problems = problems;
        _keysById = GetChildren(root, "key")
            .DistinctBy(key => (string?)key.Attribute("id"))
            .ToDictionary(key => (string?)key.Attribute("id") ?? "");
        foreach (var (id, key) in _keysById)
        {
            var appliesTo = (string?)key.Attribute("for") ?? "all";
            foreach (var value in GetChildren(key, "default"))
            {
                _defaultValues.Add(new DefaultValue(appliesTo, new GraphAttribute(GetAttributeName(id), value.Value)));
            }
        }
    }

    public static ImportedGraph Read(XElement root, ProblemCollector problems)
    {
        if (root.Name.LocalName != "graphml" || GetChildren(root, "graph").Count() != 1)
        {
            throw problems.Fatal(
                GetLine(root),
                "this XML is neither GraphML with one graph nor an SNDlib network",
                "Export a single graph as GraphML"
            );
        }

        if (GetDescendants(root, "hyperedge").FirstOrDefault() is { } hyperedge)
        {
            throw problems.Fatal(GetLine(hyperedge), "hyperedges are not read", "Draw a shared segment as a node");
        }

        var reader = new GraphMlReader(root, problems);
        var nodes = GetDescendants(root, "node").Select(reader.ReadNode).ToList();
        var edges = GetDescendants(root, "edge").Select(reader.ReadEdge).ToList();
        return new ImportedGraph(nodes, edges);
    }

    private static bool IsDirected(XElement edge)
    {
        var setting = (string?)edge.Attribute("directed") ?? (string?)edge.Parent?.Attribute("edgedefault");
        return setting?.ToLowerInvariant() is "true" or "1" or "directed";
    }

    private GraphNode ReadNode(XElement element) =>
        new(GetLine(element), GetRequired(element, "id"), ReadAttributes(element));

    private GraphEdge ReadEdge(XElement element)
    {
        var edge = new GraphEdge(
            GetLine(element),
            GetRequired(element, "source"),
            GetRequired(element, "target"),
            IsDirected(element),
            ReadAttributes(element)
        )
        {
            FromPort = (string?)element.Attribute("sourceport"),
            ToPort = (string?)element.Attribute("targetport"),
        };

        // yEd marks every graph as directed, so only the arrowheads show what the author meant.
        if (GetDescendants(element, "Arrows").FirstOrDefault() is { } arrows && element.Attribute("directed") is null)
        {
            return edge.WithArrows((string?)arrows.Attribute("source"), (string?)arrows.Attribute("target"));
        }

        return edge;
    }

    /// <summary>
    /// Returns the attributes of a node or an edge. Where two have the same name, the earlier counts.
    /// </summary>
    private List<GraphAttribute> ReadAttributes(XElement element)
    {
        var dataElements = GetChildren(element, "data");
        var ownValues = dataElements
            .Where(data => !data.HasElements)
            .Select(data => new GraphAttribute(GetAttributeName((string?)data.Attribute("key") ?? ""), data.Value));

        // yEd keeps a node's label deep inside its graphics.
        var labels = dataElements
            .SelectMany(data => GetDescendants(data, "NodeLabel"))
            .Select(label => new GraphAttribute("label", label.Value));

        // The text beside a line in a yEd drawing may say that the link is only planned.
        var notes = dataElements
            .SelectMany(data => GetDescendants(data, "EdgeLabel"))
            .Select(label => new GraphAttribute("note", label.Value));
        var defaults = _defaultValues
            .Where(entry => entry.AppliesTo == "all" || entry.AppliesTo == element.Name.LocalName)
            .Select(entry => entry.Attribute)
            .ExceptBy(ownValues.Where(own => own.Value.Length > 0).Select(own => own.Name), value => value.Name);
        var id = new GraphAttribute("id", (string?)element.Attribute("id") ?? "");
        return [.. ownValues, .. labels, .. notes, .. defaults, id];
    }

    private string GetAttributeName(string keyId) =>
        (string?)_keysById.GetValueOrDefault(keyId)?.Attribute("attr.name") ?? keyId;

    private string GetRequired(XElement element, string name) =>
        (string?)element.Attribute(name)
        ?? throw _problems.Fatal(GetLine(element), $"this {element.Name.LocalName} has no '{name}'", "Add it");

    /// <summary>An attribute's default value, which applies to "node", "edge" or "all".</summary>
    private sealed record DefaultValue(string AppliesTo, GraphAttribute Attribute);
}
