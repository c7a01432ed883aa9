using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Reads and decodes the autonomous system (AS) numbers of a BGP router and its peers.</summary>
/// <remarks>
/// BGP4-MIB is older than four-byte AS numbers. For those, some agents give a negative number and others give AS_TRANS
/// (RFC 6793), which hides the real number. The vendors' own tables have it in full.
/// </remarks>
internal static class AsNumbers
{
    private const uint AsTrans = 23456;

    private static readonly VendorColumns[] Vendors =
    [
        new(Oid.Parse("1.3.6.1.4.1.9.9.187.1.2.5.1"), RemoteAs: 11, LocalAs: null), // Cisco cbgpPeer2Entry
        new(Oid.Parse("1.3.6.1.4.1.30065.4.1.1.2.1"), RemoteAs: 10, LocalAs: 7), // Arista aristaBgp4V2PeerEntry
        new(Oid.Parse("1.3.6.1.4.1.2636.5.1.1.2.1.1.1"), RemoteAs: 13, LocalAs: 9), // Juniper jnxBgpM2PeerEntry
        new(Oid.Parse("1.3.6.1.4.1.6527.3.1.2.14.4.7.1"), RemoteAs: 66, LocalAs: null), // Nokia tBgpPeerNgEntry
        new(Oid.Parse("1.3.6.1.4.1.2011.5.25.177.1.1.2.1"), RemoteAs: 2, LocalAs: null), // Huawei hwBgpPeerEntry
    ];

    /// <summary>The OIDs of bgpLocalAs and of Cisco's cbgpLocalAs.</summary>
    public static IReadOnlyList<Oid> LocalAsOids { get; } =
    [Oid.Parse("1.3.6.1.2.1.15.2.0"), Oid.Parse("1.3.6.1.4.1.9.9.187.1.3.2.0")];

    /// <summary>Returns the AS number in a value, or null if it is missing, zero or AS_TRANS.</summary>
    public static uint? Decode(SnmpValue value)
    {
        if (value.Number is not ({ } number and >= int.MinValue and <= uint.MaxValue))
        {
            return null;
        }

        var asn = unchecked((uint)number);
        return asn is 0 or AsTrans ? null : asn;
    }

    /// <summary>Reads the AS numbers of the peers that a vendor's table has given.</summary>
    /// <param name="client">The client for the device.</param>
    /// <param name="stateColumnOid">The column of that table from which the peers' states were read.</param>
    /// <param name="peers">The peers.</param>
    /// <param name="cancel">Cancels the walk.</param>
    public static async Task<VendorAsNumbers> ReadFromVendorTableAsync(
        ISnmpClient client,
        Oid stateColumnOid,
        List<RoutingPeer> peers,
        CancellationToken cancel
    )
    {
        if (Array.Find(Vendors, vendor => stateColumnOid.IsUnder(vendor.Entry)) is not { } table)
        {
            return new VendorAsNumbers(peers, LocalAsn: null);
        }

        var remoteAsOid = table.Entry.Append(table.RemoteAs);
        Oid[] localAsOids = table.LocalAs is { } localAs ? [table.Entry.Append(localAs)] : [];
        var walked = await client.WalkAsync([remoteAsOid, .. localAsOids], cancel);
        var remoteAsByIndex = walked[0].ToLookup(row => row.Oid.After(remoteAsOid), row => Decode(row.Value));
        var peersWithAs = peers.ConvertAll(peer =>
            peer with
            {
                RemoteAsn = remoteAsByIndex[peer.StateVarBinds[0].Oid.After(stateColumnOid)].FirstOrDefault(),
            }
        );

        // Sessions can be given different local AS numbers, and then none is known to be the router's own.
        var localAsRows = walked.Skip(1).SelectMany(column => column);
        var localAsns = localAsRows.Select(row => Decode(row.Value)).OfType<uint>().Distinct().ToList();
        return new VendorAsNumbers(peersWithAs, localAsns is [var only] ? only : null);
    }

    /// <summary>The entry of a vendor's peer table, and its columns with AS numbers.</summary>
    private sealed record VendorColumns(Oid Entry, uint RemoteAs, uint? LocalAs);
}

/// <summary>The peers of a vendor's BGP table with their AS numbers, and the local AS if the table gives one.</summary>
internal sealed record VendorAsNumbers(List<RoutingPeer> Peers, uint? LocalAsn);
