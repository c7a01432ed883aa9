using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>The standard table. Its index should be time mark, local port, remote index, and often is not.</summary>
internal sealed class LldpMib : INeighborTable
{
    private static readonly Oid Tables = Oid.Parse("1.0.8802.1.1.2.1.4");

    public string Mib => "LLDP-MIB";

    public string Protocol => Neighbor.Lldp;

    public async Task<IEnumerable<Neighbor>> ReadAsync(
        ISnmpClient client,
        LocalPortResolver ports,
        CancellationToken cancel
    )
    {
        var rows = (await LldpRemoteTable.ReadAsync(client, Tables, first: 4, _ => null, cancel)).ToList();

        // An index of two parts is port and remote index on some switches, and time mark and port on others.
        var portPart = rows.TrueForAll(row =>
            row.RowIndex.Arcs is not [var first, _] || (first > 0 && ports.ResolveLldpPortNumber(first) is not null)
        )
            ? 0
            : 1;
        return rows.Select(row =>
            row with
            {
                LocalPort = row.RowIndex.Arcs switch
                {
                    [_, > 0 and var port, _, ..] => ports.ResolveLldpPortNumber(port),
                    [_, _] => ports.ResolveLldpPortNumber(row.RowIndex.Arcs[portPart]),
                    _ => null,
                },
            }
        );
    }
}
