using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Tables;

/// <summary>What the subtype of a chassis id or port id says that the id's bytes hold.</summary>
internal enum DeviceIdFormat
{
    Other,
    Mac,

    /// <summary>An IANA address family number, followed by a network address.</summary>
    Address,
}

/// <summary>Decodes the names, ids and addresses in SNMP values into forms that are safe to show and compare.</summary>
/// <remarks>
/// Anyone who can send an LLDP frame can choose these strings, so their length is limited and control characters are
/// replaced.
/// </remarks>
internal static partial class DeviceText
{
    private const int MaxLength = 255;
    private const int MacLength = 6;
    private const int IPv4Length = 4;
    private const int IPv6Length = 16;
    private const byte IPv4Family = 1;
    private const byte IPv6Family = 2;
    private const byte LastControlCharacter = 0x1F;
    private const char FirstNoncharacter = '\uFFFE';
    private const int InternCacheSize = 1 << 14;

    private static readonly string?[] InternCache = new string?[InternCacheSize];

    /// <summary>Decodes a number or an octet string. Returns null if the value holds nothing but padding.</summary>
    public static string? DecodeText(SnmpValue value)
    {
        var text = value.Number?.ToString() ?? DecodeOctets(value);
        var cleaned = ReplaceControlCharacters(text).Trim();
        return cleaned.Length > 0 ? Intern(cleaned.Normalize()) : null;
    }

    /// <summary>
    /// Decodes a chassis id or port id into one canonical spelling: a MAC address in lower case with colons, an IP
    /// address in its usual notation, text as it is, and any other bytes in hex.
    /// </summary>
    public static string? DecodeId(SnmpValue value, DeviceIdFormat format)
    {
        var bytes = Truncate(value.Bytes);
        if (format == DeviceIdFormat.Address && IsAddressWithFamily(bytes))
        {
            return new IPAddress(bytes[1..]).ToString();
        }

        var isBinaryMac = format == DeviceIdFormat.Mac && bytes.Length == MacLength;
        if (isBinaryMac || !IsPrintable(bytes))
        {
            return ToHex(bytes);
        }

        if (DecodeText(value) is not { } text)
        {
            return null;
        }

        return NormalizeMac(text, allowsNoSeparators: format == DeviceIdFormat.Mac) ?? text;
    }

    /// <summary>Returns the IP address that the bytes hold, or nothing if they are all zero or no address.</summary>
    public static IPAddress[] DecodeAddresses(ReadOnlySpan<byte> bytes) =>
        bytes.Length is IPv4Length or IPv6Length && bytes.ContainsAnyExcept((byte)0) ? [new IPAddress(bytes)] : [];

    /// <summary>Rewrites a MAC address in lower case with colons. Returns null for any other text.</summary>
    /// <param name="text">The text, which may be a MAC address in any of the usual spellings.</param>
    /// <param name="allowsNoSeparators">Whether twelve hex digits with nothing between them are accepted.</param>
    public static string? NormalizeMac(string text, bool allowsNoSeparators = false)
    {
        if (!MacPattern().IsMatch(text) || (!allowsNoSeparators && text.All(char.IsAsciiHexDigit)))
        {
            return null;
        }

        var groups = text.Split(':', '-', ' ', '.').Select(group => group.PadLeft(2, '0'));
        return ToHex(Convert.FromHexString(string.Concat(groups)));
    }

    private static ReadOnlySpan<byte> Truncate(ReadOnlySpan<byte> bytes) => bytes[..Math.Min(bytes.Length, MaxLength)];

    private static string DecodeOctets(SnmpValue value)
    {
        if (value.Type != SnmpType.Octets)
        {
            return "";
        }

        var bytes = Truncate(value.Bytes).TrimEnd((byte)0);
        var encoding = Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1;
        return encoding.GetString(bytes);
    }

    private static string ReplaceControlCharacters(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        return string.Concat(
            text.Select(character => char.IsControl(character) || character >= FirstNoncharacter ? ' ' : character)
        );
    }

    private static bool IsAddressWithFamily(ReadOnlySpan<byte> bytes) =>
        bytes is [IPv4Family, _, _, _, _] or [IPv6Family, ..] && bytes.Length - 1 is IPv4Length or IPv6Length;

    private static bool IsPrintable(ReadOnlySpan<byte> bytes)
    {
        var unpadded = bytes.TrimEnd((byte)0);
        return Utf8.IsValid(unpadded)
            && !unpadded.TrimEnd("\r\n\t"u8).ContainsAnyInRange((byte)0, LastControlCharacter);
    }

    // Thousands of devices have the same port names, so equal strings share one instance. The cache needs no lock,
    // because a lost update costs only a duplicate string.
    private static string Intern(string text)
    {
        var slot = text.GetHashCode() & (InternCacheSize - 1);
        var cached = InternCache[slot];
        if (cached == text)
        {
            return cached;
        }

        InternCache[slot] = text;
        return text;
    }

    private static string ToHex(ReadOnlySpan<byte> bytes) =>
        Intern(BitConverter.ToString(bytes.ToArray()).Replace('-', ':').ToLowerInvariant());

    // The four spellings are 00-00-5e-00-53-01, 0:0:5e:0:53:1, 0000.5e00.5301 and 00005e005301.
    [GeneratedRegex(
        @"^([0-9a-f]{2}([\- ][0-9a-f]{2}){5}"
            + "|[0-9a-f]{1,2}(:[0-9a-f]{1,2}){5}"
            + @"|[0-9a-f]{4}([.\-][0-9a-f]{4}){2}"
            + "|[0-9a-f]{12})$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex MacPattern();
}
