using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>The CSV export of Zabbix's problems page, in English, with its stock triggers.</summary>
internal static partial class ZabbixCsv
{
    // Zabbix's default search_limit, at which it cuts the export with no mark.
    private const int RowLimit = 1000;

    public static bool IsHeader(CsvTable table) => ((string[])["time", "recovery_time", "host", "problem"]).All(table.Headings.Contains);

    public static OutageLog Read(CsvTable table, TimeSettings settings, Problems problems)
    {
        var start = table.Column("time");
        var end = table.Column("recovery_time");
        var host = table.Column("host");
        var problem = table.Column("problem");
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

            var (from, until) = (times.Read(row[start], row.Line), row[end].Length == 0 ? null : times.Read(row[end], row.Line, isEnd: true));
            var subject = new Subject(
                row[host].Split(", ")[0].Composed(),
                IsHost: true,
                trigger.Groups["port"] is { Success: true } port ? port.Value.Trim() : null
            );
            rows.AddRange(from is null ? [] : [new LogRow(row.Line, subject, from.Value, until, RowKind.Down)]);
        }

        var mayBeCut = all > 0 && all % RowLimit <= 1 && all >= RowLimit;
        if (mayBeCut)
        {
            problems.Warn(
                0,
                $"the export has {all:N0} rows, where Zabbix may have cut it off, so nothing before its first outage counts as observed",
                "Export shorter periods, or raise search_limit"
            );
        }

        return new OutageLog("Zabbix", rows) { Ignored = ignored, MayBeCutShort = mayBeCut };
    }

    [GeneratedRegex(@"Interface (?<port>[^(]+?)(\(.*\))?: Link down|Unavailable by ICMP ping", RegexOptions.IgnoreCase)]
    private static partial Regex Trigger();
}
