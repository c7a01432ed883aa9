using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>The CSV export of Zabbix's problems page, in English, with its stock triggers.</summary>
internal static partial class ZabbixCsvReader
{
    // Zabbix's default search_limit, at which it cuts the export with no mark.
    private const int RowLimit = 1000;

    public static bool IsHeader(CsvTable table) =>
        ((string[])["time", "recovery_time", "host", "problem"]).All(table.Headings.Contains);

    public static OutageLog Read(CsvTable table, TimeSettings settings, ProblemCollector problems)
    {
        var start = table.FindColumn("time");
        var end = table.FindColumn("recovery_time");
        var host = table.FindColumn("host");
        var problem = table.FindColumn("problem");
        var times = new TimeReader(settings, table.Rows.SelectMany(row => new[] { row[start], row[end] }), problems);
        var rows = new List<LogRow>();
        var all = 0;
        var ignored = 0;
        foreach (var row in table.Rows)
        {
            all++;
            if (Trigger().Match(row[problem]) is not { Success: true } trigger)
            {
                ignored++;
                continue;
            }

            var (from, until) = (
                times.Read(row[start], row.Line),
                row[end].Length == 0 ? null : times.Read(row[end], row.Line, isEnd: true)
            );
            var subject = new LogSubject(
                row[host].Split(", ")[0].ComposeAccents(),
                IsHost: true,
                trigger.Groups["port"] is { Success: true } port ? port.Value.Trim()
                    : trigger.Groups["unread"].Success ? row[problem]
                    : null
            );
            rows.AddRange(from is null ? [] : [new LogRow(row.Line, subject, from.Value, until, LogRowKind.Down)]);
        }

        problems.AddWarning(
            0,
            "an export cannot show what Zabbix has hidden, and a hidden outage would count as uptime",
            "Export with 'History' chosen, and with 'Show suppressed problems' and 'Show symptoms' ticked"
        );
        var mayBeCut = all > 0 && all % RowLimit <= 1 && all >= RowLimit;
        if (mayBeCut)
        {
            problems.AddWarning(
                0,
                $"the export has {all:N0} rows, where Zabbix may have cut it off, so nothing before its first outage counts as observed",
                "Export shorter periods, or raise search_limit"
            );
        }

        return new OutageLog("Zabbix", rows) { IgnoredRowCount = ignored, MayBeTruncated = mayBeCut };
    }

    // A link that is down in any other wording still casts doubt on its host's links, as a port that matches nothing.
    [GeneratedRegex(
        """
            Interface\ \[(?<port>[^\[\]()]+)(\(.*\))?\](\[.*\])?:\ Link\ down
            |Interface\ (?<port>[^\[(]+?)(\(.*\))?:\ Link\ down
            |Unavailable\ by\ ICMP\ ping
            |(?<unread>\b(link|interface|port)\b(?!.*(speed|error|bandwidth|duplex|utili)).*\bdown\b)
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Trigger();
}
