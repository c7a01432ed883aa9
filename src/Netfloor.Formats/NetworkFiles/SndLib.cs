using System.Xml.Linq;
using Netfloor.Formats.Input;
using static Netfloor.Formats.NetworkFiles.Xml;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>SNDlib's XML. Its links carry traffic both ways, and its demands are not links.</summary>
internal static class SndLib
{
    /// <summary>Null if the document has another form.</summary>
    public static ForeignGraph? Read(XElement root, Problems problems)
    {
        if (Children(root, "networkStructure").FirstOrDefault() is not { } structure)
        {
            return null;
        }

        static string Text(XElement item, string name) => All(item, name).FirstOrDefault()?.Value.Trim() ?? "";
        string Required(XElement item, string name, string? text) =>
            string.IsNullOrEmpty(text)
                ? throw problems.Fatal(LineOf(item), $"this {item.Name.LocalName} has no '{name}'", "Add it")
                : text;
        Item NodeOf(XElement node) =>
            new(
                LineOf(node),
                (string?)node.Parent?.Attribute("coordinatesType") == "geographical"
                    ? [("longitude", Text(node, "x")), ("latitude", Text(node, "y"))]
                    : []
            );
        return new ForeignGraph(
            [
                .. All(structure, "node")
                    .Select(node => (Required(node, "id", (string?)node.Attribute("id")), NodeOf(node))),
            ],
            [
                .. All(structure, "link")
                    .Select(link => new Edge(
                        LineOf(link),
                        Required(link, "source", Text(link, "source")),
                        Required(link, "target", Text(link, "target")),
                        IsDirected: false,
                        [("id", (string?)link.Attribute("id") ?? "")]
                    )),
            ]
        );
    }
}
