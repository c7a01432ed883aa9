using System.Text.RegularExpressions;
using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Builds a graph from the connections in a NetBox export, and warns of those that it leaves out.</summary>
/// <remarks>
/// Only a connected cable between two data interfaces is a link. A patch panel that was taken for a node would join all
/// the circuits that pass through it. The lanes of a breakout cable fail together, so they count as one link if they
/// join the same two devices, and otherwise share a risk group.
/// </remarks>
internal static partial class NetBoxGraphBuilder
{
    private const int MaxSharedNameWarnings = 20;

    public static ImportedGraph Build(List<NetBoxConnection> connections, ProblemCollector problems)
    {
        // A list of interfaces has each link twice, once from each end.
        InputLimits.Check(connections.Count / 2, InputLimits.MaxComponents, "links", problems);
        var dataConnections = QualifySharedDeviceNames(SelectDataConnections(connections, problems), problems);
        var links = RemoveParallelLanes(dataConnections.DistinctBy(GetDeduplicationKey));

        var linkCountsByPart = links.SelectMany(link => link.SharableParts).CountBy(part => part).ToDictionary();
        var edges = links.ConvertAll(link => CreateEdge(link, linkCountsByPart));
        return new ImportedGraph(Nodes: null, edges) { HasPortsInLinkNames = true };
    }

    private static List<NetBoxConnection> SelectDataConnections(
        List<NetBoxConnection> connections,
        ProblemCollector problems
    )
    {
        var connectionsByReason = connections.ToLookup(FindExclusionReason);
        foreach (var excluded in connectionsByReason.Where(group => group.Key is not null))
        {
            problems.AddWarning(
                excluded.First().Line,
                $"left out: {DisplayFormat.Count(excluded.Count(), "cable")} {excluded.Key}",
                "For paths through patch panels and circuits, give the answer of /api/dcim/interfaces/"
            );
        }

        return [.. connectionsByReason[key: null]];
    }

    /// <summary>Returns why a connection is not a link, in words for a warning, or null if it is a link.</summary>
    private static string? FindExclusionReason(NetBoxConnection connection)
    {
        if (connection.Status.ToLowerInvariant() is not ("" or "connected"))
        {
            return "not connected";
        }

        var ends = connection.Ends;
        if (ends.Any(end => end.Device.Length == 0 || end.Device.Contains(',')))
        {
            return "without one device at each end";
        }

        if (ends.Any(end => end.Type == NetBoxTermination.DisabledType))
        {
            return "on interfaces that are not enabled";
        }

        var ports = ends.Select(end => (end.Device, new Port(null, end.Port)));
        if (
            ends.Any(end => end.Type == NetBoxTermination.ManagementType)
            || PortRules.Default.ReasonToExclude(ports) is not null
        )
        {
            return "on management ports";
        }

        if (connection.CableType.Equals("power", StringComparison.OrdinalIgnoreCase) || !ends.All(IsInterface))
        {
            return "to power, console or patch panel ports";
        }

        return null;
    }

    private static bool IsInterface(NetBoxTermination end)
    {
        if (end.Type.Length > 0)
        {
            return end.Type == "dcim.interface";
        }

        // The table export does not give a termination's type, so only the names can tell.
        return !NonInterfacePortRegex().IsMatch(end.Port) && !PanelOrPduRegex().IsMatch(end.Device);
    }

    /// <summary>
    /// Appends the id or site to each name that several devices share. A name is unique only within a site and a
    /// tenant, and two devices as one node would join paths that are really separate.
    /// </summary>
    private static List<NetBoxConnection> QualifySharedDeviceNames(
        List<NetBoxConnection> connections,
        ProblemCollector problems
    )
    {
        var qualifiersByName = connections
            .SelectMany(connection => connection.Ends)
            .Where(end => end.DeviceQualifier.Length > 0)
            .DistinctBy(end => (end.Device, end.DeviceQualifier))
            .ToLookup(end => end.Device, end => end.DeviceQualifier);
        foreach (var qualifiers in qualifiersByName.Where(group => group.Count() > 1).Take(MaxSharedNameWarnings))
        {
            problems.AddWarning(
                line: 0,
                $"several devices are named {Spelling.Quote(qualifiers.Key)}",
                "They stay apart, each with its id or site after its name, "
                    + $"as in '{qualifiers.Key}#{qualifiers.Last()}'"
            );
        }

        return connections.ConvertAll(connection =>
            connection with
            {
                A = Qualify(connection.A),
                B = Qualify(connection.B),
            }
        );

        NetBoxTermination Qualify(NetBoxTermination end)
        {
            var isNameShared = qualifiersByName[end.Device].Count() > 1;
            return isNameShared ? end with { Device = $"{end.Device}#{end.DeviceQualifier}" } : end;
        }
    }

    /// <summary>
    /// Returns the name DEVICE:PORT--DEVICE:PORT, which is the same from either end, or null if a port is unknown.
    /// </summary>
    private static string? GetLinkName(NetBoxConnection connection)
    {
        if (connection.A.Port.Length == 0 || connection.B.Port.Length == 0)
        {
            return null;
        }

        var cable = new Cable(
            new LinkEnd(connection.A.Device, connection.A.Port),
            new LinkEnd(connection.B.Device, connection.B.Port)
        );
        return cable.Name;
    }

    private static string GetDeduplicationKey(NetBoxConnection connection) =>
        GetLinkName(connection) ?? $"{connection.Line}";

    /// <summary>
    /// Drops each connection that shares a cable or port with an earlier one between the same devices.
    /// </summary>
    private static List<NetBoxConnection> RemoveParallelLanes(IEnumerable<NetBoxConnection> connections)
    {
        var links = new List<NetBoxConnection>();
        var usedParts = new HashSet<(string FromDevice, string ToDevice, string Part)>();
        foreach (var connection in connections)
        {
            var from = connection.A.Device;
            var to = connection.B.Device;
            var parts = connection.SharableParts.ToList();
            if (!parts.Exists(part => usedParts.Contains((from, to, part)) || usedParts.Contains((to, from, part))))
            {
                links.Add(connection);
            }

            usedParts.UnionWith(parts.Select(part => (from, to, part)));
        }

        return links;
    }

    private static GraphEdge CreateEdge(NetBoxConnection link, Dictionary<string, int> linkCountsByPart)
    {
        var name = new GraphAttribute("name", GetLinkName(link) ?? "");

        // The name has a space so that it differs from a custom field called risk_groups, and both count.
        var sharedParts = link.SharableParts.Where(part => linkCountsByPart[part] > 1);
        var riskGroups = new GraphAttribute("risk groups", string.Join(',', sharedParts));
        return new GraphEdge(
            link.Line,
            link.A.Device,
            link.B.Device,
            IsDirected: false,
            [name, riskGroups, .. link.Attributes]
        )
        {
            FromPort = link.A.Port,
            ToPort = link.B.Port,
        };
    }

    [GeneratedRegex(
        @"^(front|rear|psu|ps[0-9]|pem|power|outlet|console|con[0-9]|aux|tty|[fr]p ?[0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NonInterfacePortRegex();

    [GeneratedRegex(@"panel|patch|(^|[^a-z])(odf|pdu|pp)([^a-z]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex PanelOrPduRegex();
}
