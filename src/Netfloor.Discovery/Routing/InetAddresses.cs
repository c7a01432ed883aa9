using System.Net;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Decodes IP addresses and router ids from the many forms in which SNMP tables give them.</summary>
/// <remarks>
/// The standard forms are those of INET-ADDRESS-MIB (RFC 4001). Every method returns null for a malformed value, and
/// for one that is all zeros, which agents report for "none" or for a routing process that has not started.
/// </remarks>
internal static class InetAddresses
{
    // These are values of InetAddressType.
    private const uint IPv4Type = 1;
    private const uint IPv6Type = 2;
    private const uint ZonedIPv6Type = 4;

    private const int IPv4Length = 4;
    private const int IPv6Length = 16;
    private const int ZoneLength = 4;
    private const int ZonedIPv6Length = IPv6Length + ZoneLength;
    private const int IsisSystemIdLength = 6;

    /// <summary>Decodes an address from a part of a table's index, which has one arc for each byte.</summary>
    public static IPAddress? Decode(ReadOnlySpan<uint> arcs)
    {
        if (arcs.Length is not (IPv4Length or IPv6Length) || arcs.ContainsAnyExceptInRange(0u, byte.MaxValue))
        {
            return null;
        }

        return DecodeBytes(Array.ConvertAll(arcs.ToArray(), arc => (byte)arc));
    }

    /// <summary>Decodes an address that is given as bytes, with or without a zone, or as text.</summary>
    public static IPAddress? Decode(SnmpValue value)
    {
        var bytes = value.Bytes;
        if (bytes.Length is IPv4Length or IPv6Length)
        {
            return DecodeBytes(bytes);
        }

        var isLinkLocalWithZone = bytes.Length == ZonedIPv6Length && bytes is [0xFE, 0x80, ..];
        if (isLinkLocalWithZone)
        {
            return DecodeBytes(bytes[..IPv6Length]);
        }

        // IPAddress.TryParse would also accept a plain number.
        var text = DeviceText.DecodeText(value);
        if (text.AsSpan().ContainsAny('.', ':') && IPAddress.TryParse(text, out var parsed))
        {
            return DecodeBytes(parsed.GetAddressBytes());
        }

        return null;
    }

    /// <summary>
    /// Decodes the address at the end of an index, where it follows its type and a length that some agents leave out.
    /// </summary>
    /// <returns>The address and, for a link-local address with a zone, the ifIndex that the zone gives.</returns>
    public static (IPAddress? Address, long? ZoneIfIndex) DecodeIndexSuffix(ReadOnlySpan<uint> index)
    {
        var isZonedWithoutLength = index.Length == ZonedIPv6Length + 1 && index[0] == ZonedIPv6Type;
        if (isZonedWithoutLength || IsPrecededBy(index, ZonedIPv6Length, [ZonedIPv6Type, ZonedIPv6Length]))
        {
            var zone = index[^ZoneLength..];
            var zoneIfIndex = (zone[0] << 24) | (zone[1] << 16) | (zone[2] << 8) | zone[3];
            return (Decode(index[^ZonedIPv6Length..^ZoneLength]), zoneIfIndex);
        }

        if (IsPrecededBy(index, IPv6Length, [IPv6Type, IPv6Length]) || IsPrecededBy(index, IPv6Length, [IPv6Type]))
        {
            return (Decode(index[^IPv6Length..]), ZoneIfIndex: null);
        }

        if (IsPrecededBy(index, IPv4Length, [IPv4Type, IPv4Length]) || IsPrecededBy(index, IPv4Length, [IPv4Type]))
        {
            return (Decode(index[^IPv4Length..]), ZoneIfIndex: null);
        }

        return (Address: null, ZoneIfIndex: null);
    }

    /// <summary>Decodes an OSPF or BGP router id as a dotted quad, or an IS-IS system id as hex.</summary>
    public static string? DecodeRouterId(SnmpValue value)
    {
        if (value.Number is { } number)
        {
            return DecodeRouterId(number);
        }

        if (value.Bytes.Length == IsisSystemIdLength)
        {
            return value.Bytes.ContainsAnyExcept((byte)0) ? Convert.ToHexStringLower(value.Bytes) : null;
        }

        return Decode(value)?.ToString();
    }

    /// <summary>Decodes a router id that is given as a 32-bit number, as in OSPFv3, as a dotted quad.</summary>
    public static string? DecodeRouterId(long number) =>
        DecodeBytes([(byte)(number >> 24), (byte)(number >> 16), (byte)(number >> 8), (byte)number])?.ToString();

    /// <summary>Returns whether the header comes just before the last <paramref name="addressLength"/> arcs.</summary>
    private static bool IsPrecededBy(ReadOnlySpan<uint> index, int addressLength, ReadOnlySpan<uint> header) =>
        index.Length >= addressLength && index[..^addressLength].EndsWith(header);

    private static IPAddress? DecodeBytes(ReadOnlySpan<byte> bytes) =>
        DeviceText.DecodeAddresses(bytes).FirstOrDefault();
}
