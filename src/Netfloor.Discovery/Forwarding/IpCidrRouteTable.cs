using System.Buffers.Binary;
using System.Net;
using System.Numerics;
using Netfloor.Discovery.Routing;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Forwarding;

/// <summary>ipCidrRouteTable, the older forwarding table, which has only IPv4.</summary>
/// <remarks>The index is: destination, mask, type of service, and the next hop's address.</remarks>
internal sealed class IpCidrRouteTable()
    : ForwardingTable(Oid.Parse("1.3.6.1.2.1.4.24.4.1"), ifIndexColumn: 5, typeColumn: 6, metricColumn: 11)
{
    private const int IndexLength = (3 * IPv4Length) + 1;

    public static IpCidrRouteTable Instance { get; } = new();

    protected override uint[] EncodePrefix(IPAddress network, int length) => [.. ToArcs(network), .. ToMask(length)];

    protected override (IPAddress Network, int Length)? DecodePrefix(Oid index)
    {
        if (index.Arcs.Length != IndexLength || ToAddress(index.Arcs[..IPv4Length]) is not { } network)
        {
            return null;
        }

        var mask = index.Arcs.Slice(IPv4Length, IPv4Length).ToArray();
        var length = Math.Min(mask.Sum(BitOperations.PopCount), BitsPerByte * IPv4Length);
        return mask.SequenceEqual(ToMask(length)) ? (network, length) : null;
    }

    protected override IPAddress? DecodeNextHop(Oid index) => InetAddresses.Decode(index.Arcs[^IPv4Length..]);

    private static uint[] ToMask(int length)
    {
        var mask = new byte[IPv4Length];
        BinaryPrimitives.WriteUInt32BigEndian(mask, (uint)~((ulong)uint.MaxValue >> length));
        return Array.ConvertAll(mask, part => (uint)part);
    }
}
