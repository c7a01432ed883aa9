using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Reads the link-layer neighbours of a device from one MIB.</summary>
/// <remarks>
/// To support another MIB, implement this interface and list the class in <see cref="DeviceReader"/>.
/// </remarks>
internal interface INeighborTable
{
    /// <summary>The name of the MIB, for warnings.</summary>
    string MibName { get; }

    /// <summary>The discovery protocol that fills the table, such as <see cref="Neighbor.Lldp"/>.</summary>
    string Protocol { get; }

    /// <summary>Returns the neighbours, or an empty list if the device does not have the table.</summary>
    Task<List<Neighbor>> ReadAsync(ISnmpClient client, LocalPortResolver ports, CancellationToken cancel);
}
