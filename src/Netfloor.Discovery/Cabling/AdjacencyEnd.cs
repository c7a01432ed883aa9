using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Cabling;

/// <summary>One end of a possible link, with what the device's own tables say about the port there.</summary>
/// <param name="DeviceName">The name of the device, or of a shared segment.</param>
/// <param name="Device">The device, or null if it is not polled.</param>
/// <param name="Port">The interface, which may be a subinterface or a LAG, or null if no table gives it.</param>
internal sealed record AdjacencyEnd(string DeviceName, Device? Device, Port? Port)
{
    private const string UnknownPortName = "?";
    private const int IPv4HostPrefixLength = 32;
    private const int IPv6HostPrefixLength = 128;

    public LinkEnd End => new(DeviceName, Port?.Name ?? UnknownPortName);

    /// <summary>The parent port if <see cref="Port"/> is a subinterface, and otherwise that port itself.</summary>
    public Port? PhysicalPort => Port is null ? null : Device?.Reading.Ports.GetPhysicalPort(Port) ?? Port;

    /// <summary>Where the cable plugs in. This is the same for all subinterfaces of one port.</summary>
    public LinkEnd PhysicalEnd => new(DeviceName, PhysicalPort?.Name ?? UnknownPortName);

    /// <summary>The link aggregation group (LAG) that the port is a member of, if the device reports one.</summary>
    public Port? Lag => Port is null ? null : Device?.Reading.Ports.FindLag(Port);

    /// <summary>The interfaces whose traffic crosses this end: the physical port, and its LAG if it has one.</summary>
    public LinkEnd[] PhysicalAndLagEnds
    {
        get
        {
            if (Port is null)
            {
                return [];
            }

            return Lag is { } lag ? [PhysicalEnd, new LinkEnd(DeviceName, lag.Name)] : [PhysicalEnd];
        }
    }

    public bool IsLagWithUnknownMembers =>
        Device is not null
        && PhysicalPort is { } port
        && PortClassifier.IsLag(port)
        && !Device.Reading.Ports.GetLagMembers(port).Any();

    /// <summary>
    /// Whether the tables do not say which cables this routed interface uses. That is so for a VLAN interface, for a
    /// LAG whose members are not known, and where the interface itself is not known.
    /// </summary>
    public bool MayUseAnySwitchPort => Port is null || PortClassifier.IsVlan(Port) || IsLagWithUnknownMembers;

    /// <summary>Whether a routing protocol lists a peer, up or down, whose traffic crosses this end.</summary>
    public bool HasRoutingPeers =>
        Device is not null
        && Device.Reading.Routing.Peers.Any(peer => peer.LocalPort is not null && CarriesTrafficOf(peer.LocalPort));

    /// <summary>Whether this is a routed port with its own subnet, and so not a switch port or unnumbered.</summary>
    public bool HasSubnet =>
        Device is not null
        && Device.Reading.Routing.Addresses.Any(local =>
            local.PrefixLength is not (IPv4HostPrefixLength or IPv6HostPrefixLength)
            && !local.Address.IsIPv6LinkLocal
            && CarriesTrafficOf(local.Port)
        );

    /// <summary>Returns the ends of a link that are ports of devices.</summary>
    public static IEnumerable<AdjacencyEnd> GetSides(
        DiscoveredLink link,
        IReadOnlyDictionary<string, Device> devicesByName
    ) =>
        link.Cable.Ports.Select(end => new AdjacencyEnd(
            end.Device,
            devicesByName[end.Device],
            end == link.Cable.From ? link.FromPort : link.ToPort
        ));

    private bool CarriesTrafficOf(Port port)
    {
        var otherInterface = this with { Port = port };
        return PhysicalAndLagEnds.Contains(otherInterface.PhysicalEnd);
    }
}
