using System.Xml;
using System.Xml.Linq;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Reads XML within the limits, and finds elements whatever their namespace.</summary>
internal static class XmlInput
{
    public static XElement Load(string text, ProblemCollector problems)
    {
        // A DOCTYPE is skipped, so nothing is ever fetched or expanded.
        XmlReader Open() =>
            XmlReader.Create(
                new StringReader(text.TrimStart()),
                new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null }
            );
        if (text.IndexOf("<!ENTITY", StringComparison.Ordinal) is >= 0 and var at)
        {
            throw problems.Fatal(
                text.AsSpan(0, at).Count('\n') + 1,
                "XML entities are not read",
                "Remove the DOCTYPE, and write their text out"
            );
        }

        try
        {
            using (var scout = Open())
            {
                for (
                    var (values, items) = (0, 0);
                    scout.Read();
                    values += scout.NodeType == XmlNodeType.Element ? 1 : 0
                )
                {
                    items += scout is { NodeType: XmlNodeType.Element, LocalName: "node" or "edge" or "link" } ? 1 : 0;
                    InputLimits.Check(items / 2, InputLimits.MaxComponents, "nodes or links", problems);
                    DocumentParser.CheckLimits(scout.Depth, values, problems, GetLine(scout));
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

    public static int GetLine(object place) => ((IXmlLineInfo)place).LineNumber;

    public static IEnumerable<XElement> GetChildren(XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    public static IEnumerable<XElement> GetDescendants(XElement parent, string name) =>
        parent.Descendants().Where(child => child.Name.LocalName == name);
}
