using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Reads the routing peers of a device from one MIB.</summary>
/// <remarks>To support another MIB, implement this and list the class in <see cref="RoutingReader"/>.</remarks>
internal interface IPeerTable
{
    /// <summary>The routing protocol, as one of the names in <see cref="DiscoveryProtocols"/>.</summary>
    string Protocol { get; }

    /// <summary>The <see cref="RoutingProcess.Name"/> of the process whose peers the table lists.</summary>
    string ProcessName => Protocol;

    /// <summary>
    /// The OID of the device's own router id, if the MIB has one. While the device reports that id, the process is
    /// running, so a peer that is missing from the table is down.
    /// </summary>
    Oid? RouterIdOid { get; }

    /// <summary>The OID of a column that every peer has. Walking it shows whether the table has any rows.</summary>
    Oid StateColumnOid { get; }

    /// <summary>Reads the table. The result has no peers if the device does not have the table.</summary>
    Task<PeerTableReading> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    );
}
