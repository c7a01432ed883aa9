namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>The routing protocols that a simulated router can run.</summary>
internal enum Protocol
{
    Ospf,
    Isis,
    Bgp,
}

/// <summary>An IP subnet between routers: one cable or circuit, or a VLAN on one switch or on two.</summary>
/// <remarks>Faults can overlap, so each kind is a count of those in progress.</remarks>
/// <param name="number">The subnet is 10.number.0.0/24.</param>
internal sealed class Subnet(int number)
{
    public int Number => number;

    /// <summary>The routers' ports.</summary>
    public List<PhysicalPort> Ports { get; } = [];

    /// <summary>The cable between the VLAN's two switches, or null.</summary>
    public Medium Trunk { get; set; }

    /// <summary>Whether the addresses are on VLAN interfaces, which no table ties to the physical ports.</summary>
    public bool HasVlanInterfaces { get; set; }

    /// <summary>The OSPF area. In IS-IS, area 0 stands for level 2 and area 1 for level 1.</summary>
    public int Area { get; init; }

    public int Cost { get; init; } = 1;

    /// <summary>For each configured protocol, the faults in which it is taken off the subnet.</summary>
    public Dictionary<Protocol, int> ProtocolFaults { get; } = [];

    /// <summary>Faults in which the VLAN is taken off the trunk, which stays up.</summary>
    public int VlanFaults { get; set; }

    /// <summary>The adjacencies that are configured, each once for either direction.</summary>
    public IEnumerable<Adjacency> Adjacencies =>
        from protocol in ProtocolFaults.Keys
        from local in Ports
        from remote in Ports
        where local != remote
        select new Adjacency(this, protocol, local, remote);

    public bool Runs(Protocol protocol) => ProtocolFaults.TryGetValue(protocol, out var faults) && faults == 0;

    public uint[] GetAddress(PhysicalPort port) => [10, (uint)number, 0, (uint)Ports.IndexOf(port) + 1];

    /// <summary>Whether packets pass between two of the routers' ports.</summary>
    public bool Joins(PhysicalPort one, PhysicalPort other)
    {
        if (!one.Medium.CarriesTrafficEndToEnd || !other.Medium.CarriesTrafficEndToEnd)
        {
            return false;
        }

        var crossesTrunk = Trunk is not null && GetFarDevice(one) != GetFarDevice(other);
        return !crossesTrunk || (Trunk.CarriesTrafficEndToEnd && VlanFaults == 0);
    }

    public override string ToString() =>
        $"subnet {number} ({string.Join(' ', Ports.Select(port => $"{port.Device.Name}:{port.Name}"))})";

    private static PhysicalDevice GetFarDevice(PhysicalPort port) => port.Medium.Ports.Find(end => end != port).Device;
}

/// <summary>An adjacency or an external BGP session, as the router at the local port sees it.</summary>
internal sealed record Adjacency(Subnet Subnet, Protocol Protocol, PhysicalPort Local, PhysicalPort Remote)
{
    public bool IsWorking => Subnet.Runs(Protocol) && Subnet.Joins(Local, Remote);

    public uint[] RemoteAddress => Subnet.GetAddress(Remote);
}
