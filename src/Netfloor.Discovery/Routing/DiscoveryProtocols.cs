namespace Netfloor.Discovery.Routing;

/// <summary>The names of the protocols that discovery reads, as the config and <c>discover</c> spell them.</summary>
internal static class DiscoveryProtocols
{
    public const string Ospf = "ospf";
    public const string Isis = "isis";
    public const string Bgp = "bgp";

    /// <summary>The name of an OSPF version 3 process, whose protocol is <see cref="Ospf"/>.</summary>
    public const string OspfV3 = "ospfv3";

    /// <summary>BFD only adds its state to a link that another protocol has shown, and makes no link itself.</summary>
    public const string Bfd = "bfd";

    /// <summary>The protocols that the config can turn on or off.</summary>
    public static IReadOnlyList<string> Configurable { get; } = [Neighbor.Lldp, Neighbor.Cdp, Ospf, Isis, Bgp];

    public static IReadOnlySet<string> All { get; } = Configurable.ToHashSet();

    /// <summary>
    /// Returns whether a protocol is enabled. BFD comes with any routing protocol, and MNDP with LLDP.
    /// </summary>
    /// <param name="enabled">The protocols that the config turns on.</param>
    /// <param name="key">
    /// The name of a protocol, or the key of a neighbour or routing peer, which starts with such a name. An empty key
    /// belongs to no protocol, and is always included.
    /// </param>
    public static bool IncludesProtocolOf(this IReadOnlySet<string> enabled, string key)
    {
        if (key.StartsWith(Bfd, StringComparison.Ordinal))
        {
            return enabled.Overlaps([Ospf, Isis, Bgp]);
        }

        if (key.StartsWith(Neighbor.Mndp, StringComparison.Ordinal))
        {
            return enabled.Contains(Neighbor.Lldp);
        }

        return key.Length == 0 || enabled.Any(protocol => key.StartsWith(protocol, StringComparison.Ordinal));
    }
}
