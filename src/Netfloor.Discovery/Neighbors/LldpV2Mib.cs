using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Reads LLDP neighbours from lldpV2RemTable in LLDP-V2-MIB (IEEE 802.1AB-2009).</summary>
/// <remarks>The table's index is a time mark, the local ifIndex, a destination address and a remote index.</remarks>
internal sealed class LldpV2Mib : INeighborTable
{
    private const uint ChassisIdSubtypeColumn = 5;

    private static readonly LldpRemoteTable RemoteTable = new(
        Oid.Parse("1.3.111.2.802.1.1.13.1.4"),
        ChassisIdSubtypeColumn
    );

    public string MibName => "LLDP-V2-MIB";

    public string Protocol => Neighbor.Lldp;

    public Task<List<Neighbor>> ReadAsync(ISnmpClient client, LocalPortResolver ports, CancellationToken cancel) =>
        RemoteTable.ReadAsync(
            client,
            findLocalPort: index => index.Arcs is [_, var ifIndex, _, _] ? ports.ResolveIfIndex(ifIndex) : null,
            cancel
        );
}
