using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Reads the nodes and links of a containerlab topology file.</summary>
internal static class ContainerlabReader
{
    // These endpoints lead out of the lab. As nodes they would join everything that is plugged into them.
    private static readonly string[] ExternalEndpoints = ["host", "mgmt-net", "macvlan"];

    /// <summary>Returns the graph, or null if the document is not a containerlab topology.</summary>
    public static ImportedGraph? Read(DocValue document, ProblemCollector problems)
    {
        if (document is not DocMap root || root["topology"] is not DocMap topology)
        {
            return null;
        }

        var edges = new List<GraphEdge>();
        var skippedLines = new List<int>();
        foreach (var link in (topology["links"] as DocList)?.Items ?? [])
        {
            if (ReadEndpoints(link) is [var from, var to] && IsInLab(from) && IsInLab(to))
            {
                edges.Add(CreateEdge(link, from, to));
            }
            else
            {
                skippedLines.Add(link.Line);
            }
        }

        if (skippedLines.Count > 0)
        {
            problems.AddWarning(
                skippedLines[0],
                $"left out: {DisplayFormat.Count(skippedLines.Count, "link")} without two nodes of the lab as "
                    + "endpoints",
                "Give both endpoints of any that joins two"
            );
        }

        var nodeEntries = (topology["nodes"] as DocMap)?.Entries ?? [];
        var nodes = nodeEntries.ConvertAll(entry => new GraphNode(
            entry.Line,
            entry.Key,
            NodeLinkJsonReader.ReadNestedStatus(entry.Value)
        ));
        return new ImportedGraph(nodes, edges);
    }

    private static bool IsInLab(LinkEnd end) => !ExternalEndpoints.Contains(end.Device);

    private static GraphEdge CreateEdge(DocValue link, LinkEnd from, LinkEnd to)
    {
        var status = NodeLinkJsonReader.ReadNestedStatus(link);
        return new GraphEdge(link.Line, from.Device, to.Device, IsDirected: false, status).WithPorts(
            from.Port,
            to.Port
        );
    }

    private static List<LinkEnd> ReadEndpoints(DocValue link) =>
        link is DocMap map && map["endpoints"] is DocList endpoints ? endpoints.Items.ConvertAll(ReadEndpoint) : [];

    // An endpoint is either a mapping, or the short form "node:port".
    private static LinkEnd ReadEndpoint(DocValue endpoint)
    {
        if (endpoint is DocMap map)
        {
            return new LinkEnd(GetText(map["node"]), GetText(map["interface"]));
        }

        var parts = GetText(endpoint).Split(':', 2);
        return new LinkEnd(parts[0], parts.ElementAtOrDefault(1) ?? "");
    }

    private static string GetText(DocValue? value) => (value as DocScalar)?.Text?.Trim() ?? "";
}
