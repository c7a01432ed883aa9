using System.Text;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>The formats from which outages can be imported. <see cref="Auto"/> detects the format.</summary>
internal enum OutageLogFormat
{
    Auto,
    Csv,
    Zabbix,
    LibreNms,
    Prometheus,
}

/// <summary>Reads a file of outages, detecting its format from its content.</summary>
internal static class OutageFile
{
    /// <param name="problems">
    /// Its source is the file's path. Errors in single rows are added to it, and not thrown.
    /// </param>
    /// <param name="format">The format that the file must have, or <see cref="OutageLogFormat.Auto"/>.</param>
    /// <param name="encoding">The file's encoding, if the user gave one.</param>
    /// <param name="times">The options for reading times.</param>
    /// <param name="portNames">The names of LibreNMS's ports by port_id.</param>
    public static OutageLog Read(
        ProblemCollector problems,
        OutageLogFormat format,
        Encoding? encoding,
        TimeSettings times,
        IReadOnlyDictionary<string, string> portNames
    )
    {
        var text = ReadText(problems, encoding);
        InputLimits.Check(text.AsSpan().Count('\n'), InputLimits.MaxLogRows, "lines", problems);
        if (IsAllowed(OutageLogFormat.LibreNms) && text.AsSpan().TrimStart() is ['{' or '[', ..])
        {
            return LibreNmsSource.ReadSaved(text, portNames, times, problems);
        }

        if (FindTable(OutageLogFormat.Csv, OutageCsv.IsHeader) is { } outageTable)
        {
            return OutageCsv.Read(outageTable, times, problems);
        }

        if (FindTable(OutageLogFormat.Zabbix, ZabbixCsvReader.IsHeader) is { } zabbixTable)
        {
            return ZabbixCsvReader.Read(zabbixTable, times, problems);
        }

        if (FindTable(OutageLogFormat.LibreNms, LibreNmsSource.IsHeader) is { } eventTable)
        {
            return LibreNmsLogReader.Read(LibreNmsSource.ReadEvents(eventTable), portNames, times, problems);
        }

        throw CreateUnknownFormatError(text, format, problems);

        bool IsAllowed(OutageLogFormat candidate) => format == OutageLogFormat.Auto || format == candidate;

        CsvTable? FindTable(OutageLogFormat candidate, Func<CsvTable, bool> isHeader) =>
            IsAllowed(candidate) ? CsvTable.Find(text, problems, isHeader) : null;
    }

    private static InputException CreateUnknownFormatError(
        string text,
        OutageLogFormat format,
        ProblemCollector problems
    )
    {
        if (CsvTable.Find(text, problems, table => table.FindColumn("component") >= 0) is { } incompleteTable)
        {
            var missingColumn = incompleteTable.FindColumn("start") < 0 ? "start" : "end";
            return problems.Fatal(
                incompleteTable.HeaderLine,
                $"the header has no column '{missingColumn}'",
                "Give each outage's component, start and end"
            );
        }

        var fix = format switch
        {
            OutageLogFormat.Zabbix =>
                "Export from Zabbix in English, with the columns Time, Recovery time, Host and Problem",
            OutageLogFormat.LibreNms =>
                "Give the answer of /api/v0/logs/eventlog, or a table with datetime, hostname, message and reference",
            OutageLogFormat.Prometheus => "Give the server's URL in place of a file",
            _ => "Start the table with 'component,start,end', or give a Zabbix export in English, "
                + "or a LibreNMS event log",
        };
        return problems.Fatal(line: 1, "no header row is found", fix);
    }

    private static string ReadText(ProblemCollector problems, Encoding? encoding)
    {
        var bytes = TextFile.ReadBytes(problems, InputLimits.MaxLogBytes);
        return ExcelWorkbook.HasZipSignature(bytes)
            ? JoinSheets(ExcelWorkbook.ReadSheets(bytes, problems), problems)
            : TextFile.Decode(bytes, problems, encoding);
    }

    /// <summary>
    /// Joins all the sheets that list outages into one table. A workbook often has a sheet for each month, and a month
    /// that was skipped would count as free of outages.
    /// </summary>
    private static string JoinSheets(List<ExcelSheet> sheets, ProblemCollector problems)
    {
        var tables = new List<CsvTable>();
        var skippedSheets = new List<ExcelSheet>();
        foreach (var sheet in sheets)
        {
            if (CsvTable.Find(sheet.Csv, problems, IsAnyKnownHeader) is { } table)
            {
                tables.Add(table);
            }
            else if (sheet.Csv.Trim(',', '\n').Length > 0)
            {
                skippedSheets.Add(sheet);
            }
        }

        if (tables.Count == 0)
        {
            return "";
        }

        foreach (var sheet in skippedSheets)
        {
            problems.AddWarning(
                line: 0,
                $"the sheet {Spelling.Quote(sheet.Name)} has no header row, and is not read",
                "If it lists outages, give it the headings of the others"
            );
        }

        if (!tables.TrueForAll(table => HaveSameHeadings(table, tables[0])))
        {
            throw problems.Fatal(
                line: 0,
                "its sheets of outages have different columns",
                "Give them the same, or import each from a file of its own"
            );
        }

        return string.Concat(tables.Skip(1).Select(GetTextBelowHeader).Prepend(tables[0].Text));
    }

    private static bool IsAnyKnownHeader(CsvTable table) =>
        OutageCsv.IsHeader(table) || ZabbixCsvReader.IsHeader(table) || LibreNmsSource.IsHeader(table);

    // Trailing columns without a heading are ignored.
    private static bool HaveSameHeadings(CsvTable first, CsvTable second) =>
        first.Headings.AsSpan().TrimEnd("").SequenceEqual(second.Headings.AsSpan().TrimEnd(""));

    private static string GetTextBelowHeader(CsvTable table) => table.Text.Split('\n', table.HeaderLine + 1)[^1];
}
