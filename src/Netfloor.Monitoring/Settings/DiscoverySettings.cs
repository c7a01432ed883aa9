using System.Net;

namespace Netfloor.Monitoring.Settings;

/// <summary>The <c>discovery</c> section of the config, which says how links and further devices are found.</summary>
/// <param name="Rules">The rules that choose which ports may carry links.</param>
/// <param name="RetireAfter">A link that has been down for this long is assumed to have been removed.</param>
internal sealed record DiscoverySettings(PortRules Rules, TimeSpan RetireAfter)
{
    public static DiscoverySettings Default { get; } = new(PortRules.Default, TimeSpan.FromDays(30));

    /// <summary>The neighbour and routing protocols whose tables are read.</summary>
    public IReadOnlySet<string> Protocols { get; init; } = Discovery.Routing.DiscoveryProtocols.All;

    /// <summary>Whether links that share a line card, a stack member or a physical port get a risk group.</summary>
    public bool FindsRiskGroups { get; init; } = true;

    /// <summary>Whether the routers' forwarding tables are traced between the ends of each pair.</summary>
    public bool ChecksForwarding { get; init; } = true;

    /// <summary>The settings for polling the neighbours of known devices too, or null if that is off.</summary>
    public FollowSettings? Follow { get; init; }
}

/// <summary>The <c>discovery.follow</c> section, which adds the neighbours of polled devices as devices.</summary>
/// <param name="Ranges">The address ranges that may be contacted. A neighbour outside them never is.</param>
/// <param name="Auths">The credentials to try, each with its name, in the order in which they are tried.</param>
/// <param name="Port">The UDP port of the neighbours' SNMP agents.</param>
/// <param name="Limits">The SNMP timeouts and limits for each device.</param>
/// <param name="MaxDevices">The maximum number of devices to add.</param>
internal sealed record FollowSettings(
    IReadOnlyList<IPNetwork> Ranges,
    IReadOnlyList<KeyValuePair<string, Credentials>> Auths,
    int Port,
    SnmpLimits Limits,
    int MaxDevices
)
{
    public static Syntax<IPNetwork> RangeSyntax { get; } =
        new("a network by its first address, as in 192.0.2.0/24", ParseRange);

    private static IPNetwork? ParseRange(string text)
    {
        if (!IPNetwork.TryParse(text.Trim(), out var range))
        {
            return null;
        }

        // .NET would silently widen 192.0.2.9/16 or read 10/8 as 0.0.0.10, so the result must match what was written.
        var writtenAddress = HostPort.FromText(text.Split('/')[0], 0)?.Host;
        return writtenAddress == range.BaseAddress.ToString() ? range : null;
    }
}
