using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Reads LLDP neighbours from TIMETRA-LLDP-MIB, which Nokia SR OS has in place of the standard MIB.</summary>
/// <remarks>
/// The table has the columns of LLDP-MIB and the index of LLDP-V2-MIB: a time mark, the local ifIndex, a destination
/// address and a remote index.
/// </remarks>
internal sealed class NokiaLldpMib : INeighborTable
{
    private const uint ChassisIdSubtypeColumn = 4;

    private static readonly LldpRemoteTable RemoteTable = new(
        Oid.Parse("1.3.6.1.4.1.6527.3.1.2.59.4"),
        ChassisIdSubtypeColumn
    );

    public string MibName => "TIMETRA-LLDP-MIB";

    public string Protocol => Neighbor.Lldp;

    public Task<List<Neighbor>> ReadAsync(ISnmpClient client, LocalPortResolver ports, CancellationToken cancel) =>
        RemoteTable.ReadAsync(
            client,
            findLocalPort: index => index.Arcs is [_, var ifIndex, _, _] ? ports.ResolveIfIndex(ifIndex) : null,
            cancel
        );
}
