using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>A containerlab topology file.</summary>
internal static class ContainerlabReader
{
    // These lead out of the lab. As nodes they would join all that is plugged into them.
    private static readonly string[] Outside = ["host", "mgmt-net", "macvlan"];

    /// <summary>Null if the document has another form.</summary>
    public static ImportedGraph? Read(DocValue document, ProblemCollector problems)
    {
        if ((document as DocMap)?["topology"] is not DocMap topology)
        {
            return null;
        }

        var nodes = (topology["nodes"] as DocMap)?.Entries ?? [];
        var links = ((topology["links"] as DocList)?.Items ?? []).ToLookup(link =>
            EndsOf(link) is [var a, var b] && !Outside.Contains(a.Device) && !Outside.Contains(b.Device)
        );
        if (links[false].FirstOrDefault() is { } first)
        {
            problems.AddWarning(
                first.Line,
                $"left out: {DisplayFormat.Count(links[false].Count(), "link")} without two nodes of the lab as endpoints",
                "Give both endpoints of any that joins two"
            );
        }

        GraphEdge EdgeOf(int line, List<LinkEnd> ends) =>
            new(line, ends[0].Device, ends[1].Device, IsDirected: false, [])
            {
                Cable = ends.TrueForAll(end => end.Port.Length > 0) ? new Cable(ends[0], ends[1]) : null,
            };
        return new ImportedGraph(
            [.. nodes.Select(node => (node.Key, new GraphElement(node.Line, [])))],
            [.. links[true].Select(link => EdgeOf(link.Line, EndsOf(link)))]
        );
    }

    // Briefly as "node:port", or in full as a mapping.
    private static List<LinkEnd> EndsOf(DocValue link)
    {
        static string Text(DocValue? value) => (value as DocScalar)?.Text?.Trim() ?? "";
        return (((link as DocMap)?["endpoints"] as DocList)?.Items ?? []).ConvertAll(end =>
            end is DocMap full
                ? new LinkEnd(Text(full["node"]), Text(full["interface"]))
                : new LinkEnd(Text(end).Split(':')[0], Text(end).Split(':', 2).ElementAtOrDefault(1) ?? "")
        );
    }
}
