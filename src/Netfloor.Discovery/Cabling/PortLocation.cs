using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;

namespace Netfloor.Discovery.Cabling;

/// <summary>The parts of a device that one end of a link depends on.</summary>
/// <param name="PhysicalPort">The name of the parent port if the end is a subinterface, and otherwise null.</param>
/// <param name="Hardware">The line card and chassis that the port is on.</param>
internal readonly record struct PortLocation(string? PhysicalPort, PortHardware Hardware)
{
    /// <summary>
    /// Finds the location of a port. A link aggregation group is on a card or in a chassis only if all its members
    /// with a known location are.
    /// </summary>
    /// <param name="reading">The device's reading.</param>
    /// <param name="port">The port at the end of the link.</param>
    /// <param name="before">The parts that the device's ports were on earlier.</param>
    public static PortLocation Locate(DeviceReading reading, Port port, IEnumerable<PortHardware> before)
    {
        var physicalPort = reading.Ports.GetPhysicalPort(port);
        var members = PortClassifier.IsLag(physicalPort) ? reading.Ports.GetLagMembers(physicalPort) : [physicalPort];
        var memberHardware = members
            .Select(member => reading.HardwareByIfIndex.GetValueOrDefault(member.IfIndex ?? port.IfIndex ?? 0))
            .Select(hardware => hardware.WithoutSoleParts(before))
            .Where(hardware => hardware != default)
            .ToList();
        var commonCard = memberHardware.Select(hardware => hardware.Card).Distinct().UniqueOrNull();
        var commonChassis = memberHardware.Select(hardware => hardware.Chassis).Distinct().UniqueOrNull();
        var parentName = physicalPort.Name == port.Name ? null : physicalPort.Name;
        return new PortLocation(parentName, new PortHardware(commonCard, commonChassis));
    }
}
