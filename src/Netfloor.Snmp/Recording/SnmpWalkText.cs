using System.Text.RegularExpressions;

namespace Netfloor.Snmp;

/// <summary>Walks as net-snmp's <c>snmpwalk -On</c> prints them, with or without MIB files loaded.</summary>
public static partial class SnmpWalkText
{
    /// <param name="text">The file.</param>
    /// <param name="badLine">Told the number of each line that cannot be read.</param>
    public static MibView Parse(string text, Action<int> badLine)
    {
        var (entries, lines) = (new List<VarBind>(), text.Split('\n'));
        for (var index = 0; index < lines.Length; index++)
        {
            var (first, start) = (index, Start().Match(lines[index]));
            if (!start.Success)
            {
                // Anything else is the tool talking, unless it is a value under a name and not a number.
                if (Named().IsMatch(lines[index]))
                {
                    badLine(first + 1);
                }

                continue;
            }

            // Strings and long runs of hex go on over several lines.
            var (kind, value) = (start.Groups["kind"].Value, new System.Text.StringBuilder(start.Groups["value"].Value.TrimEnd('\r')));
            var isOpen = value is ['"', ..] && !ClosedQuote().IsMatch(value.ToString(1, value.Length - 1));
            while (
                index + 1 < lines.Length
                && !Start().IsMatch(lines[index + 1])
                && (isOpen || (kind == "Hex-STRING" && SnmpRec.FromHex(lines[index + 1]) is { Length: > 0 }))
            )
            {
                value.Append('\n').Append(lines[++index].TrimEnd('\r'));
                isOpen &= !ClosedQuote().IsMatch(lines[index]);
            }

            if (Oid.FromText(start.Groups["oid"].Value.Replace("iso", "1")) is { } oid && ValueOf(kind, value.ToString().Trim()) is { } read)
            {
                entries.AddRange(read.Exists ? [new VarBind(oid, read)] : []);
            }
            else
            {
                badLine(first + 1);
            }
        }

        return new MibView(entries);
    }

    private static SnmpValue? ValueOf(string kind, string text) =>
        kind switch
        {
            "" or "STRING" when text is ['"', .. var inner, '"'] => SnmpValue.Of(Escape().Replace(inner, "$1")),
            "STRING" => SnmpValue.Of(text),
            "Hex-STRING" => SnmpRec.FromHex(text) is { } bytes ? SnmpValue.Of(bytes) : null,
            "INTEGER" => SnmpRec.Plain(SnmpType.Number, NumberIn(text)),
            "Counter32" => SnmpRec.Plain(SnmpType.Counter32, NumberIn(text)),
            "Gauge32" or "Unsigned32" => SnmpRec.Plain(SnmpType.Gauge32, NumberIn(text)),
            "Counter64" => SnmpRec.Plain(SnmpType.Counter64, NumberIn(text)),
            "Timeticks" => SnmpRec.Plain(SnmpType.TimeTicks, NumberIn(text)),
            "OID" => SnmpRec.Plain(SnmpType.Identifier, text.Replace("iso", "1").Replace("ccitt", "0")) ?? default(SnmpValue),
            "IpAddress" => SnmpRec.Plain(SnmpType.IpAddress, text),

            // "No Such Object", the end of the view, and types that discovery has no use for.
            _ => default(SnmpValue),
        };

    // As in "up(1)", "(4711) 0:00:47.11" or "1500 octets".
    private static string NumberIn(string text) => Number().Match(text).Groups["number"].Value;

    [GeneratedRegex(@"^\s*(?<oid>\.?(iso|[0-9]+)(\.[0-9]+)+)\s*=\s?(Wrong Type \([^)]*\): )?((?<kind>[A-Za-z0-9 -]+):( |$))?(?<value>.*)")]
    private static partial Regex Start();

    [GeneratedRegex(@"^[A-Za-z][\w-]*(::\S+|(\.\w+)+) = ")]
    private static partial Regex Named();

    [GeneratedRegex(@"^([^""\\]|\\.)*""\s*$")]
    private static partial Regex ClosedQuote();

    [GeneratedRegex(@"\\([""\\])")]
    private static partial Regex Escape();

    [GeneratedRegex(@"^[^(]*\((?<number>-?[0-9]+)\)|^(?<number>-?[0-9]+)")]
    private static partial Regex Number();
}
