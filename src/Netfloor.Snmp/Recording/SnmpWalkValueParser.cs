using System.Globalization;
using System.Text.RegularExpressions;

namespace Netfloor.Snmp;

/// <summary>Parses one value as Net-SNMP's <c>snmpwalk</c> prints it, with or without its type.</summary>
internal static partial class SnmpWalkValueParser
{
    public const string HexStringType = "Hex-STRING";

    // These are the hundredths of a second in each part of a time: days, hours, minutes, seconds and hundredths.
    private static readonly long[] TicksPerTimePart = [8_640_000, 360_000, 6000, 100, 1];

    /// <summary>Parses a value.</summary>
    /// <param name="type">The type as it was printed, such as <c>INTEGER</c>, or an empty string.</param>
    /// <param name="text">The value as it was printed.</param>
    /// <param name="oid">The value's OID, whose object may show how to read it.</param>
    /// <returns>
    /// The value, or null if it is malformed. If the value is absent or of no use to discovery, the result is an
    /// unreadable value, which the caller can skip without a warning.
    /// </returns>
    public static SnmpValue? Parse(string type, string text, Oid oid) =>
        type switch
        {
            "" => ParseUntyped(text, MibNames.FindObject(oid)),
            "STRING" => ParseString(text, oid),
            HexStringType or "BITS" => ParseHexString(text),
            "INTEGER" => ParseNumber(SnmpType.Number, text),
            "Counter32" => ParseNumber(SnmpType.Counter32, text),
            "Gauge32" or "Unsigned32" => ParseNumber(SnmpType.Gauge32, text),
            "Counter64" => ParseNumber(SnmpType.Counter64, text),
            "Timeticks" => ParseNumber(SnmpType.TimeTicks, text),
            "OID" => MibNames.Resolve(text) is { } target ? SnmpValue.Of(target) : SnmpValue.Unreadable,
            "IpAddress" => SnmpRec.ParseValue(SnmpType.IpAddress, text),
            _ => SnmpValue.Unreadable,
        };

    public static bool StartsWithHex(string line) => LeadingHexBytes().IsMatch(line);

    // With the option -Oq or -OQ no type is printed, so it must be inferred from the form of the value.
    private static SnmpValue? ParseUntyped(string text, MibObject? known)
    {
        if (AbsentValue().IsMatch(text))
        {
            return SnmpValue.Unreadable;
        }

        if (text is ['"', .. var quoted, '"'])
        {
            return QuotedHexBytes().IsMatch(quoted) ? SnmpValue.Of(ParseLeadingHex(quoted)) : Unescape(quoted);
        }

        if (text.Length == 0 || known?.Syntax == MibSyntax.Text)
        {
            return SnmpValue.Of(text);
        }

        if (MacAddress().IsMatch(text))
        {
            return ParseMac(text);
        }

        if (Duration().Match(text) is { Success: true } duration)
        {
            return ParseTimeTicks(duration);
        }

        if (DottedQuad().IsMatch(text))
        {
            return SnmpRec.ParseValue(SnmpType.IpAddress, text);
        }

        if (NumberWithUnitOrLabel().IsMatch(text))
        {
            return ParseNumber(SnmpType.Number, text);
        }

        if (known?.FindEnumValue(text) is { } enumValue)
        {
            return SnmpValue.Of(enumValue);
        }

        if (text.AsSpan().ContainsAny('.', ':') && MibNames.Resolve(text) is { } oid)
        {
            return SnmpValue.Of(oid);
        }

        // An unknown label of a known object is an error. Kept as text, it could give a port the wrong state.
        return known is null ? SnmpValue.Of(text) : null;
    }

    private static SnmpValue ParseString(string text, Oid oid)
    {
        if (text is ['"', .. var quoted, '"'])
        {
            return Unescape(quoted);
        }

        var isMac = MacAddress().IsMatch(text) && MibNames.FindObject(oid)?.Syntax != MibSyntax.Text;
        return isMac ? ParseMac(text) : SnmpValue.Of(text);
    }

    private static SnmpValue? ParseHexString(string text)
    {
        var bytes = ParseLeadingHex(text);
        var isMalformed = bytes is null || (bytes.Length == 0 && text.Length > 0);
        return isMalformed ? null : SnmpValue.Of(bytes);
    }

    private static byte[]? ParseLeadingHex(string text) => SnmpRec.ParseHex(LeadingHexBytes().Match(text).Value);

    private static SnmpValue Unescape(string quoted) => SnmpValue.Of(EscapedCharacter().Replace(quoted, "$1"));

    private static SnmpValue ParseMac(string text) =>
        SnmpValue.Of(Array.ConvertAll(text.Split(':'), part => Convert.ToByte(part, fromBase: 16)));

    /// <summary>
    /// Parses the number in text such as <c>up(1)</c>, <c>(4711) 0:00:47.11</c> or <c>1500 octets</c>.
    /// </summary>
    private static SnmpValue? ParseNumber(SnmpType type, string text) =>
        SnmpRec.ParseValue(type, EmbeddedNumber().Match(text).Groups["number"].Value);

    private static SnmpValue ParseTimeTicks(Match duration)
    {
        var parts = duration
            .Groups["part"]
            .Captures.Select(part => long.Parse(part.ValueSpan, CultureInfo.InvariantCulture));
        var ticks = parts.Zip(TicksPerTimePart, (count, ticksPerUnit) => count * ticksPerUnit).Sum();
        return SnmpValue.Of(ticks, SnmpType.TimeTicks);
    }

    [GeneratedRegex(@"^(No Such (Object|Instance)|No more variables|NULL$)")]
    private static partial Regex AbsentValue();

    [GeneratedRegex(@"^(\s*[0-9A-Fa-f]{2}(?!\S))+")]
    private static partial Regex LeadingHexBytes();

    // Without a type, binary data is printed in quotes as hex, with a space after each byte.
    [GeneratedRegex(@"^([0-9A-F]{2} \n?)+( *\[.*\])?$")]
    private static partial Regex QuotedHexBytes();

    [GeneratedRegex("^[0-9a-fA-F]{1,2}(:[0-9a-fA-F]{1,2}){5}$")]
    private static partial Regex MacAddress();

    [GeneratedRegex(@"^((?<part>[0-9]{1,5}):){3}(?<part>[0-9]{1,2})\.(?<part>[0-9]{2})$")]
    private static partial Regex Duration();

    [GeneratedRegex(@"^[0-9]{1,3}(\.[0-9]{1,3}){3}$")]
    private static partial Regex DottedQuad();

    [GeneratedRegex(@"^-?[0-9]+( [A-Za-z -]+)?$|^\w+\(-?[0-9]+\)$")]
    private static partial Regex NumberWithUnitOrLabel();

    [GeneratedRegex(@"\\([""\\])")]
    private static partial Regex EscapedCharacter();

    [GeneratedRegex(@"^[^(]*\((?<number>-?[0-9]+)\)|^(?<number>-?[0-9]+)")]
    private static partial Regex EmbeddedNumber();
}
