using System.Xml;
using System.Xml.Linq;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Loads untrusted XML within the input limits, and finds elements whatever their namespace.</summary>
internal static class XmlInput
{
    public static XElement Load(string text, ProblemCollector problems)
    {
        var entityIndex = text.IndexOf("<!ENTITY", StringComparison.Ordinal);
        if (entityIndex >= 0)
        {
            var line = text.AsSpan(0, entityIndex).Count('\n') + 1;
            throw problems.Fatal(line, "XML entities are not read", "Remove the DOCTYPE, and write their text out");
        }

        try
        {
            CheckLimits(text, problems);
            using var reader = CreateReader(text);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException exception)
        {
            var messageWithoutPosition = exception.Message.Split(" Line ")[0].TrimEnd('.');
            throw problems.Fatal(
                exception.LineNumber,
                $"this is not valid XML ({messageWithoutPosition})",
                "Check the tags there, or export it again"
            );
        }
    }

    public static int GetLine(IXmlLineInfo position) => position.LineNumber;

    public static IEnumerable<XElement> GetChildren(XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    public static IEnumerable<XElement> GetDescendants(XElement parent, string name) =>
        parent.Descendants().Where(child => child.Name.LocalName == name);

    // A DOCTYPE is skipped, so nothing is ever fetched or expanded.
    private static XmlReader CreateReader(string text)
    {
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        return XmlReader.Create(new StringReader(text.TrimStart()), settings);
    }

    /// <summary>Streams through the text, so that an oversized document is rejected before a tree is built.</summary>
    private static void CheckLimits(string text, ProblemCollector problems)
    {
        using var reader = CreateReader(text);
        var elementCount = 0;
        var nodeAndLinkCount = 0;
        while (reader.Read())
        {
            var isElement = reader.NodeType == XmlNodeType.Element;
            if (isElement && reader.LocalName is "node" or "edge" or "link")
            {
                nodeAndLinkCount++;
            }

            // Nodes and links are counted together here, so there may be twice as many as the limit.
            InputLimits.Check(nodeAndLinkCount / 2, InputLimits.MaxComponents, "nodes or links", problems);
            DocumentParser.CheckLimits(reader.Depth, elementCount, problems, GetLine((IXmlLineInfo)reader));
            if (isElement)
            {
                elementCount++;
            }
        }
    }
}
