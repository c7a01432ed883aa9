using System.Text.RegularExpressions;
using Netfloor.Discovery.Tables;

namespace Netfloor.Discovery.Ports;

/// <summary>
/// Classifies an interface as a management port, tunnel, link aggregation group (LAG), VLAN interface and so on, by its
/// IANA ifType and by the vendors' naming conventions.
/// </summary>
internal static partial class PortClassifier
{
    // These are values of IANAifType, under their names in IANAifType-MIB.
    private const int EthernetCsmacd = 6;
    private const int Ppp = 23;
    private const int SoftwareLoopback = 24;
    private const int PropVirtual = 53;
    private const int FastEther = 62;
    private const int FastEtherFx = 69;
    private const int GigabitEthernet = 117;
    private const int Tunnel = 131;
    private const int L2Vlan = 135;
    private const int L3IpVlan = 136;
    private const int MplsTunnel = 150;
    private const int Ieee8023adLag = 161;
    private const int Bridge = 209;

    // All but the first of these types are obsolete, but agents still report them.
    public static bool IsEthernet(Port port) =>
        port.Type is EthernetCsmacd or FastEther or FastEtherFx or GigabitEthernet;

    public static bool IsPpp(Port port) => port.Type == Ppp;

    /// <summary>
    /// Finds the management ports whose names would be those of data ports under another operating system.
    /// </summary>
    /// <param name="ports">The known interfaces of one device.</param>
    /// <param name="systemDescription">
    /// The device's sysDescr. Without it, the names of the other ports indicate the operating system.
    /// </param>
    public static List<Port> FindOutOfBandPorts(IReadOnlyList<Port> ports, string? systemDescription)
    {
        var outOfBandPorts = FindManagementEmPorts(ports, systemDescription ?? "");
        if (FindLinuxOrCiscoManagementPort(ports, systemDescription ?? "") is { } port)
        {
            outOfBandPorts.Add(port);
        }

        return outOfBandPorts;
    }

    /// <summary>Returns whether the name is that of a management port under every operating system.</summary>
    public static bool IsManagementName(string name) => ManagementName().IsMatch(name);

    public static bool IsManagement(Port port) =>
        port.IsOutOfBand || IsManagementName(port.Name) || IsManagementName(port.Description ?? "");

    /// <summary>
    /// Creates a port of a device whose interface table is unknown. The device may run Junos, so em0 is taken for its
    /// management port.
    /// </summary>
    public static Port CreatePortFromName(string name, string? description = null) =>
        new(IfIndex: null, name) { Description = description, IsOutOfBand = IsEm0(name) || IsEm0(description ?? "") };

    public static bool IsTunnel(Port port) => port.Type is Tunnel or MplsTunnel || TunnelName().IsMatch(port.Name);

    public static bool IsLag(Port port) => port.Type == Ieee8023adLag || LagName().IsMatch(port.Name);

    /// <summary>
    /// Returns whether the interface exists only in software, as a loopback, VLAN interface or bridge does. A LAG is
    /// not counted as logical.
    /// </summary>
    public static bool IsLogical(Port port)
    {
        if (IsLag(port))
        {
            return false;
        }

        return port.Type is SoftwareLoopback or PropVirtual or L2Vlan or L3IpVlan or Bridge
            || LogicalName().IsMatch(port.Name);
    }

    public static bool IsLoopback(Port port) => port.Type == SoftwareLoopback || LoopbackName().IsMatch(port.Name);

    /// <summary>
    /// Returns whether the interface is a VLAN interface or a bridge, whose traffic may use any of several ports. A
    /// subinterface of a single port is neither.
    /// </summary>
    public static bool IsVlan(Port port)
    {
        if (IsLoopback(port) || IsTunnel(port))
        {
            return false;
        }

        return GetParentName(port.Name) is { } parentName ? LogicalName().IsMatch(parentName) : IsLogical(port);
    }

    /// <summary>
    /// Returns the name of the parent port for a subinterface such as <c>ge-0/0/1.0</c> or <c>Gi0/1.20</c>, and null
    /// for any other name.
    /// </summary>
    public static string? GetParentName(string name)
    {
        var match = SubinterfaceName().Match(name);
        return match.Success ? match.Groups["parent"].Value : null;
    }

    private static bool IsEm0(string name) => EmPortName().Match(name).Groups["number"].Value == "0";

    // On Junos every em port is for management or is internal, while on BSD and Linux they are ordinary network cards.
    // If the operating system is unknown, em0 is taken for a management port, which can only lower a bound.
    private static List<Port> FindManagementEmPorts(IReadOnlyList<Port> ports, string systemDescription)
    {
        if (JunosDescription().IsMatch(systemDescription) || ports.Any(port => JunosPortName().IsMatch(port.Name)))
        {
            return [.. ports.Where(port => EmPortName().IsMatch(port.Name))];
        }

        var isUnix =
            UnixDescription().IsMatch(systemDescription) || ports.Any(port => BsdPortName().IsMatch(port.Name));
        return isUnix ? [] : [.. ports.Where(port => IsEm0(port.Name))];
    }

    private static Port? FindLinuxOrCiscoManagementPort(IReadOnlyList<Port> ports, string systemDescription)
    {
        if (ports.FirstOrDefault(port => port.Name == "eth0") is not { } eth0)
        {
            return FindCiscoManagementPort(ports);
        }

        // A switch that runs Linux keeps eth0 for management, and gives its front-panel ports other names.
        var isLinuxSwitch =
            LinuxSwitchDescription().IsMatch(systemDescription)
            || ports.Any(port => FrontPanelPortName().IsMatch(port.Name));
        return isLinuxSwitch ? eth0 : null;
    }

    // Cisco's management port is the only one whose name has fewer numbers than every data port's. So Gi0/0 is a
    // management port beside Gi1/0/1, but not beside Gi0/1.
    private static Port? FindCiscoManagementPort(IReadOnlyList<Port> ports)
    {
        var portsBySlashCount = ports
            .Where(port => CiscoEthernetName().IsMatch(port.Name))
            .GroupBy(port => port.Name.Count('/'))
            .OrderBy(group => group.Key)
            .ToList();
        if (portsBySlashCount.Count < 2)
        {
            return null;
        }

        var candidate = portsBySlashCount[0].UniqueOrNull();
        return candidate is not null && CiscoManagementName().IsMatch(candidate.Name) ? candidate : null;
    }

    // The last line has the makers' names for a server's management controller.
    [GeneratedRegex(
        @"^(mgmt|mgt[0-9]*$|management|oobm?\b|(ma|meth|m-gigabitethernet|fxp|vme)[0-9/]*(\.[0-9]+)?$"
            + @"|[ab]/1$|me0(\.[0-9]+)?$|re[0-9]:mgmt"
            + "|(bmc|ipmi|ilom?|i?drac|cimc|imm|xcc|irmc)([^a-z]|$))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ManagementName();

    // Many overlay interfaces have Ethernet's ifType, so only their names show what they are.
    [GeneratedRegex(
        "^(tunnel|eoip|vxlan|l2tp|pptp|ovpn|sstp|wireguard"
            + @"|zerotier|zt[a-z0-9]{8,}$|tailscale|nebula|tinc|genev|flannel\.|cilium_|ipsec|ip6(tnl|gre)"
            + "|(tu|tun|utun|tap|gif|sit|gre|gretap|ipip|wg|wt|zt|st|vti|vni|vtep|xfrm|nve)-?[0-9]|(gr|ip|lt)-[0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TunnelName();

    [GeneratedRegex(
        "^(port-?channel|po|ae|bond|bonding|bundle-ether|be|eth-trunk|bridge-aggregation|lag|trk|team|reth)"
            + @"[ \-]?[0-9]+(\.[0-9]+)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex LagName();

    [GeneratedRegex(@"^(vlan|vlanif|vl|irb|bvi|bridge|br|lo|loopback)[ .\-]?[0-9]*$", RegexOptions.IgnoreCase)]
    private static partial Regex LogicalName();

    [GeneratedRegex(@"^(lo|loopback|system)[ \-]?[0-9]*(\.[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex LoopbackName();

    [GeneratedRegex("SONiC|Cumulus|Open Network Linux|PicOS|OcNOS", RegexOptions.IgnoreCase)]
    private static partial Regex LinuxSwitchDescription();

    [GeneratedRegex("Junos|Juniper", RegexOptions.IgnoreCase)]
    private static partial Regex JunosDescription();

    [GeneratedRegex("BSD|DragonFly|pfSense|OPNsense|TrueNAS|Linux", RegexOptions.IgnoreCase)]
    private static partial Regex UnixDescription();

    [GeneratedRegex("^(fe|ge|mge|xe|et)-[0-9]+/[0-9]+/[0-9]")]
    private static partial Regex JunosPortName();

    [GeneratedRegex("^(igb|igc|ix|bge|bce|vtnet|vmx|lagg)[0-9]+$")]
    private static partial Regex BsdPortName();

    [GeneratedRegex(@"^em(?<number>[0-9])(\.[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex EmPortName();

    [GeneratedRegex("^(swp|etp|Ethernet)[0-9]")]
    private static partial Regex FrontPanelPortName();

    [GeneratedRegex("^(Fa|Gi|Te|Tw|Fi|Fo|Hu)[A-Za-z]*[0-9]+(/[0-9]+)*$")]
    private static partial Regex CiscoEthernetName();

    [GeneratedRegex("^((Fa|Gi)[A-Za-z]*0(/0)?|Fa(stEthernet)?1)$")]
    private static partial Regex CiscoManagementName();

    [GeneratedRegex(@"^(?<parent>[A-Za-z].*[0-9])\.[0-9]+$")]
    private static partial Regex SubinterfaceName();
}
