using System.Xml.Linq;
using Netfloor.Formats.Input;
using static Netfloor.Formats.NetworkFiles.XmlInput;

namespace Netfloor.Formats.NetworkFiles;

internal static class GraphMlReader
{
    public static ImportedGraph Read(XElement root, ProblemCollector problems)
    {
        if (root.Name.LocalName != "graphml" || GetChildren(root, "graph").ToList() is not [_])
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

        var keys = GetChildren(root, "key")
            .DistinctBy(key => (string?)key.Attribute("id"))
            .ToDictionary(key => (string?)key.Attribute("id") ?? "");
        string NameOf(string id) => (string?)keys.GetValueOrDefault(id)?.Attribute("attr.name") ?? id;
        var defaults = keys.SelectMany(
                key => GetChildren(key.Value, "default"),
                (key, value) => (For: (string?)key.Value.Attribute("for") ?? "all", Name: NameOf(key.Key), value.Value)
            )
            .ToList();

        // yEd keeps a node's label deep in its graphics.
        List<(string, string)> Data(XElement item) =>
            [
                .. GetChildren(item, "data")
                    .Where(data => !data.HasElements)
                    .Select(data => (NameOf((string?)data.Attribute("key") ?? ""), data.Value)),
                .. GetChildren(item, "data")
                    .SelectMany(data => GetDescendants(data, "NodeLabel"))
                    .Select(label => ("label", label.Value)),
                .. defaults
                    .Where(entry => entry.For == "all" || entry.For == item.Name.LocalName)
                    .Select(entry => (entry.Name, entry.Value)),
                ("id", (string?)item.Attribute("id") ?? ""),
            ];
        string Required(XElement item, string name) =>
            (string?)item.Attribute(name)
            ?? throw problems.Fatal(GetLine(item), $"this {item.Name.LocalName} has no '{name}'", "Add it");
        bool IsDirected(XElement edge) =>
            ((string?)edge.Attribute("directed") ?? (string?)edge.Parent?.Attribute("edgedefault"))?.ToLowerInvariant()
                is "true"
                    or "1"
                    or "directed";

        // yEd marks every graph as directed, and shows what is meant by the arrows.
        GraphEdge EdgeOf(XElement item)
        {
            var edge = new GraphEdge(
                GetLine(item),
                Required(item, "source"),
                Required(item, "target"),
                IsDirected(item),
                Data(item)
            );
            return GetDescendants(item, "Arrows").FirstOrDefault() is { } arrows && item.Attribute("directed") is null
                ? edge.WithArrows((string?)arrows.Attribute("source"), (string?)arrows.Attribute("target"))
                : edge;
        }

        return new ImportedGraph(
            [
                .. GetDescendants(root, "node")
                    .Select(node => (Required(node, "id"), new GraphElement(GetLine(node), Data(node)))),
            ],
            [.. GetDescendants(root, "edge").Select(EdgeOf)]
        );
    }
}
