using System.Text.RegularExpressions;

namespace Netfloor.Discovery.Ports;

/// <summary>Tells ports that take a cable from those that do not, by IANA ifType and by the vendors' names.</summary>
internal static partial class PortKinds
{
    private const int Loopback = 24;
    private const int Virtual = 53;
    private const int Tunnel = 131;
    private const int Layer2Vlan = 135;
    private const int Layer3Vlan = 136;
    private const int MplsTunnel = 150;
    private const int Lag = 161;
    private const int Bridge = 209;

    public static bool IsManagement(Port port) => ManagementName().IsMatch(port.Name) || ManagementName().IsMatch(port.Description ?? "");

    public static bool IsTunnel(Port port) => port.Type is Tunnel or MplsTunnel || TunnelName().IsMatch(port.Name);

    public static bool IsBundle(Port port) => port.Type == Lag || BundleName().IsMatch(port.Name);

    /// <summary>Stands on cables that it does not name, such as a VLAN interface or a bridge.</summary>
    public static bool IsLogical(Port port) =>
        !IsBundle(port) && (port.Type is Loopback or Virtual or Layer2Vlan or Layer3Vlan or Bridge || LogicalName().IsMatch(port.Name));

    /// <summary>For <c>ge-0/0/1.0</c> or <c>Gi0/1.20</c>, the port that it is a unit of. Null for any other name.</summary>
    public static string? ParentName(string name) => Unit().Match(name) is { Success: true } unit ? unit.Groups["parent"].Value : null;

    [GeneratedRegex(
        @"^(mgmt|management|oobm?\b|(ma|meth|m-gigabitethernet|fxp|vme)[0-9/]*(\.[0-9]+)?$|(em|me)0(\.[0-9]+)?$|re[0-9]:mgmt)",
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

    [GeneratedRegex(@"^(?<parent>[A-Za-z].*[0-9])\.[0-9]+$")]
    private static partial Regex Unit();
}
