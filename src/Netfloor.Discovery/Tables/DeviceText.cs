using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Tables;

internal enum DeviceIdFormat
{
    Other,
    Mac,
    Address,
}

/// <summary>Turns what a device sends into text. Anyone on the wire can set these strings, so control characters go.</summary>
internal static partial class DeviceText
{
    private const int Longest = 255;
    private const int MacLength = 6;
    private static readonly string?[] Recent = new string?[1 << 14];

    /// <summary>Null if there is nothing but padding.</summary>
    public static string? DecodeText(SnmpValue value)
    {
        var bytes =
            value.Type == SnmpType.Octets ? value.Bytes[..Math.Min(value.Bytes.Length, Longest)].TrimEnd((byte)0) : [];
        var text = value.Number?.ToString()
            ?? (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);
        var clean = (
            text.AsSpan().ContainsAnyExceptInRange(' ', '~')
                ? string.Concat(text.Select(c => char.IsControl(c) || c >= '\uFFFE' ? ' ' : c))
                : text
        ).Trim();
        return clean.Length > 0 ? Shared(clean.Normalize()) : null;
    }

    /// <summary>A chassis or port id in one spelling: MACs in lower case with colons, addresses dotted, other bytes in hex.</summary>
    public static string? DecodeId(SnmpValue value, DeviceIdFormat kind)
    {
        var bytes = value.Bytes[..Math.Min(value.Bytes.Length, Longest)];
        if (kind == DeviceIdFormat.Address && bytes is [1, _, _, _, _] or [2, ..] && bytes.Length is 5 or 17)
        {
            return new IPAddress(bytes[1..]).ToString();
        }

        var unpadded = bytes.TrimEnd((byte)0);
        var isText =
            System.Text.Unicode.Utf8.IsValid(unpadded)
            && !unpadded.TrimEnd("\r\n\t"u8).ContainsAnyInRange((byte)0, (byte)0x1F);
        return (kind == DeviceIdFormat.Mac && bytes.Length == MacLength) || !isText ? Hex(bytes)
            : DecodeText(value) is { } text ? NormalizeMac(text, bare: kind == DeviceIdFormat.Mac) ?? text
            : null;
    }

    /// <summary>The address that these bytes are, if they are one.</summary>
    public static IPAddress[] DecodeAddresses(ReadOnlySpan<byte> bytes) =>
        bytes.Length is 4 or 16 && bytes.ContainsAnyExcept((byte)0) ? [new IPAddress(bytes)] : [];

    /// <param name="text">Perhaps a MAC, in any of the usual spellings.</param>
    /// <param name="bare">Whether twelve hex digits with nothing between them count.</param>
    public static string? NormalizeMac(string text, bool bare = false) =>
        MacSpelling().IsMatch(text) && (bare || !text.All(char.IsAsciiHexDigit))
            ? Hex(
                Convert.FromHexString(
                    string.Concat(text.Split(':', '-', ' ', '.').Select(part => part.PadLeft(2, '0')))
                )
            )
            : null;

    // Thousands of devices have the same port names. A race here costs only a copy.
    private static string Shared(string text)
    {
        ref var known = ref Recent[text.GetHashCode() & (Recent.Length - 1)];
        var last = known;
        return last == text ? last : known = text;
    }

    private static string Hex(ReadOnlySpan<byte> bytes) =>
        Shared(BitConverter.ToString(bytes.ToArray()).Replace('-', ':').ToLowerInvariant());

    [GeneratedRegex(
        @"^([0-9a-f]{2}([\- ][0-9a-f]{2}){5}|[0-9a-f]{1,2}(:[0-9a-f]{1,2}){5}|[0-9a-f]{4}([.\-][0-9a-f]{4}){2}|[0-9a-f]{12})$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex MacSpelling();
}
