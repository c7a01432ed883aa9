using System.Net;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Addresses and router ids, in the many forms that tables give them.</summary>
internal static class InetAddresses
{
    public static IPAddress? Decode(ReadOnlySpan<uint> arcs) =>
        arcs.Length is 4 or 16 && !arcs.ContainsAnyExceptInRange(0u, byte.MaxValue)
            ? Decode(Array.ConvertAll(arcs.ToArray(), arc => (byte)arc))
            : null;

    /// <summary>As bytes, with or without a zone, or as text. Null for all zeros.</summary>
    public static IPAddress? Decode(SnmpValue value) =>
        value.Bytes.Length switch
        {
            4 or 16 => Decode(value.Bytes),
            20 when value.Bytes is [0xFE, 0x80, ..] => Decode(value.Bytes[..16]),
            _ => DeviceText.DecodeText(value) is { } text
            && text.AsSpan().ContainsAny('.', ':')
            && IPAddress.TryParse(text, out var parsed)
                ? Decode(parsed.GetAddressBytes())
                : null,
        };

    /// <summary>The address at the end of an index, after its type and a length that some agents leave out.</summary>
    /// <returns>With the ifIndex that is the zone of a link-local address.</returns>
    public static (IPAddress? Address, long? Zone) DecodeIndexSuffix(ReadOnlySpan<uint> index) =>
        (index.Length >= 22 && index[^22..^20] is [4, 20]) || (index.Length == 21 && index[0] == 4)
            ? (Decode(index[^20..^4]), (index[^4] << 24) | (index[^3] << 16) | (index[^2] << 8) | index[^1])
        : (index.Length >= 18 && index[^18..^16] is [2, 16]) || (index.Length >= 17 && index[^17] == 2)
            ? (Decode(index[^16..]), null)
        : index is [.., 1, 4, _, _, _, _] or [.., 1, _, _, _, _] ? (Decode(index[^4..]), null)
        : (null, null);

    /// <summary>A router id as a dotted quad, or a system id in hex. Null for all zeros, which is a process that has not started.</summary>
    public static string? DecodeRouterId(SnmpValue value) =>
        value.Number is { } number ? DecodeRouterId(number)
        : value.Bytes.Length == 6
            ? (value.Bytes.ContainsAnyExcept((byte)0) ? Convert.ToHexStringLower(value.Bytes) : null)
        : Decode(value)?.ToString();

    public static string? DecodeRouterId(long number) =>
        Decode([(byte)(number >> 24), (byte)(number >> 16), (byte)(number >> 8), (byte)number])?.ToString();

    private static IPAddress? Decode(ReadOnlySpan<byte> bytes) => DeviceText.DecodeAddresses(bytes).FirstOrDefault();
}
