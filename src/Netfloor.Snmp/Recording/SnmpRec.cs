using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace Netfloor.Snmp;

/// <summary>Reads and writes recorded walks in the <c>.snmprec</c> format of the snmpsim simulator.</summary>
/// <remarks>
/// Each line is <c>OID|tag|value</c>, where the tag is the number of an <see cref="SnmpType"/>. An <c>x</c> after the
/// tag means that the value is in hex, and an <c>e</c> means that it is text with <c>\xNN</c> escapes.
/// </remarks>
public static partial class SnmpRec
{
    private const char HexSuffix = 'x';
    private const char EscapedSuffix = 'e';

    /// <summary>Parses a recording. Blank lines, and comments that start with #, are skipped.</summary>
    /// <param name="text">The content of the file.</param>
    /// <param name="badLine">Called with the number, counted from 1, of each line that cannot be read.</param>
    public static MibView Parse(string text, Action<int> badLine)
    {
        var entries = new List<VarBind>();
        foreach (var (index, line) in text.Split('\n').Index())
        {
            if (line.TrimStart() is [] or ['#', ..])
            {
                continue;
            }

            if (ParseLine(line.TrimEnd('\r')) is { } entry)
            {
                entries.Add(entry);
            }
            else
            {
                badLine(index + 1);
            }
        }

        return new MibView(entries);
    }

    /// <summary>Returns the text of a recording with every value of the view that exists.</summary>
    public static string Format(MibView view) =>
        string.Concat(view.Entries.Where(entry => entry.Value.Exists).Select(FormatLine));

    /// <summary>Parses hex digits, ignoring white space. Returns null if they do not form whole bytes.</summary>
    internal static byte[]? ParseHex(string text)
    {
        var digits = string.Concat(text.Where(character => !char.IsWhiteSpace(character)));
        return digits.Length % 2 == 0 && digits.All(char.IsAsciiHexDigit) ? Convert.FromHexString(digits) : null;
    }

    /// <summary>Parses the plain text of a value of a known type. Returns null if it is malformed.</summary>
    internal static SnmpValue? ParseValue(SnmpType type, string text) =>
        type switch
        {
            SnmpType.Octets or SnmpType.Opaque => SnmpValue.Of(text),
            SnmpType.Null => SnmpValue.Empty(type),
            SnmpType.Identifier => Oid.FromText(text.Trim()) is { } oid ? SnmpValue.Of(oid) : null,
            SnmpType.IpAddress => ParseAddress(text),
            _ when SnmpValue.IsNumeric(type) => ParseNumber(type, text),
            _ => null,
        };

    private static VarBind? ParseLine(string line)
    {
        if (line.Split('|', 3) is not [var oidText, var tag, var valueText])
        {
            return null;
        }

        if (Oid.FromText(oidText.Trim()) is not { } oid || ParseTaggedValue(tag.Trim(), valueText) is not { } value)
        {
            return null;
        }

        return new VarBind(oid, value);
    }

    private static SnmpValue? ParseTaggedValue(string tag, string text)
    {
        if (!byte.TryParse(tag.TrimEnd(HexSuffix, EscapedSuffix), out var typeNumber))
        {
            return null;
        }

        var type = (SnmpType)typeNumber;
        return tag[^1] switch
        {
            HexSuffix => !SnmpValue.IsNumeric(type) && ParseHex(text) is { } bytes ? SnmpValue.Of(bytes, type) : null,
            EscapedSuffix => SnmpValue.Of(Unescape(text)),
            _ => ParseValue(type, text),
        };
    }

    private static SnmpValue? ParseAddress(string text) =>
        IPAddress.TryParse(text.Trim(), out var address)
            ? SnmpValue.Of(address.GetAddressBytes(), SnmpType.IpAddress)
            : null;

    // Int128 has room for both a negative INTEGER and the largest Counter64.
    private static SnmpValue? ParseNumber(SnmpType type, string text) =>
        Int128.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number)
            ? SnmpValue.Of((long)number, type)
            : null;

    // Latin-1 maps each of the first 256 characters to the byte with the same number.
    private static byte[] Unescape(string text)
    {
        var unescaped = HexEscape()
            .Replace(text, escape => $"{(char)Convert.ToByte(escape.Groups[1].Value, fromBase: 16)}");
        return Encoding.Latin1.GetBytes(unescaped);
    }

    private static string FormatLine(VarBind entry)
    {
        var (oid, value) = entry;
        var tag = (int)value.Type;
        return FormatAsText(value) is { } text
            ? $"{oid}|{tag}|{text}\n"
            : $"{oid}|{tag}{HexSuffix}|{Convert.ToHexStringLower(value.Bytes)}\n";
    }

    /// <summary>Returns the plain text of a value, or null if it must be written in hex.</summary>
    private static string? FormatAsText(SnmpValue value)
    {
        if (value.Number is { } number)
        {
            return value.Type == SnmpType.Number ? $"{number}" : $"{(ulong)number}";
        }

        if (value.Identifier is { } oid)
        {
            return oid.ToString();
        }

        // A space at either end could be lost when the file is edited or read by another tool.
        var bytes = value.Bytes;
        var isPlainText =
            value.Type == SnmpType.Octets
            && !bytes.ContainsAnyExceptInRange((byte)' ', (byte)'~')
            && !bytes.StartsWith((byte)' ')
            && !bytes.EndsWith((byte)' ');
        return isPlainText ? Encoding.ASCII.GetString(bytes) : null;
    }

    [GeneratedRegex(@"\\x([0-9a-fA-F]{2})")]
    private static partial Regex HexEscape();
}
