using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>
/// Reads outages from the CSV export of Zabbix's Problems page. It understands the English headings, and the stock
/// triggers for a link that is down and a host that does not answer pings.
/// </summary>
internal static partial class ZabbixCsvReader
{
    // This is Zabbix's default search_limit, at which it truncates an export without saying so.
    private const int DefaultSearchLimit = 1000;

    private static readonly string[] RequiredHeadings = ["time", "recovery_time", "host", "problem"];

    public static bool IsHeader(CsvTable table) => RequiredHeadings.All(table.Headings.Contains);

    public static OutageLog Read(CsvTable table, TimeSettings settings, ProblemCollector problems)
    {
        var startColumn = table.FindColumn("time");
        var endColumn = table.FindColumn("recovery_time");
        var hostColumn = table.FindColumn("host");
        var problemColumn = table.FindColumn("problem");
        var allTimes = table.Rows.SelectMany(row => new[] { row[startColumn], row[endColumn] });
        var timeReader = new TimeReader(settings, allTimes, problems);
        var outages = new List<LogRow>();
        var rowCount = 0;
        var ignoredRowCount = 0;
        foreach (var row in table.Rows)
        {
            rowCount++;
            if (ParseSubject(row[hostColumn], row[problemColumn]) is not { } subject)
            {
                ignoredRowCount++;
                continue;
            }

            var start = timeReader.Read(row[startColumn], row.Line);
            var end = row[endColumn].Length == 0 ? null : timeReader.Read(row[endColumn], row.Line, isEnd: true);
            if (start is not null)
            {
                outages.Add(new LogRow(row.Line, subject, start.Value, end, LogRowKind.Down));
            }
        }

        problems.AddWarning(
            line: 0,
            "an export cannot show what Zabbix has hidden, and a hidden outage would count as uptime",
            "Export with 'History' chosen, and with 'Show suppressed problems' and 'Show symptoms' ticked"
        );

        // A raised limit is likely to be a multiple of the default, and an export may have one row more than the limit.
        var mayBeTruncated = rowCount >= DefaultSearchLimit && rowCount % DefaultSearchLimit <= 1;
        if (mayBeTruncated)
        {
            problems.AddWarning(
                line: 0,
                $"the export has {rowCount:N0} rows, where Zabbix may have cut it off, "
                    + "so nothing before its first outage counts as observed",
                "Export shorter periods, or raise search_limit"
            );
        }

        return new OutageLog("Zabbix", outages) { IgnoredRowCount = ignoredRowCount, MayBeTruncated = mayBeTruncated };
    }

    /// <summary>Returns the host or port that is down, or null if the problem is about something else.</summary>
    private static LogSubject? ParseSubject(string hosts, string problem)
    {
        var trigger = TriggerRegex().Match(problem);
        if (!trigger.Success)
        {
            return null;
        }

        string? port = null;
        if (trigger.Groups["port"].Success)
        {
            port = trigger.Groups["port"].Value.Trim();
        }
        else if (trigger.Groups["otherWording"].Success)
        {
            // Some link is down, but its port cannot be parsed. With the whole text as its port, the row matches no
            // link, and so none of the host's links is credited with uptime.
            port = problem;
        }

        var firstHost = hosts.Split(", ")[0];
        return new LogSubject(firstHost.ComposeAccents(), IsHost: true, port);
    }

    [GeneratedRegex(
        """
            Interface\ \[(?<port>[^\[\]()]+)(\(.*\))?\](\[.*\])?:\ Link\ down
            |Interface\ (?<port>[^\[(]+?)(\(.*\))?:\ Link\ down
            |Unavailable\ by\ ICMP\ ping
            |(?<otherWording>\b(link|interface|port)\b(?!.*(speed|error|bandwidth|duplex|utili)).*\bdown\b)
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex TriggerRegex();
}
