using System.Xml.Linq;
using Netfloor.Formats.Input;
using static Netfloor.Formats.NetworkFiles.XmlInput;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Reads a network in the XML format of SNDlib, the Survivable Network Design library. Its links carry traffic both
/// ways, and its demands are ignored.
/// </summary>
internal static class SndLibReader
{
    /// <summary>Returns the graph, or null if the document is not an SNDlib network.</summary>
    public static ImportedGraph? Read(XElement root, ProblemCollector problems)
    {
        if (GetChildren(root, "networkStructure").FirstOrDefault() is not { } structure)
        {
            return null;
        }

        var nodes = GetDescendants(structure, "node").Select(node => ReadNode(node, problems)).ToList();
        var edges = GetDescendants(structure, "link").Select(link => ReadLink(link, problems)).ToList();
        return new ImportedGraph(nodes, edges);
    }

    private static GraphNode ReadNode(XElement node, ProblemCollector problems)
    {
        var id = RequireValue(node, "id", (string?)node.Attribute("id"), problems);
        var isGeographical = (string?)node.Parent?.Attribute("coordinatesType") == "geographical";
        GraphAttribute[] coordinates = isGeographical
            ? [new("longitude", GetText(node, "x")), new("latitude", GetText(node, "y"))]
            : [];
        return new GraphNode(GetLine(node), id, coordinates);
    }

    private static GraphEdge ReadLink(XElement link, ProblemCollector problems)
    {
        var source = RequireValue(link, "source", GetText(link, "source"), problems);
        var target = RequireValue(link, "target", GetText(link, "target"), problems);
        var id = new GraphAttribute("id", (string?)link.Attribute("id") ?? "");
        return new GraphEdge(GetLine(link), source, target, IsDirected: false, [id]);
    }

    private static string GetText(XElement parent, string name) =>
        GetDescendants(parent, name).FirstOrDefault()?.Value.Trim() ?? "";

    private static string RequireValue(XElement element, string name, string? value, ProblemCollector problems)
    {
        if (string.IsNullOrEmpty(value))
        {
            throw problems.Fatal(GetLine(element), $"this {element.Name.LocalName} has no '{name}'", "Add it");
        }

        return value;
    }
}
