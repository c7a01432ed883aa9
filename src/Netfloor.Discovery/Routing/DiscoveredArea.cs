namespace Netfloor.Discovery.Routing;

/// <summary>The part of a routing protocol that an adjacency or address is in: an area, a level, or BGP.</summary>
/// <param name="ProcessName">A <see cref="RoutingProcess.Name"/>: ospf, ospfv3, isis or bgp.</param>
/// <param name="Number">
/// The OSPF area id or the IS-IS level (1 or 2), or null if the tables do not give it. It is zero for BGP.
/// </param>
internal readonly record struct DiscoveredArea(string ProcessName, uint? Number)
{
    public static DiscoveredArea Bgp { get; } = new(DiscoveryProtocols.Bgp, 0);

    public bool IsKnown => Number is not null;

    /// <summary>Removes duplicates, and orders the areas by process and number.</summary>
    public static DiscoveredArea[] Sort(IEnumerable<DiscoveredArea> areas) =>
        [.. areas.Distinct().OrderBy(area => area.ProcessName, StringComparer.Ordinal).ThenBy(area => area.Number)];

    /// <summary>Returns one area for each of a set of IS-IS levels, or an unknown one if the set is empty.</summary>
    public static DiscoveredArea[] FromLevels(IsisLevels levels) =>
        levels switch
        {
            IsisLevels.None => [new(DiscoveryProtocols.Isis, Number: null)],
            IsisLevels.Both => [new(DiscoveryProtocols.Isis, 1), new(DiscoveryProtocols.Isis, 2)],
            _ => [new(DiscoveryProtocols.Isis, (uint)levels)],
        };
}

/// <summary>A set of IS-IS levels. The values are those of IsisLevel in ISIS-MIB.</summary>
[Flags]
internal enum IsisLevels : byte
{
    None = 0,
    Level1 = 1,
    Level2 = 2,
    Both = Level1 | Level2,
}
