using System.Text.RegularExpressions;

namespace Netfloor.Discovery.Ports;

/// <summary>Tells ports that take a cable from those that do not, by IANA ifType and by the vendors' names.</summary>
internal static partial class PortClassifier
{
    private const int Loopback = 24;
    private const int Virtual = 53;
    private const int Tunnel = 131;
    private const int Layer2Vlan = 135;
    private const int Layer3Vlan = 136;
    private const int MplsTunnel = 150;
    private const int Lag = 161;
    private const int Bridge = 209;

    // ethernetCsmacd, and three obsolete types that agents still give.
    public static bool IsEthernet(Port port) => port.Type is 6 or 62 or 69 or 117;

    /// <summary>The management port of a device that names it like a data port, if it has one.</summary>
    /// <param name="ports">All its interfaces.</param>
    /// <param name="system">Its sysDescr.</param>
    public static Port? FindOutOfBandPort(IReadOnlyList<Port> ports, string? system)
    {
        // A switch that runs Linux keeps eth0 for management, and gives its front ports other names.
        if (ports.FirstOrDefault(port => port.Name == "eth0") is { } first)
        {
            return SwitchLinux().IsMatch(system ?? "") || ports.Any(port => FrontPortName().IsMatch(port.Name))
                ? first
                : null;
        }

        // Cisco's stands alone at the top, with fewer numbers than any data port: Gi0/0 beside Gi1/0/1, but not beside Gi0/1.
        var levels = ports
            .Where(port => CiscoEthernetName().IsMatch(port.Name))
            .GroupBy(port => port.Name.Count('/'))
            .OrderBy(level => level.Key)
            .ToList();
        return levels is [var top, _, ..] && top.ToList() is [var only] && CiscoManagementName().IsMatch(only.Name)
            ? only
            : null;
    }

    public static bool IsManagement(Port port) =>
        port.IsOutOfBand || ManagementName().IsMatch(port.Name) || ManagementName().IsMatch(port.Description ?? "");

    public static bool IsTunnel(Port port) => port.Type is Tunnel or MplsTunnel || TunnelName().IsMatch(port.Name);

    public static bool IsLag(Port port) => port.Type == Lag || BundleName().IsMatch(port.Name);

    /// <summary>Stands on cables that it does not name, such as a VLAN interface or a bridge.</summary>
    public static bool IsLogical(Port port) =>
        !IsLag(port)
        && (port.Type is Loopback or Virtual or Layer2Vlan or Layer3Vlan or Bridge || LogicalName().IsMatch(port.Name));

    public static bool IsLoopback(Port port) => port.Type == Loopback || LoopbackName().IsMatch(port.Name);

    /// <summary>A VLAN interface or a bridge, and no unit of one port.</summary>
    public static bool IsVlan(Port port) =>
        !IsLoopback(port)
        && !IsTunnel(port)
        && (GetParentName(port.Name) is { } parent ? LogicalName().IsMatch(parent) : IsLogical(port));

    /// <summary>For <c>ge-0/0/1.0</c> or <c>Gi0/1.20</c>, the port that it is a unit of. Null for any other name.</summary>
    public static string? GetParentName(string name) =>
        Unit().Match(name) is { Success: true } unit ? unit.Groups["parent"].Value : null;

    [GeneratedRegex(
        @"^(mgmt|management|oobm?\b|(ma|meth|m-gigabitethernet|fxp|vme)[0-9/]*(\.[0-9]+)?$|[ab]/1$|(em|me)0(\.[0-9]+)?$|re[0-9]:mgmt)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ManagementName();

    [GeneratedRegex(
        @"^(tunnel|eoip|vxlan|l2tp|pptp|ovpn|sstp|wireguard|(tu|tun|gre|gretap|ipip|wg|st|vti|nve)-?[0-9]|(gr|ip|lt)-[0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TunnelName();

    [GeneratedRegex(
        @"^(port-?channel|po|ae|bond|bonding|bundle-ether|be|eth-trunk|bridge-aggregation|lag|trk|team|reth)[ \-]?[0-9]+(\.[0-9]+)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex BundleName();

    [GeneratedRegex(@"^(vlan|vlanif|vl|irb|bvi|bridge|br|lo|loopback)[ .\-]?[0-9]*$", RegexOptions.IgnoreCase)]
    private static partial Regex LogicalName();

    [GeneratedRegex(@"^(lo|loopback|system)[ \-]?[0-9]*(\.[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex LoopbackName();

    [GeneratedRegex("SONiC|Cumulus|Open Network Linux|PicOS|OcNOS", RegexOptions.IgnoreCase)]
    private static partial Regex SwitchLinux();

    [GeneratedRegex("^(swp|etp|Ethernet)[0-9]")]
    private static partial Regex FrontPortName();

    [GeneratedRegex("^(Fa|Gi|Te|Tw|Fi|Fo|Hu)[A-Za-z]*[0-9]+(/[0-9]+)*$")]
    private static partial Regex CiscoEthernetName();

    [GeneratedRegex("^((Fa|Gi)[A-Za-z]*0(/0)?|Fa(stEthernet)?1)$")]
    private static partial Regex CiscoManagementName();

    [GeneratedRegex(@"^(?<parent>[A-Za-z].*[0-9])\.[0-9]+$")]
    private static partial Regex Unit();
}
