using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Reads BGP peers from bgpPeerTable in BGP4-MIB (RFC 4273), which has only IPv4.</summary>
/// <remarks>
/// A peer is taken to be directly connected if its address is on a local subnet. AS numbers say nothing about that.
/// </remarks>
internal sealed class BgpMib : IPeerTable
{
    public const int EstablishedState = 6;
    public const int DefaultHoldSeconds = 180;

    private const int IPv4Length = 4;

    private const uint IdentifierColumn = 1;
    private const uint StateColumn = 2;
    private const uint LocalAddressColumn = 5;
    private const uint RemoteAsColumn = 9;
    private const uint HoldTimeColumn = 18;

    private static readonly Oid BgpPeerEntry = Oid.Parse("1.3.6.1.2.1.15.3.1");

    public string Protocol => DiscoveryProtocols.Bgp;

    /// <summary>The OID of bgpIdentifier.</summary>
    public Oid RouterIdOid { get; } = Oid.Parse("1.3.6.1.2.1.15.4.0");

    public Oid StateColumnOid => BgpPeerEntry.Append(StateColumn);

    public async Task<PeerTableReading> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        uint[] columns = [IdentifierColumn, StateColumn, LocalAddressColumn, RemoteAsColumn, HoldTimeColumn];
        var peers = new List<RoutingPeer>();
        foreach (var row in await client.WalkTableAsync(BgpPeerEntry, columns, cancel))
        {
            // FortiGate puts one more arc after the peer's address.
            var addressArcs = row.Index.Length == IPv4Length + 1 ? row.Index[..IPv4Length] : row.Index;
            if (InetAddresses.Decode(addressArcs) is not { } address)
            {
                continue;
            }

            // A session whose source address is on another interface, such as a loopback, is not tied to this port.
            var port = addresses.FindPortOnSubnetOf(address);
            var sourcePorts = addresses.FindPortsWithAddress(InetAddresses.Decode(row[LocalAddressColumn])).ToList();
            if (port is not null && sourcePorts.Count > 0 && !sourcePorts.Contains(port))
            {
                port = null;
            }

            var remoteId = InetAddresses.DecodeRouterId(row[IdentifierColumn]);
            var isUp = row.GetNumber(StateColumn) == EstablishedState;
            var holdSeconds = row.GetNumber(HoldTimeColumn);
            peers.Add(
                new RoutingPeer(process, port, address, remoteId, isUp)
                {
                    StateVarBinds = row.GetVarBinds(BgpPeerEntry, StateColumn),
                    HoldSeconds = holdSeconds > 0 ? holdSeconds.Value : DefaultHoldSeconds,
                    RemoteAsn = AsNumbers.Decode(row[RemoteAsColumn]),
                }
            );
        }

        return new PeerTableReading(peers);
    }
}
