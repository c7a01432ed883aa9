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
    private const long MostBytes = 512L << 20;

    /// <param name="problems">Names the file. Its errors stay there.</param>
    /// <param name="format">What it must be.</param>
    /// <param name="encoding">Its code page, if the user gave one.</param>
    /// <param name="times">For its times.</param>
    /// <param name="portNames">LibreNMS's, by port_id.</param>
    public static OutageLog Read(Problems problems, LogFormat format, Encoding? encoding, TimeSettings times, IReadOnlyDictionary<string, string> portNames)
    {
        var text = TextFile.Read(problems, encoding, MostBytes);
        bool May(LogFormat wanted) => format == LogFormat.Auto || format == wanted;
        return May(LogFormat.LibreNms) && text.AsSpan().TrimStart() is ['{' or '[', ..]
                ? LibreNmsLog.Read(LibreNmsSource.Events(text, problems), portNames, times, problems)
            : May(LogFormat.Csv) && CsvTable.Find(text, problems, OutageCsv.IsHeader) is { } ours ? OutageCsv.Read(ours, times, problems)
            : May(LogFormat.Zabbix) && CsvTable.Find(text, problems, ZabbixCsv.IsHeader) is { } zabbix ? ZabbixCsv.Read(zabbix, times, problems)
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
                    LogFormat.Zabbix => "Export from Zabbix in English, with the columns Time, Recovery time, Host and Problem",
                    LogFormat.LibreNms => "Give the answer of /api/v0/logs/eventlog, or a table with datetime, hostname, message and reference",
                    LogFormat.Prometheus => "Give the server's URL in place of a file",
                    _ => "Start the table with 'component,start,end', or give a Zabbix export in English, or a LibreNMS event log",
                }
            );
    }
}
