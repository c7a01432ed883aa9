using System.Net;
using Netfloor.Discovery.Routing;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Forwarding;

/// <summary>The rows of one address family in inetCidrRouteTable, the current forwarding table.</summary>
/// <remarks>
/// The index is: address type, address length, destination, prefix length, policy (an OID, after its length), and the
/// next hop's address type, length and address.
/// </remarks>
internal sealed class InetCidrRouteTable(uint addressType, int addressLength)
    : ForwardingTable(Oid.Parse("1.3.6.1.2.1.4.24.7.1"), ifIndexColumn: 7, typeColumn: 8, metricColumn: 12)
{
    private const int IPv6Length = 16;

    // An address in an index follows two arcs: its type and its length.
    private const int AddressHeaderLength = 2;

    public static InetCidrRouteTable IPv4 { get; } = new(addressType: 1, IPv4Length);

    public static InetCidrRouteTable IPv6 { get; } = new(addressType: 2, IPv6Length);

    protected override uint[] IndexStart => [addressType, (uint)addressLength];

    private int PrefixLengthPosition => AddressHeaderLength + addressLength;

    protected override uint[] EncodePrefix(IPAddress network, int length) =>
        [.. IndexStart, .. ToArcs(network), (uint)length];

    protected override (IPAddress Network, int Length)? DecodePrefix(Oid index)
    {
        var arcs = index.Arcs;
        if (arcs.Length <= PrefixLengthPosition + 1 || !arcs.StartsWith(IndexStart))
        {
            return null;
        }

        var length = arcs[PrefixLengthPosition];
        var network = ToAddress(arcs[AddressHeaderLength..PrefixLengthPosition]);
        return network is not null && length <= BitsPerByte * addressLength ? (network, (int)length) : null;
    }

    protected override IPAddress? DecodeNextHop(Oid index)
    {
        var policy = index.Arcs[(PrefixLengthPosition + 1)..];
        var policyLength = policy[0];
        return policyLength < policy.Length
            ? InetAddresses.DecodeIndexSuffix(policy[(1 + (int)policyLength)..]).Address
            : null;
    }
}
