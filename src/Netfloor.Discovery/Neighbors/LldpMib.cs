using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Reads LLDP neighbours from lldpRemTable in the standard LLDP-MIB (IEEE 802.1AB-2005).</summary>
/// <remarks>
/// The table's index should have three parts: a time mark, the local port number and a remote index. Many agents
/// leave a part out, so the place of the port number is inferred from the rows.
/// </remarks>
internal sealed class LldpMib : INeighborTable
{
    private const uint ChassisIdSubtypeColumn = 4;

    private static readonly LldpRemoteTable RemoteTable = new(Oid.Parse("1.0.8802.1.1.2.1.4"), ChassisIdSubtypeColumn);

    public string MibName => "LLDP-MIB";

    public string Protocol => Neighbor.Lldp;

    public async Task<List<Neighbor>> ReadAsync(ISnmpClient client, LocalPortResolver ports, CancellationToken cancel)
    {
        // The local ports can be found only once all rows are known.
        var neighbors = await RemoteTable.ReadAsync(client, findLocalPort: _ => null, cancel);

        // An index of two parts is (port, remote index) on some switches, and (time mark, port) on others.
        var isPortFirst = neighbors
            .Where(neighbor => neighbor.RowIndex.Arcs.Length == 2)
            .Select(neighbor => neighbor.RowIndex.Arcs[0])
            .All(number => number > 0 && ports.ResolveLldpPortNumber(number) is not null);
        return neighbors.ConvertAll(neighbor =>
            neighbor with
            {
                LocalPort = FindLocalPort(neighbor.RowIndex, isPortFirst, ports),
            }
        );
    }

    private static Port? FindLocalPort(Oid index, bool isPortFirst, LocalPortResolver ports) =>
        index.Arcs switch
        {
            [_, > 0 and var portNumber, _, ..] => ports.ResolveLldpPortNumber(portNumber),
            [var first, var second] => ports.ResolveLldpPortNumber(isPortFirst ? first : second),
            _ => null,
        };
}
