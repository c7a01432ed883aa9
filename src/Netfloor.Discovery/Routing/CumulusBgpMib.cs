using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Reads BGP peers from CUMULUS-BGPVRF-MIB, which lists the unnumbered sessions that BGP4-MIB omits.</summary>
/// <remarks>
/// A row's index is the VRF's routing table, the kind of peer, and the peer's address or interface. An unnumbered peer
/// is returned without an address, because its link-local address is known only while the session is up, and its
/// <see cref="RoutingPeer.Key"/> must not change when it fails.
/// </remarks>
internal sealed class CumulusBgpMib : IPeerTable
{
    private const uint IdentifierColumn = 1;
    private const uint StateColumn = 2;
    private const uint RemoteAsColumn = 9;
    private const uint HoldTimeColumn = 18;
    private const uint InterfaceNameColumn = 25;
    private const uint IfIndexColumn = 27;

    // This is the value of bgpPeerIdType for a session that is configured on an interface.
    private const uint UnnumberedPeerType = 0;

    private static readonly Oid BgpPeerEntry = Oid.Parse("1.3.6.1.4.1.40310.7.3.1.1");

    public string Protocol => DiscoveryProtocols.Bgp;

    public Oid? RouterIdOid => null;

    public Oid StateColumnOid => BgpPeerEntry.Append(StateColumn);

    public async Task<PeerTableReading> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        uint[] columns =
        [
            IdentifierColumn,
            StateColumn,
            RemoteAsColumn,
            HoldTimeColumn,
            InterfaceNameColumn,
            IfIndexColumn,
        ];
        var peers = new List<RoutingPeer>();
        foreach (var row in await client.WalkTableAsync(BgpPeerEntry, columns, cancel))
        {
            if (CreatePeer(row, process, addresses) is not { } peer)
            {
                continue;
            }

            var holdSeconds = row.GetNumber(HoldTimeColumn);
            peers.Add(
                peer with
                {
                    StateVarBinds = row.GetVarBinds(BgpPeerEntry, StateColumn),
                    RemoteAsn = AsNumbers.Decode(row[RemoteAsColumn]),
                    HoldSeconds = holdSeconds > 0 ? holdSeconds.Value : BgpMib.DefaultHoldSeconds,
                }
            );
        }

        return new PeerTableReading(peers);
    }

    private static RoutingPeer? CreatePeer(MibRow row, RoutingProcess process, AddressTable addresses)
    {
        var isUp = row.GetNumber(StateColumn) == BgpMib.EstablishedState;
        if (row.Index is [_, UnnumberedPeerType, ..])
        {
            var port = addresses.Ports.Named(row.GetText(InterfaceNameColumn) ?? "")
                ?? addresses.Ports.FindByIfIndex(row.GetNumber(IfIndexColumn));
            var remoteId = InetAddresses.DecodeRouterId(row[IdentifierColumn]);
            return port is null ? null : new RoutingPeer(process, port, Address: null, remoteId, isUp);
        }

        if (row.Index is [_, _, .. var addressArcs] && InetAddresses.Decode(addressArcs) is { } address)
        {
            return new RoutingPeer(process, addresses.FindPortOnSubnetOf(address), address, RemoteId: null, isUp);
        }

        return null;
    }
}
