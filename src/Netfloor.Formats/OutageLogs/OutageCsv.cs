using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.OutageLogs;

/// <summary>
/// Reads and writes netfloor's own table of outages. Its columns are component, start and end, and optionally planned
/// and state.
/// </summary>
internal static class OutageCsv
{
    private static readonly Syntax<LogRowKind> StateSyntax = Syntax.OneOf(
        ("", LogRowKind.Down),
        ("down", LogRowKind.Down),
        ("observed", LogRowKind.Observed)
    );

    private static readonly string[] ComponentHeadings = ["component", "link", "link_name", "circuit", "circuit_id"];

    private static readonly string[] StartHeadings =
    [
        "start",
        "start_time",
        "started",
        "starttime",
        "start_utc",
        "start_at",
        "started_at",
        "outage_start",
        "down_at",
    ];

    private static readonly string[] EndHeadings =
    [
        "end",
        "end_time",
        "ended",
        "endtime",
        "end_utc",
        "end_at",
        "ended_at",
        "outage_end",
        "up_at",
        "restored",
    ];

    private static readonly string[] OutputHeadings = ["component", "start", "end", "planned", "state"];

    public static bool IsHeader(CsvTable table) => FindColumns(table) is { Component: >= 0, Start: >= 0, End: >= 0 };

    public static OutageLog Read(CsvTable table, TimeSettings settings, ProblemCollector problems)
    {
        var columns = FindColumns(table);
        table.RequireUniqueHeadings(columns.Component, columns.Start, columns.End, columns.Planned);
        var allTimes = table.Rows.SelectMany(row => new[] { row[columns.Start], row[columns.End] });
        var timeReader = new TimeReader(settings, allTimes, problems);
        var logRows = new List<LogRow>();

        // The rows about one component share one subject, which saves memory in a long log.
        var subjectsByName = new Dictionary<string, LogSubject>();
        foreach (var row in table.Rows)
        {
            var isUnitsRow = logRows.Count == 0 && row.LooksLikeUnits;
            if (isUnitsRow || IsCommentOrTotal(row, columns) || !CheckRequiredCells(row, columns, problems))
            {
                continue;
            }

            var times = ReadTimes(row, columns, timeReader, problems);
            var kind = ReadKind(row, columns, problems);
            if (times is null || kind is null)
            {
                continue;
            }

            var name = row[columns.Component];
            if (!subjectsByName.TryGetValue(name, out var subject))
            {
                subject = new LogSubject(name.ComposeAccents());
                subjectsByName[name] = subject;
            }

            logRows.Add(new LogRow(row.Line, subject, times.Value.Start, times.Value.End, kind.Value));
        }

        return new OutageLog("CSV", logRows)
        {
            HasObservedPeriods = logRows.Exists(row => row.Kind == LogRowKind.Observed),
        };
    }

    /// <summary>Writes the outages of each component, in the order of the components' ids.</summary>
    /// <param name="output">Receives the CSV.</param>
    /// <param name="histories">The components' histories.</param>
    /// <param name="window">The period to which the rows are clipped.</param>
    /// <param name="withObserved">Whether to add the state column, and rows for the periods that were observed.</param>
    public static void Write(
        TextWriter output,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        Period window,
        bool withObserved
    )
    {
        var columnCount = withObserved ? OutputHeadings.Length : OutputHeadings.Length - 1;
        var rows = histories
            .OrderBy(entry => entry.Key.ToString(), StringComparer.Ordinal)
            .SelectMany(entry => CreateOutputRows(entry.Key, entry.Value, window, withObserved));
        CsvOutput.Write(output, OutputHeadings.Take(columnCount), rows.Select(row => row.Take(columnCount)));
    }

    private static IEnumerable<object?[]> CreateOutputRows(
        ComponentId component,
        ComponentHistory history,
        Period window,
        bool withObserved
    )
    {
        if (withObserved)
        {
            foreach (var period in history.Observed.Within(window))
            {
                yield return [component, period.Start, period.End, false, "observed"];
            }
        }

        foreach (var outage in history.Merged())
        {
            if (outage.Period.Intersect(window) is { } clipped)
            {
                var isStillOpen = outage.IsOpen && clipped.End == outage.Period.End;
                var isPlanned = outage.Kind == OutageKind.Planned;
                yield return [component, clipped.Start, isStillOpen ? null : clipped.End, isPlanned, "down"];
            }
        }
    }

    private static Columns FindColumns(CsvTable table) =>
        new(
            table.FindColumn(ComponentHeadings),
            table.FindColumn(StartHeadings),
            table.FindColumn(EndHeadings),
            table.FindColumn("planned"),
            table.FindColumn("state")
        );

    private static bool IsCommentOrTotal(CsvRow row, Columns columns)
    {
        if (row[0].StartsWith('#') && row[columns.Start].Length == 0)
        {
            return true;
        }

        return row.LooksLikeTotal
            && DateTimeParts.Parse(row[columns.Start]) is null
            && DateTimeParts.Parse(row[columns.End]) is null;
    }

    /// <summary>Returns whether the row has a component and a cell for the end, and reports an error if not.</summary>
    private static bool CheckRequiredCells(CsvRow row, Columns columns, ProblemCollector problems)
    {
        const string Fix = "Give component, start and end, with the end empty while the outage is open";
        if (row[columns.Component].Length == 0)
        {
            problems.AddError(row.Line, "this row names no component", Fix);
            return false;
        }

        // A row that stops before its last separator is more likely to be cut off than to be an open outage.
        if (row.Cells.Length <= columns.End)
        {
            problems.AddError(row.Line, "this row has fewer cells than the header", Fix);
            return false;
        }

        return true;
    }

    /// <summary>Returns the row's times, with no end for an open outage. Returns null if a time is invalid.</summary>
    private static (DateTimeOffset Start, DateTimeOffset? End)? ReadTimes(
        CsvRow row,
        Columns columns,
        TimeReader timeReader,
        ProblemCollector problems
    )
    {
        var endText = row[columns.End];
        var isOpen = CsvTable.IsBlank(endText) || endText.ToLowerInvariant() is "open" or "ongoing";
        var start = timeReader.Read(row[columns.Start], row.Line);
        var end = isOpen ? null : timeReader.Read(endText, row.Line, isEnd: true);
        if (start == end && IsDateOnly(endText))
        {
            problems.AddWarning(
                row.Line,
                "this outage has a date and no times, so it counts for the whole day",
                "Give its times"
            );
            end += TimeSpan.FromDays(1);
        }

        var isValid = start is not null && (isOpen || end is not null);
        return isValid ? (start!.Value, end) : null;
    }

    private static bool IsDateOnly(string text) =>
        DateTimeParts.Parse(text) is { Time.Ticks: 0, Zone: "" } && !text.Contains(':');

    /// <summary>Returns the kind of row, or null if 'planned' is invalid. An unknown state counts as down.</summary>
    private static LogRowKind? ReadKind(CsvRow row, Columns columns, ProblemCollector problems)
    {
        var plannedText = row[columns.Planned];
        var isPlanned = CsvTable.IsBlank(plannedText) ? false : Syntax.Flag.Parse(plannedText);
        if (isPlanned is null)
        {
            problems.AddError(row.Line, $"'planned' cannot be {Spelling.Quote(plannedText)}", "Write true or false");
            return null;
        }

        var kind = StateSyntax.Parse(row[columns.State]) ?? LogRowKind.Down;
        return kind == LogRowKind.Down && isPlanned.Value ? LogRowKind.Planned : kind;
    }

    /// <summary>The position of each column, or -1 for one that the table lacks.</summary>
    private readonly record struct Columns(int Component, int Start, int End, int Planned, int State);
}
