using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>The table of IEEE 802.1AB-2009. Its index is time mark, ifIndex, destination, remote index.</summary>
internal sealed class LldpV2Mib : INeighborTable
{
    private static readonly Oid Tables = Oid.Parse("1.3.111.2.802.1.1.13.1.4");

    public string Mib => "LLDP-V2-MIB";

    public string Protocol => Neighbor.Lldp;

    public Task<IEnumerable<Neighbor>> ReadAsync(
        ISnmpClient client,
        LocalPortResolver ports,
        CancellationToken cancel
    ) =>
        LldpRemoteTable.ReadAsync(
            client,
            Tables,
            first: 5,
            index => index is [_, var port, _, _] ? ports.ResolveIfIndex(port) : null,
            cancel
        );
}
