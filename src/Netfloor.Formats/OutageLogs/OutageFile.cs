using System.Text;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

internal enum LogFormat
{
    Auto,
    Csv,
    Zabbix,
    LibreNms,
    Prometheus,
}

/// <summary>Reads a file of outages, telling its format by its content.</summary>
internal static class OutageFile
{
    /// <param name="problems">Names the file. Its errors stay there.</param>
    /// <param name="format">What it must be.</param>
    /// <param name="encoding">Its code page, if the user gave one.</param>
    /// <param name="times">For its times.</param>
    /// <param name="portNames">LibreNMS's, by port_id.</param>
    public static OutageLog Read(
        Problems problems,
        LogFormat format,
        Encoding? encoding,
        TimeSettings times,
        IReadOnlyDictionary<string, string> portNames
    )
    {
        var text = TextOf(problems, encoding);
        Limits.Check(text.AsSpan().Count('\n'), Limits.LogRows, "lines", problems);
        bool May(LogFormat wanted) => format == LogFormat.Auto || format == wanted;
        return May(LogFormat.LibreNms) && text.AsSpan().TrimStart() is ['{' or '[', ..]
                ? LibreNmsSource.ReadSaved(text, portNames, times, problems)
            : May(LogFormat.Csv) && CsvTable.Find(text, problems, OutageCsv.IsHeader) is { } ours
                ? OutageCsv.Read(ours, times, problems)
            : May(LogFormat.Zabbix) && CsvTable.Find(text, problems, ZabbixCsv.IsHeader) is { } zabbix
                ? ZabbixCsv.Read(zabbix, times, problems)
            : May(LogFormat.LibreNms) && CsvTable.Find(text, problems, LibreNmsSource.IsHeader) is { } events
                ? LibreNmsLog.Read(LibreNmsSource.Events(events), portNames, times, problems)
            : CsvTable.Find(text, problems, table => table.Column("component") >= 0) is { } partial
                ? throw problems.Fatal(
                    partial.HeaderLine,
                    $"the header has no column '{(partial.Column("start") < 0 ? "start" : "end")}'",
                    "Give each outage's component, start and end"
                )
            : throw problems.Fatal(
                1,
                "no header row is found",
                format switch
                {
                    LogFormat.Zabbix =>
                        "Export from Zabbix in English, with the columns Time, Recovery time, Host and Problem",
                    LogFormat.LibreNms =>
                        "Give the answer of /api/v0/logs/eventlog, or a table with datetime, hostname, message and reference",
                    LogFormat.Prometheus => "Give the server's URL in place of a file",
                    _ =>
                        "Start the table with 'component,start,end', or give a Zabbix export in English, or a LibreNMS event log",
                }
            );
    }

    // A workbook often has a sheet for each month, and one that was passed over would count as clean.
    private static string TextOf(Problems problems, Encoding? encoding)
    {
        var bytes = TextFile.ReadBytes(problems, Limits.LogBytes);
        if (!Workbook.Is(bytes))
        {
            return TextFile.Decode(bytes, problems, encoding);
        }

        var sheets = Workbook
            .Sheets(bytes, problems)
            .ToLookup(sheet =>
                CsvTable.Find(sheet.Csv, problems, table =>
                    OutageCsv.IsHeader(table) || ZabbixCsv.IsHeader(table) || LibreNmsSource.IsHeader(table)
                )
            );
        foreach (var sheet in sheets[null].Where(sheet => sheets.Count > 1 && sheet.Csv.Trim(',', '\n').Length > 0))
        {
            problems.Warn(
                0,
                $"the sheet {Spelling.Quote(sheet.Name)} has no header row, and is not read",
                "If it lists outages, give it the headings of the others"
            );
        }

        var tables = sheets.Select(same => same.Key).OfType<CsvTable>().ToList();
        return tables.Exists(table =>
            !table.Headings.AsSpan().TrimEnd("").SequenceEqual(tables[0].Headings.AsSpan().TrimEnd(""))
        )
            ? throw problems.Fatal(
                0,
                "its sheets of outages have different columns",
                "Give them the same, or import each from a file of its own"
            )
            : string.Concat(
                tables.Select((table, i) => i == 0 ? table.Text : table.Text.Split('\n', table.HeaderLine + 1)[^1])
            );
    }
}
