using System.Text.RegularExpressions;
using Netfloor.Discovery;
using Netfloor.Discovery.Ports;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Removes the edges of an imported graph that are no path for traffic, and warns of them. These are links that are
/// not in service, and links on management ports, console ports and tunnels.
/// </summary>
internal static partial class UnusableLinkFilter
{
    private const string PortFix = "Remove or change the port's name for any that is a path of its own for traffic";

    public static ImportedGraph Apply(ImportedGraph graph, ProblemCollector problems)
    {
        var exclusionsByNodeId = new Dictionary<string, LinkExclusion>();
        foreach (var node in graph.Nodes ?? [])
        {
            if (ServiceStatus.FindNodeExclusion(node.Attributes) is { } exclusion)
            {
                exclusionsByNodeId[node.Id] = exclusion;
            }
        }

        var outOfBandEnds = FindOutOfBandEnds(graph.Edges);
        var warnings = new ExcludedLinkWarnings();
        var usableEdges = new List<GraphEdge>();
        foreach (var edge in graph.Edges)
        {
            var exclusion = ServiceStatus.FindLinkExclusion(edge.Attributes)
                ?? exclusionsByNodeId.GetValueOrDefault(edge.From)
                ?? exclusionsByNodeId.GetValueOrDefault(edge.To)
                ?? FindPortExclusion(edge, outOfBandEnds);
            if (exclusion is null)
            {
                usableEdges.Add(edge);
            }
            else
            {
                warnings.Add(edge.Line, exclusion);
            }
        }

        warnings.Report(problems);
        return graph with { Edges = usableEdges };
    }

    /// <summary>
    /// Finds the management ports that are named like data ports. A file does not give a device's operating system, so
    /// that is inferred from the names of the device's other ports.
    /// </summary>
    private static HashSet<LinkEnd> FindOutOfBandEnds(IEnumerable<GraphEdge> edges)
    {
        var outOfBandEnds = new HashSet<LinkEnd>();
        foreach (var deviceEnds in edges.SelectMany(GetNamedEnds).Distinct().GroupBy(end => end.Device))
        {
            var ports = deviceEnds.Select(end => new Port(IfIndex: null, end.Port)).ToList();
            foreach (var port in PortClassifier.FindOutOfBandPorts(ports, systemDescription: null))
            {
                outOfBandEnds.Add(new LinkEnd(deviceEnds.Key, port.Name));
            }
        }

        return outOfBandEnds;
    }

    private static LinkExclusion? FindPortExclusion(GraphEdge edge, HashSet<LinkEnd> outOfBandEnds)
    {
        foreach (var end in GetNamedEnds(edge))
        {
            if (
                outOfBandEnds.Contains(end)
                || PortClassifier.IsManagementName(end.Port)
                || ConsolePortRegex().IsMatch(end.Port)
            )
            {
                return new LinkExclusion("on a management port such as", $"{end.Device}:{end.Port}", PortFix);
            }

            // A tunnel runs over other links, and fails with them.
            if (PortClassifier.IsTunnel(new Port(IfIndex: null, end.Port)))
            {
                return new LinkExclusion("on a tunnel such as", $"{end.Device}:{end.Port}", PortFix);
            }
        }

        return null;
    }

    /// <summary>Returns those ends of an edge whose port the file gives, in its syntax or in an attribute.</summary>
    private static IEnumerable<LinkEnd> GetNamedEnds(GraphEdge edge)
    {
        if ((edge.FromPort ?? FindValue(edge, FromPortKeyRegex())) is { Length: > 0 } fromPort)
        {
            yield return new LinkEnd(edge.From, fromPort);
        }

        if ((edge.ToPort ?? FindValue(edge, ToPortKeyRegex())) is { Length: > 0 } toPort)
        {
            yield return new LinkEnd(edge.To, toPort);
        }
    }

    private static string? FindValue(GraphEdge edge, Regex keyRegex) =>
        edge.Values.FirstOrDefault(entry => keyRegex.IsMatch(entry.Key)).Value;

    [GeneratedRegex("^(source|src|from|local)_?(port|interface|intf|iface|if)(_?name)?$|^taillabel$")]
    private static partial Regex FromPortKeyRegex();

    [GeneratedRegex("^(target|tgt|dst|dest|to|remote)_?(port|interface|intf|iface|if)(_?name)?$|^headlabel$")]
    private static partial Regex ToPortKeyRegex();

    [GeneratedRegex("^(console|con ?[0-9]*$|aux ?[0-9]*$)", RegexOptions.IgnoreCase)]
    private static partial Regex ConsolePortRegex();
}
