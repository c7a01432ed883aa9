using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Reads BGP peers from a vendor's own table, which has IPv6 peers as well as IPv4 peers.</summary>
/// <remarks>In every supported table the index ends with the peer's address, so only the state is walked.</remarks>
/// <param name="stateColumnOid">The OID of the column with the session's state.</param>
internal sealed class VendorBgpMib(string stateColumnOid) : IPeerTable
{
    public string Protocol => DiscoveryProtocols.Bgp;

    public Oid? RouterIdOid => null;

    public Oid StateColumnOid { get; } = Oid.Parse(stateColumnOid);

    public async Task<PeerTableReading> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        var walkedColumns = await client.WalkAsync([StateColumnOid], cancel);
        var peers = new List<RoutingPeer>();
        foreach (var state in walkedColumns[0])
        {
            var (address, zoneIfIndex) = InetAddresses.DecodeIndexSuffix(state.Oid.After(StateColumnOid).Arcs);
            if (address is null)
            {
                continue;
            }

            var port = addresses.Ports.FindByIfIndex(zoneIfIndex) ?? addresses.FindPortOnSubnetOf(address);
            var isUp = state.Value.Number == BgpMib.EstablishedState;
            peers.Add(
                new RoutingPeer(process, port, address, RemoteId: null, isUp)
                {
                    StateVarBinds = [state],
                    HoldSeconds = BgpMib.DefaultHoldSeconds,
                }
            );
        }

        return new PeerTableReading(peers);
    }
}
