using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace Netfloor.Snmp;

/// <summary>Walks in snmpsim's format: one <c>OID|tag|value</c> a line.</summary>
public static class SnmpRec
{
    /// <param name="text">The file.</param>
    /// <param name="badLine">Told the number of each line that cannot be read.</param>
    public static MibView Parse(string text, Action<int> badLine)
    {
        var entries = new List<VarBind>();
        foreach (
            var (index, line) in text.Split('\n').Index().Where(line => line.Item.TrimStart() is not ([] or ['#', ..]))
        )
        {
            if (
                line.TrimEnd('\r').Split('|', 3) is [var name, var tag, var written]
                && Oid.FromText(name.Trim()) is { } oid
                && ValueOf(tag.Trim(), written) is { } value
            )
            {
                entries.Add(new VarBind(oid, value));
            }
            else
            {
                badLine(index + 1);
            }
        }

        return new MibView(entries);
    }

    public static string Format(MibView view) =>
        string.Concat(
            view.Entries.Where(entry => entry.Value.Exists)
                .Select(entry => $"{entry.Oid}|{(int)entry.Value.Type}{Written(entry.Value)}\n")
        );

    internal static byte[]? ParseHex(string digits)
    {
        var compact = string.Concat(digits.Where(c => !char.IsWhiteSpace(c)));
        return compact.Length % 2 == 0 && compact.All(char.IsAsciiHexDigit) ? Convert.FromHexString(compact) : null;
    }

    internal static SnmpValue? ParseValue(SnmpType type, string text) =>
        type switch
        {
            SnmpType.Octets or SnmpType.Opaque => SnmpValue.Of(text),
            SnmpType.Null => SnmpValue.Empty(type),
            SnmpType.Identifier => Oid.FromText(text.Trim()) is { } oid ? SnmpValue.Of(oid) : null,
            SnmpType.IpAddress => IPAddress.TryParse(text.Trim(), out var address)
                ? SnmpValue.Of(address.GetAddressBytes(), type)
                : null,
            _ => SnmpValue.IsNumeric(type)
            && Int128.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number)
                ? SnmpValue.Of((long)number, type)
                : null,
        };

    private static SnmpValue? ValueOf(string tag, string written) =>
        !byte.TryParse(tag.TrimEnd('x', 'e'), out var type)
            ? null
            : tag[^1] switch
            {
                'x' => ParseHex(written) is { } bytes && !SnmpValue.IsNumeric((SnmpType)type)
                    ? SnmpValue.Of(bytes, (SnmpType)type)
                    : null,
                'e' => SnmpValue.Of(
                    System.Text.Encoding.Latin1.GetBytes(
                        Regex.Replace(written, @"\\x([0-9a-fA-F]{2})", hex =>
                            $"{(char)Convert.ToByte(hex.Groups[1].Value, 16)}"
                        )
                    )
                ),
                _ => ParseValue((SnmpType)type, written),
            };

    private static string Written(SnmpValue value) =>
        value switch
        {
            { Number: { } number } => value.Type == SnmpType.Number ? $"|{number}" : $"|{(ulong)number}",
            { Identifier: { } oid } => $"|{oid}",
            { Type: SnmpType.Octets, Bytes: not ([0x20, ..] or [.., 0x20]) }
                when !value.Bytes.ContainsAnyExceptInRange((byte)' ', (byte)'~') => "|"
                + System.Text.Encoding.ASCII.GetString(value.Bytes),
            _ => "x|" + Convert.ToHexStringLower(value.Bytes),
        };
}
