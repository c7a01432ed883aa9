using System.Xml.Linq;
using Netfloor.Formats.Input;
using static Netfloor.Formats.NetworkFiles.XmlInput;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>SNDlib's XML. Its links carry traffic both ways, and its demands are not links.</summary>
internal static class SndLibReader
{
    /// <summary>Null if the document has another form.</summary>
    public static ImportedGraph? Read(XElement root, ProblemCollector problems)
    {
        if (GetChildren(root, "networkStructure").FirstOrDefault() is not { } structure)
        {
            return null;
        }

        static string Text(XElement item, string name) =>
            GetDescendants(item, name).FirstOrDefault()?.Value.Trim() ?? "";
        string Required(XElement item, string name, string? text) =>
            string.IsNullOrEmpty(text)
                ? throw problems.Fatal(GetLine(item), $"this {item.Name.LocalName} has no '{name}'", "Add it")
                : text;
        GraphElement NodeOf(XElement node) =>
            new(
                GetLine(node),
                (string?)node.Parent?.Attribute("coordinatesType") == "geographical"
                    ? [("longitude", Text(node, "x")), ("latitude", Text(node, "y"))]
                    : []
            );
        return new ImportedGraph(
            [
                .. GetDescendants(structure, "node")
                    .Select(node => (Required(node, "id", (string?)node.Attribute("id")), NodeOf(node))),
            ],
            [
                .. GetDescendants(structure, "link")
                    .Select(link => new GraphEdge(
                        GetLine(link),
                        Required(link, "source", Text(link, "source")),
                        Required(link, "target", Text(link, "target")),
                        IsDirected: false,
                        [("id", (string?)link.Attribute("id") ?? "")]
                    )),
            ]
        );
    }
}
