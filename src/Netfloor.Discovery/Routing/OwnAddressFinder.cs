using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Routing;

/// <summary>Chooses the address that stands for a router as a whole, and finds the areas that announce it.</summary>
/// <param name="processes">The router's running processes.</param>
/// <param name="interfaces">The interfaces of its OSPF and IS-IS processes.</param>
internal sealed partial class OwnAddressFinder(
    IReadOnlyList<RoutingProcess> processes,
    IReadOnlyList<InterfaceArea> interfaces
)
{
    private const int IPv4HostPrefixLength = 32;
    private const int IPv6HostPrefixLength = 128;

    /// <summary>Returns whether an address is on a loopback interface, or is a host address on a dummy one.</summary>
    public static bool IsOnLoopback(InterfaceAddress local) =>
        PortClassifier.IsLoopback(local.Port) || (IsHostAddress(local) && DummyName().IsMatch(local.Port.Name));

    /// <summary>Returns whether an address is link-local or serves only for traffic within the device.</summary>
    public static bool IsInternal(InterfaceAddress local) =>
        local.Address.IsIPv6LinkLocal
        || local.Address.GetAddressBytes() is [169, 254, _, _]
        || JunosInternalName().IsMatch(local.Port.Name);

    /// <summary>
    /// Returns the best loopback address, or null if there is none. A router id is preferred, then an IPv4 address,
    /// then one that OSPF or IS-IS announces, and then the one on the first interface.
    /// </summary>
    public InterfaceAddress? Choose(IReadOnlyList<InterfaceAddress> addresses)
    {
        // A dummy interface may have any name and looks like an Ethernet port, but a router id on it gives it away.
        var candidates = addresses
            .Where(local => IsOnLoopback(local) || (IsHostAddress(local) && IsRouterId(local.Address)))
            .Where(local => !IsInternal(local) && !PortClassifier.IsManagement(local.Port))
            .OrderByDescending(local => IsRouterId(local.Address))
            .ThenByDescending(IsOnLoopback)
            .ThenByDescending(local => local.Address.AddressFamily == AddressFamily.InterNetwork)
            .ThenByDescending(local => FindAreas(local).Any(area => area.IsKnown))
            .ThenBy(local => local.Port.IfIndex);
        return candidates.Cast<InterfaceAddress?>().FirstOrDefault();
    }

    /// <summary>Returns the areas and levels that an address's interface is in.</summary>
    public DiscoveredArea[] FindAreas(InterfaceAddress local)
    {
        var areas = new List<DiscoveredArea>();
        foreach (var process in processes)
        {
            if (process.Protocol is DiscoveryProtocols.Ospf or DiscoveryProtocols.Isis)
            {
                areas.AddRange(FindAreas(local, process));
            }
        }

        return DiscoveredArea.Sort(areas);
    }

    private static bool IsHostAddress(InterfaceAddress local) =>
        local.PrefixLength
        == (local.Address.AddressFamily == AddressFamily.InterNetwork ? IPv4HostPrefixLength : IPv6HostPrefixLength);

    [GeneratedRegex("^dum(my)?[0-9_-]", RegexOptions.IgnoreCase)]
    private static partial Regex DummyName();

    [GeneratedRegex(@"^(lo0\.1638[45]|(bme|jsrv|em[1-9]|fxp[1-9])[0-9]*\.[0-9]+)$")]
    private static partial Regex JunosInternalName();

    private IEnumerable<DiscoveredArea> FindAreas(InterfaceAddress local, RoutingProcess process)
    {
        var rows = interfaces.Where(row => row.Area.ProcessName == process.Name).ToList();
        if (rows.Count == 0)
        {
            return [new DiscoveredArea(process.Name, Number: null)];
        }

        // FRR lists an interface only under its first address, so a row for another address is the next best thing.
        var rowsOfAddress = rows.FindAll(row => local.Address.Equals(row.Address));
        var matches = rowsOfAddress.Count > 0 ? rowsOfAddress : rows.FindAll(row => row.Port == local.Port);
        return matches.Select(row => row.Area);
    }

    private bool IsRouterId(IPAddress address) => processes.Any(process => process.Id == address.ToString());
}
