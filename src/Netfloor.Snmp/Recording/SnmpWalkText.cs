using System.Text;
using System.Text.RegularExpressions;

namespace Netfloor.Snmp;

/// <summary>Reads the text that Net-SNMP's <c>snmpwalk</c> prints.</summary>
/// <remarks>
/// An entry looks like <c>IF-MIB::ifDescr.1 = STRING: eth0</c>. Its OID may be in numbers or have the standard names,
/// and the equals sign and the type may be missing.
/// </remarks>
public static partial class SnmpWalkText
{
    /// <summary>Parses a walk. Lines that are not entries, such as the tool's own messages, are skipped.</summary>
    /// <param name="text">The content of the file.</param>
    /// <param name="badLine">
    /// Called with the line number, counted from 1, of each entry whose value cannot be read, or whose name is unknown
    /// although discovery needs its table.
    /// </param>
    public static MibView Parse(string text, Action<int> badLine)
    {
        var entries = new List<VarBind>();
        foreach (var entry in SplitIntoEntries(text.Split('\n')))
        {
            if (MibNames.Resolve(entry.Name) is not { } oid)
            {
                if (MibNames.IsUsedByDiscovery(entry.Name))
                {
                    badLine(entry.LineNumber);
                }

                continue;
            }

            if (SnmpWalkValueParser.Parse(entry.Type, entry.Value, oid) is not { } value)
            {
                badLine(entry.LineNumber);
            }
            else if (value.Exists)
            {
                entries.Add(new VarBind(oid, value));
            }
        }

        return new MibView(entries);
    }

    private static IEnumerable<PrintedEntry> SplitIntoEntries(string[] lines)
    {
        var next = 0;
        while (next < lines.Length)
        {
            var firstLine = EntryFirstLine().Match(lines[next]);
            var lineNumber = next + 1;
            next++;
            if (!firstLine.Success)
            {
                continue;
            }

            // A quoted string or a long run of hex can go on over several lines.
            var type = firstLine.Groups["type"].Value;
            var firstPart = firstLine.Groups["value"].Value.TrimEnd('\r');
            var value = new StringBuilder(firstPart);
            var isInQuotes = firstPart.StartsWith('"') && !EndsWithClosingQuote().IsMatch(firstPart[1..]);
            while (next < lines.Length && IsContinuation(lines[next], type, isInQuotes))
            {
                value.Append('\n').Append(lines[next].TrimEnd('\r'));
                isInQuotes = isInQuotes && !EndsWithClosingQuote().IsMatch(lines[next]);
                next++;
            }

            yield return new PrintedEntry(lineNumber, firstLine.Groups["oid"].Value, type, value.ToString().Trim());
        }
    }

    private static bool IsContinuation(string line, string type, bool isInQuotes)
    {
        var mayContinue =
            isInQuotes || (type == SnmpWalkValueParser.HexStringType && SnmpWalkValueParser.StartsWithHex(line));
        return mayContinue && !UnmistakableEntry().IsMatch(line);
    }

    [GeneratedRegex(
        """
            ^\s*
            (?<oid>
                (
                    \.?[0-9]+(\.[0-9]+){3,}                 # at least four numbers
                    | \.?[0-9]+(\.[0-9]+)+(?=\ =\ )         # fewer numbers, if an equals sign follows
                    | [\w-]+::[\w-]+                        # a module and a name
                    | \.?[A-Za-z][\w-]*(?=[.\[])            # a name that has an index
                    | sysUpTimeInstance
                )
                (?>"[^"]*"|\[[^\]]*\]|[^\s="])*             # the rest, which may be in quotes or brackets
            )
            (
                \s*=\s?
                (Wrong\ Type\ \([^)]*\):\ )?                # a warning that the MIB expects another type
                (
                    (?<type>[A-Z][A-Za-z0-9-]*(\ Address)?):(\ |$)
                    (?<=(STRING|INTEGER|32|64|Timeticks|OID|Address|BITS|Opaque):\ ?)
                )?
                | [ ]                                       # a space in place of the equals sign
                | \r?$                                      # no value
            )
            (?<value>.*)
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex EntryFirstLine();

    // This is stricter than EntryFirstLine, because a line inside a long string may start with a word and a dot.
    [GeneratedRegex(@"^\s*(\.?(iso|[0-9]+)(\.[\w-]+){4,}|[\w-]+::\S+)( = | |\r?$)|^\.?(iso|[0-9]+)(\.[0-9]+)+ = ")]
    private static partial Regex UnmistakableEntry();

    [GeneratedRegex(@"^([^""\\]|\\.)*""\s*$")]
    private static partial Regex EndsWithClosingQuote();

    /// <summary>The parts of one entry as they were printed. The type is empty if none was printed.</summary>
    private readonly record struct PrintedEntry(int LineNumber, string Name, string Type, string Value);
}
