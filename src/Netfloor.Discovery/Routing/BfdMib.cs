using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>
/// Reads single-hop Bidirectional Forwarding Detection (BFD) sessions from bfdSessTable in BFD-STD-MIB (RFC 7331), or
/// from a vendor's copy of a draft of that MIB.
/// </summary>
/// <remarks>Only the given columns are walked, because another column holds an authentication key.</remarks>
/// <param name="entry">The OID of the session table's entry.</param>
/// <param name="stateColumn">The column with the session's state.</param>
/// <param name="addressColumn">The column with the peer's address.</param>
/// <param name="typeColumn">The column that says whether the session is single-hop, if the table has one.</param>
/// <param name="ifIndexColumn">The column with the local interface, if the table has one.</param>
internal sealed class BfdMib(Oid entry, uint stateColumn, uint addressColumn, uint? typeColumn, uint? ifIndexColumn)
    : IPeerTable
{
    private const int AdminDownState = 1;
    private const int UpState = 4;
    private const int SingleHopType = 1;

    public string Protocol => DiscoveryProtocols.Bfd;

    public Oid? RouterIdOid => null;

    public Oid StateColumnOid => entry.Append(stateColumn);

    public async Task<PeerTableReading> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        uint?[] columns = [stateColumn, addressColumn, typeColumn, ifIndexColumn];
        var peers = new List<RoutingPeer>();
        foreach (var row in await client.WalkTableAsync(entry, [.. columns.OfType<uint>()], cancel))
        {
            var state = row.GetNumber(stateColumn);
            var isSingleHop = GetOptionalNumber(row, typeColumn) is null or SingleHopType;
            if (state == AdminDownState || !isSingleHop)
            {
                continue;
            }

            var address = InetAddresses.Decode(row[addressColumn]);
            var ifIndex = GetOptionalNumber(row, ifIndexColumn);
            var port = addresses.Ports.FindByIfIndex(ifIndex) ?? addresses.FindPortOnSubnetOf(address);
            if (address is null || port is null)
            {
                continue;
            }

            peers.Add(
                new RoutingPeer(process, port, address, RemoteId: null, IsUp: state == UpState)
                {
                    StateVarBinds = row.GetVarBinds(entry, stateColumn, addressColumn),
                }
            );
        }

        return new PeerTableReading(peers);
    }

    private static int? GetOptionalNumber(MibRow row, uint? column) =>
        column is null ? null : row.GetNumber(column.Value);
}
