using System.Text;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

internal enum OutageLogFormat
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
        ProblemCollector problems,
        OutageLogFormat format,
        Encoding? encoding,
        TimeSettings times,
        IReadOnlyDictionary<string, string> portNames
    )
    {
        var text = TextOf(problems, encoding);
        InputLimits.Check(text.AsSpan().Count('\n'), InputLimits.MaxLogRows, "lines", problems);
        bool May(OutageLogFormat wanted) => format == OutageLogFormat.Auto || format == wanted;
        return May(OutageLogFormat.LibreNms) && text.AsSpan().TrimStart() is ['{' or '[', ..]
                ? LibreNmsSource.ReadSaved(text, portNames, times, problems)
            : May(OutageLogFormat.Csv) && CsvTable.Find(text, problems, OutageCsv.IsHeader) is { } ours
                ? OutageCsv.Read(ours, times, problems)
            : May(OutageLogFormat.Zabbix) && CsvTable.Find(text, problems, ZabbixCsvReader.IsHeader) is { } zabbix
                ? ZabbixCsvReader.Read(zabbix, times, problems)
            : May(OutageLogFormat.LibreNms) && CsvTable.Find(text, problems, LibreNmsSource.IsHeader) is { } events
                ? LibreNmsLogReader.Read(LibreNmsSource.ReadEvents(events), portNames, times, problems)
            : CsvTable.Find(text, problems, table => table.FindColumn("component") >= 0) is { } partial
                ? throw problems.Fatal(
                    partial.HeaderLine,
                    $"the header has no column '{(partial.FindColumn("start") < 0 ? "start" : "end")}'",
                    "Give each outage's component, start and end"
                )
            : throw problems.Fatal(
                1,
                "no header row is found",
                format switch
                {
                    OutageLogFormat.Zabbix =>
                        "Export from Zabbix in English, with the columns Time, Recovery time, Host and Problem",
                    OutageLogFormat.LibreNms =>
                        "Give the answer of /api/v0/logs/eventlog, or a table with datetime, hostname, message and reference",
                    OutageLogFormat.Prometheus => "Give the server's URL in place of a file",
                    _ =>
                        "Start the table with 'component,start,end', or give a Zabbix export in English, or a LibreNMS event log",
                }
            );
    }

    // A workbook often has a sheet for each month, and one that was passed over would count as clean.
    private static string TextOf(ProblemCollector problems, Encoding? encoding)
    {
        var bytes = TextFile.ReadBytes(problems, InputLimits.MaxLogBytes);
        if (!ExcelWorkbook.HasZipSignature(bytes))
        {
            return TextFile.Decode(bytes, problems, encoding);
        }

        var sheets = ExcelWorkbook
            .ReadSheets(bytes, problems)
            .ToLookup(sheet =>
                CsvTable.Find(sheet.Csv, problems, table =>
                    OutageCsv.IsHeader(table) || ZabbixCsvReader.IsHeader(table) || LibreNmsSource.IsHeader(table)
                )
            );
        foreach (var sheet in sheets[null].Where(sheet => sheets.Count > 1 && sheet.Csv.Trim(',', '\n').Length > 0))
        {
            problems.AddWarning(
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
