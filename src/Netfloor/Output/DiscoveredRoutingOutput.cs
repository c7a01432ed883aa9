using Netfloor.Discovery;
using Netfloor.Discovery.Routing;

namespace Netfloor.Output;

/// <summary>Presents the areas and AS numbers that <c>discover</c> and <c>init</c> have found.</summary>
internal static class DiscoveredRoutingOutput
{
    /// <summary>Prints the tables of routers and of adjacencies through switches, if there are any.</summary>
    public static void Print(Terminal terminal, Topology topology)
    {
        if (topology.Routers.Count > 0)
        {
            var areasByRouter = GetAreasByRouter(topology);
            var rows = topology
                .Routers.OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .Select(entry => FormatRouter(entry.Key, entry.Value, areasByRouter[entry.Key]));
            terminal.WriteLine();
            terminal.WriteTable([$"Routers ({topology.Routers.Count})", "AS", "Own address", "Areas"], rows);
        }

        if (topology.SwitchedAdjacencies.Count > 0)
        {
            terminal.WriteLine();
            terminal.WriteTable(
                [$"Adjacencies through switches ({topology.SwitchedAdjacencies.Count})", "Areas", "Over", "Notes"],
                topology.SwitchedAdjacencies.Select(FormatAdjacency)
            );
        }
    }

    /// <summary>Returns a sentence that lists the areas and AS numbers, or null if there are none.</summary>
    public static string? Summarize(Topology topology)
    {
        var areas = DiscoveredArea.Sort(GetAreasByRouter(topology).SelectMany(areasOfRouter => areasOfRouter));
        var asns = topology.Routers.Values.Select(router => router.Asn).OfType<uint>().Distinct().Order().ToList();
        var parts = areas.Where(area => area != DiscoveredArea.Bgp).Select(Describe).ToList();
        if (asns.Count > 0)
        {
            parts.Add($"BGP in AS {DisplayFormat.ShortList(asns.ConvertAll(asn => $"{asn}"))}");
        }

        return parts.Count == 0 ? null : $"Routing: {string.Join("; ", parts)}.";
    }

    /// <summary>Lists, for each device, the areas of its adjacencies and of its own address.</summary>
    public static ILookup<string, DiscoveredArea> GetAreasByRouter(Topology topology)
    {
        var ofLinks =
            from link in topology.Links
            from end in new[] { link.Cable.From, link.Cable.To }
            from area in link.Areas
            select (end.Device, Area: area);
        var ofAdjacencies =
            from adjacency in topology.SwitchedAdjacencies
            from end in new[] { adjacency.First, adjacency.Second }
            from area in adjacency.Areas
            select (end.Interface.Device, Area: area);
        var ofAddresses =
            from router in topology.Routers
            from area in router.Value.AddressAreas
            select (Device: router.Key, Area: area);
        return ofLinks.Concat(ofAdjacencies).Concat(ofAddresses).ToLookup(entry => entry.Device, entry => entry.Area);
    }

    /// <summary>Returns the areas whose numbers are known, as a network file writes them.</summary>
    public static List<string> ToKeyValues(IEnumerable<DiscoveredArea> areas) =>
        [.. DiscoveredArea.Sort(areas).Where(area => area.IsKnown).Select(area => ToRoutingArea(area).ToString())];

    public static string FormatAreas(IEnumerable<DiscoveredArea> areas) =>
        string.Join(", ", DiscoveredArea.Sort(areas).Select(Describe));

    private static string[] FormatRouter(string name, DiscoveredRouter router, IEnumerable<DiscoveredArea> areas) =>
        [name, $"{router.Asn}", $"{router.Address}", FormatAreas(areas)];

    private static string[] FormatAdjacency(DiscoveredSwitchedAdjacency adjacency) =>
        [
            $"{adjacency.First.Interface}--{adjacency.Second.Interface}",
            FormatAreas(adjacency.Areas),
            string.Join(", ", adjacency.Links.Select(cable => cable.Name)),
            adjacency.Ambiguity ?? "",
        ];

    private static string Describe(DiscoveredArea area)
    {
        var routingArea = ToRoutingArea(area);
        return area.IsKnown ? routingArea.Describe() : $"{RoutingArea.GetProtocolName(routingArea.Protocol)} (unknown)";
    }

    private static RoutingArea ToRoutingArea(DiscoveredArea area)
    {
        var protocol = area.ProcessName switch
        {
            DiscoveryProtocols.Bgp => RoutingProtocol.Bgp,
            DiscoveryProtocols.Isis => RoutingProtocol.Isis,
            DiscoveryProtocols.Ospf => RoutingProtocol.Ospf,
            _ => RoutingProtocol.OspfV3,
        };
        return new RoutingArea(protocol, area.Number ?? 0);
    }
}
