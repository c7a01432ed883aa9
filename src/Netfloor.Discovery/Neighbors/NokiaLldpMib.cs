using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>SR OS keeps its neighbours in a table of its own, with the index of LLDP-V2-MIB and the columns of LLDP-MIB.</summary>
internal sealed class NokiaLldpMib : INeighborTable
{
    private static readonly Oid Tables = Oid.Parse("1.3.6.1.4.1.6527.3.1.2.59.4");

    public string Mib => "TIMETRA-LLDP-MIB";

    public string Protocol => Neighbor.Lldp;

    public Task<IEnumerable<Neighbor>> ReadAsync(
        ISnmpClient client,
        LocalPortResolver ports,
        CancellationToken cancel
    ) =>
        LldpRemoteTable.ReadAsync(
            client,
            Tables,
            first: 4,
            index => index is [_, var port, _, _] ? ports.ResolveIfIndex(port) : null,
            cancel
        );
}
