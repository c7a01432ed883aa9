using System.Globalization;
using System.Text.RegularExpressions;

namespace Netfloor.Snmp;

/// <summary>Walks as net-snmp's <c>snmpwalk</c> prints them: with numbers or the stock names, and with or without types and equals signs.</summary>
public static partial class SnmpWalkText
{
    /// <param name="text">The file.</param>
    /// <param name="badLine">Told the number of each line that cannot be read.</param>
    public static MibView Parse(string text, Action<int> badLine)
    {
        var (entries, lines) = (new List<VarBind>(), text.Split('\n'));
        for (var index = 0; index < lines.Length; index++)
        {
            // Anything else is the tool talking.
            var (first, start) = (index, Start().Match(lines[index]));
            if (!start.Success)
            {
                continue;
            }

            // Strings and long runs of hex go on over several lines.
            var (kind, value) = (
                start.Groups["kind"].Value,
                new System.Text.StringBuilder(start.Groups["value"].Value.TrimEnd('\r'))
            );
            var isOpen = value is ['"', ..] && !ClosedQuote().IsMatch(value.ToString(1, value.Length - 1));
            while (
                index + 1 < lines.Length
                && !Entry().IsMatch(lines[index + 1])
                && (isOpen || (kind == "Hex-STRING" && HexRun().IsMatch(lines[index + 1])))
            )
            {
                value.Append('\n').Append(lines[++index].TrimEnd('\r'));
                isOpen &= !ClosedQuote().IsMatch(lines[index]);
            }

            var oid = MibNames.Resolve(start.Groups["oid"].Value);
            if (oid is not null && ValueOf(kind, value.ToString().Trim(), oid) is { } read)
            {
                entries.AddRange(read.Exists ? [new VarBind(oid, read)] : []);
            }
            else if (oid is not null || MibNames.IsUsedByDiscovery(start.Groups["oid"].Value))
            {
                badLine(first + 1);
            }
        }

        return new MibView(entries);
    }

    private static SnmpValue? ValueOf(string kind, string text, Oid oid) =>
        kind switch
        {
            "" => Untyped(text, MibNames.FindObject(oid)),
            "STRING" when text is ['"', .. var inner, '"'] => SnmpValue.Of(Escape().Replace(inner, "$1")),
            "STRING" => Mac().IsMatch(text) && MibNames.FindObject(oid)?.Syntax != "text"
                ? MacOf(text)
                : SnmpValue.Of(text),
            "Hex-STRING" or "BITS" => SnmpRec.ParseHex(HexRun().Match(text).Value) is { } bytes
            && (bytes.Length > 0 || text.Length == 0)
                ? SnmpValue.Of(bytes)
                : null,
            "INTEGER" => SnmpRec.ParseValue(SnmpType.Number, NumberIn(text)),
            "Counter32" => SnmpRec.ParseValue(SnmpType.Counter32, NumberIn(text)),
            "Gauge32" or "Unsigned32" => SnmpRec.ParseValue(SnmpType.Gauge32, NumberIn(text)),
            "Counter64" => SnmpRec.ParseValue(SnmpType.Counter64, NumberIn(text)),
            "Timeticks" => SnmpRec.ParseValue(SnmpType.TimeTicks, NumberIn(text)),
            "OID" => MibNames.Resolve(text) is { } other ? SnmpValue.Of(other) : default(SnmpValue),
            "IpAddress" => SnmpRec.ParseValue(SnmpType.IpAddress, text),

            // Types that discovery has no use for.
            _ => default(SnmpValue),
        };

    // With -Oq or -OQ a value shows its type only by its form. Bytes are quoted as hex, with a space after each.
    private static SnmpValue? Untyped(string text, MibObject? known) =>
        text switch
        {
            _ when Absent().IsMatch(text) => default(SnmpValue),
            ['"', .. var inner, '"'] => QuotedHex().IsMatch(inner)
                ? SnmpValue.Of(SnmpRec.ParseHex(HexRun().Match(inner).Value))
                : SnmpValue.Of(Escape().Replace(inner, "$1")),
            _ when text.Length == 0 || known?.Syntax == "text" => SnmpValue.Of(text),
            _ when Mac().IsMatch(text) => MacOf(text),
            _ when Ticks().Match(text) is { Success: true } ticks => SnmpValue.Of(
                ticks
                    .Groups["part"]
                    .Captures.Zip([8_640_000L, 360_000, 6000, 100, 1], (part, unit) =>
                        unit * long.Parse(part.ValueSpan, CultureInfo.InvariantCulture)
                    )
                    .Sum(),
                SnmpType.TimeTicks
            ),
            _ when Quad().IsMatch(text) => SnmpRec.ParseValue(SnmpType.IpAddress, text),
            _ when Counted().IsMatch(text) => SnmpRec.ParseValue(SnmpType.Number, NumberIn(text)),
            _ when known?.FindEnumValue(text) is { } number => SnmpValue.Of(number),
            _ when text.AsSpan().ContainsAny('.', ':') && MibNames.Resolve(text) is { } oid => SnmpValue.Of(oid),

            // A label with no number would be read as a state that the port is not in.
            _ => known is null ? SnmpValue.Of(text) : null,
        };

    private static SnmpValue MacOf(string text) =>
        SnmpValue.Of(Array.ConvertAll(text.Split(':'), part => Convert.ToByte(part, 16)));

    // As in "up(1)", "(4711) 0:00:47.11" or "1500 octets".
    private static string NumberIn(string text) => Number().Match(text).Groups["number"].Value;

    [GeneratedRegex(
        """
            ^\s*(?<oid>(\.?[0-9]+(\.[0-9]+){3,}|\.?[0-9]+(\.[0-9]+)+(?=\ =\ )|[\w-]+::[\w-]+|\.?[A-Za-z][\w-]*(?=[.\[])|sysUpTimeInstance)(?>"[^"]*"|\[[^\]]*\]|[^\s="])*)
            (\s*=\s?(Wrong\ Type\ \([^)]*\):\ )?((?<kind>[A-Z][A-Za-z0-9-]*(\ Address)?):(\ |$)(?<=(STRING|INTEGER|32|64|Timeticks|OID|Address|BITS|Opaque):\ ?))?|\ |\r?$)(?<value>.*)
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Start();

    // Stricter, since a line of a long string may start with a word and a dot.
    [GeneratedRegex(@"^\s*(\.?(iso|[0-9]+)(\.[\w-]+){4,}|[\w-]+::\S+)( = | |\r?$)|^\.?(iso|[0-9]+)(\.[0-9]+)+ = ")]
    private static partial Regex Entry();

    [GeneratedRegex(@"^(No Such (Object|Instance)|No more variables|NULL$)")]
    private static partial Regex Absent();

    [GeneratedRegex(@"^(\s*[0-9A-Fa-f]{2}(?!\S))+")]
    private static partial Regex HexRun();

    [GeneratedRegex(@"^([0-9A-F]{2} \n?)+( *\[.*\])?$")]
    private static partial Regex QuotedHex();

    [GeneratedRegex("^[0-9a-fA-F]{1,2}(:[0-9a-fA-F]{1,2}){5}$")]
    private static partial Regex Mac();

    [GeneratedRegex(@"^((?<part>[0-9]{1,5}):){3}(?<part>[0-9]{1,2})\.(?<part>[0-9]{2})$")]
    private static partial Regex Ticks();

    [GeneratedRegex(@"^[0-9]{1,3}(\.[0-9]{1,3}){3}$")]
    private static partial Regex Quad();

    [GeneratedRegex(@"^-?[0-9]+( [A-Za-z -]+)?$|^\w+\(-?[0-9]+\)$")]
    private static partial Regex Counted();

    [GeneratedRegex(@"^([^""\\]|\\.)*""\s*$")]
    private static partial Regex ClosedQuote();

    [GeneratedRegex(@"\\([""\\])")]
    private static partial Regex Escape();

    [GeneratedRegex(@"^[^(]*\((?<number>-?[0-9]+)\)|^(?<number>-?[0-9]+)")]
    private static partial Regex Number();
}
