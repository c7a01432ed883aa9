using System.Xml;
using System.Xml.Linq;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

internal static class GraphMl
{
    public static ForeignGraph Read(string text, Problems problems)
    {
        var root = Load(text, problems);
        if (root.Name.LocalName != "graphml" || Children(root, "graph").ToList() is not [_])
        {
            throw problems.Fatal(LineOf(root), "this XML is not GraphML with one graph", "Export a single graph as GraphML");
        }

        if (All(root, "hyperedge").FirstOrDefault() is { } hyperedge)
        {
            throw problems.Fatal(LineOf(hyperedge), "hyperedges are not read", "Draw a shared segment as a node");
        }

        var keys = Children(root, "key").DistinctBy(key => (string?)key.Attribute("id")).ToDictionary(key => (string?)key.Attribute("id") ?? "");
        string NameOf(string id) => (string?)keys.GetValueOrDefault(id)?.Attribute("attr.name") ?? id;
        var defaults = keys.SelectMany(
                key => Children(key.Value, "default"),
                (key, value) => (For: (string?)key.Value.Attribute("for") ?? "all", Name: NameOf(key.Key), value.Value)
            )
            .ToList();

        // yEd keeps a node's label deep in its graphics.
        List<(string, string)> Data(XElement item) =>
            [
                .. Children(item, "data").Where(data => !data.HasElements).Select(data => (NameOf((string?)data.Attribute("key") ?? ""), data.Value)),
                .. Children(item, "data").SelectMany(data => All(data, "NodeLabel")).Select(label => ("label", label.Value)),
                .. defaults.Where(entry => entry.For == "all" || entry.For == item.Name.LocalName).Select(entry => (entry.Name, entry.Value)),
                ("id", (string?)item.Attribute("id") ?? ""),
            ];
        string Required(XElement item, string name) =>
            (string?)item.Attribute(name) ?? throw problems.Fatal(LineOf(item), $"this {item.Name.LocalName} has no '{name}'", "Add it");
        bool IsDirected(XElement edge) =>
            ((string?)edge.Attribute("directed") ?? (string?)edge.Parent?.Attribute("edgedefault"))?.ToLowerInvariant() is "true" or "1" or "directed";
        return new ForeignGraph(
            [.. All(root, "node").Select(node => (Required(node, "id"), new Item(LineOf(node), Data(node))))],
            [.. All(root, "edge").Select(edge => new Edge(LineOf(edge), Required(edge, "source"), Required(edge, "target"), IsDirected(edge), Data(edge)))]
        );
    }

    private static XElement Load(string text, Problems problems)
    {
        // A DOCTYPE is skipped, so nothing is ever fetched or expanded.
        XmlReader Open() =>
            XmlReader.Create(new StringReader(text.TrimStart()), new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
        if (text.IndexOf("<!ENTITY", StringComparison.Ordinal) is >= 0 and var at)
        {
            throw problems.Fatal(text.AsSpan(0, at).Count('\n') + 1, "XML entities are not read", "Remove the DOCTYPE, and write their text out");
        }

        try
        {
            using (var scout = Open())
            {
                for (var values = 0; scout.Read(); values += scout.NodeType == XmlNodeType.Element ? 1 : 0)
                {
                    Document.CheckLimits(scout.Depth, values, problems, LineOf(scout));
                }
            }

            using var reader = Open();
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException bad)
        {
            throw problems.Fatal(
                bad.LineNumber,
                $"this is not valid XML ({bad.Message.Split(" Line ")[0].TrimEnd('.')})",
                "Check the tags there, or export it again"
            );
        }
    }

    private static int LineOf(object place) => ((IXmlLineInfo)place).LineNumber;

    private static IEnumerable<XElement> Children(XElement parent, string name) => parent.Elements().Where(child => child.Name.LocalName == name);

    private static IEnumerable<XElement> All(XElement parent, string name) => parent.Descendants().Where(child => child.Name.LocalName == name);
}
