using System.Buffers.Binary;
using System.Net.Sockets;
using Netfloor.Discovery.Routing;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Recognises devices that may route between their links although they show no routing protocol.</summary>
/// <remarks>Such a device may be a firewall, use static routes or EIGRP, or hide its routing MIB.</remarks>
internal static class IpForwarders
{
    private const int AddressBits = 32;

    /// <summary>Tells whether a device is no host, and has different IPv4 subnets on two of its links.</summary>
    /// <remarks>A layer 2 switch has its addresses on VLAN interfaces, which are not the ports of links.</remarks>
    public static bool MayRouteBetweenLinks(string device, DeviceReading reading, EvidenceContext context)
    {
        if (reading.IsHost || reading.Routing.Addresses.Count < 2)
        {
            return false;
        }

        var ports = reading.Ports;
        string GetLagOrPortName(Port port) => (ports.FindLag(port) ?? port).Name;
        var linkedPorts = context
            .Evaluator.GetLinksAt(device)
            .SelectMany(link => link.Definition.Ends)
            .Where(end => end.Device == device)
            .Select(end => ports.Named(end.Port))
            .OfType<Port>()
            .Select(GetLagOrPortName)
            .ToHashSet();
        var subnets = reading
            .Routing.Addresses.Where(local => local.Address.AddressFamily == AddressFamily.InterNetwork)
            .Select(local => (Port: GetLagOrPortName(ports.GetPhysicalPort(local.Port)), Subnet: GetSubnet(local)))
            .Where(entry => linkedPorts.Contains(entry.Port))
            .ToList();
        return subnets.Exists(entry => entry.Port != subnets[0].Port)
            && subnets.Exists(entry => entry.Subnet != subnets[0].Subnet);
    }

    // An address whose prefix length is not known counts as a subnet of its own, which errs towards doubt.
    private static ulong GetSubnet(InterfaceAddress local)
    {
        ulong address = BinaryPrimitives.ReadUInt32BigEndian(local.Address.GetAddressBytes());
        var hostBits = AddressBits - Math.Clamp(local.PrefixLength ?? AddressBits, 0, AddressBits);
        return address >> hostBits << hostBits;
    }
}
