using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.OutageLogs;

/// <summary>Our own format: component, start, end, and optionally planned and state.</summary>
internal static class OutageCsv
{
    private static readonly Syntax<LogRowKind> State = Syntax.OneOf(
        ("", LogRowKind.Down),
        ("down", LogRowKind.Down),
        ("observed", LogRowKind.Observed)
    );

    public static bool IsHeader(CsvTable table) => Columns(table) is (>= 0, >= 0, >= 0);

    public static OutageLog Read(CsvTable table, TimeSettings settings, ProblemCollector problems)
    {
        var (name, start, end) = Columns(table);
        var planned = table.FindColumn("planned");
        var state = table.FindColumn("state");
        table.RequireUniqueHeadings(name, start, end, planned);
        var times = new TimeReader(settings, table.Rows.SelectMany(row => new[] { row[start], row[end] }), problems);
        var (rows, subjects) = (new List<LogRow>(), new Dictionary<string, LogSubject>());
        foreach (var row in table.Rows.Where(row => !row[0].StartsWith('#') || row[start].Length > 0))
        {
            if (
                (rows.Count == 0 && row.LooksLikeUnits)
                || (
                    row.LooksLikeTotal
                    && DateTimeParts.Parse(row[start]) is null
                    && DateTimeParts.Parse(row[end]) is null
                )
            )
            {
                continue;
            }

            // A row that stops before its last separator is more likely cut off than still open.
            if (row[name].Length == 0 || row.Cells.Length <= end)
            {
                problems.AddError(
                    row.Line,
                    row[name].Length == 0 ? "this row names no component" : "this row has fewer cells than the header",
                    "Give component, start and end, with the end empty while the outage is open"
                );
                continue;
            }

            var isOpen = CsvTable.IsBlank(row[end]) || row[end].ToLowerInvariant() is "open" or "ongoing";
            var (from, until) = (
                times.Read(row[start], row.Line),
                isOpen ? null : times.Read(row[end], row.Line, isEnd: true)
            );
            if (
                from == until
                && DateTimeParts.Parse(row[end]) is { Time.Ticks: 0, Zone: "" }
                && !row[end].Contains(':')
            )
            {
                problems.AddWarning(
                    row.Line,
                    "this outage has a date and no times, so it counts for the whole day",
                    "Give its times"
                );
                until += TimeSpan.FromDays(1);
            }

            var (isPlanned, kind) = (
                CsvTable.IsBlank(row[planned]) ? false : Syntax.Flag.Parse(row[planned]),
                State.Parse(row[state]) ?? LogRowKind.Down
            );
            if (isPlanned is null)
            {
                problems.AddError(
                    row.Line,
                    $"'planned' cannot be {Spelling.Quote(row[planned])}",
                    "Write true or false"
                );
            }
            else if (from is not null && (isOpen || until is not null))
            {
                var subject = subjects.GetValueOrDefault(row[name])
                    ?? (subjects[row[name]] = new LogSubject(row[name].ComposeAccents()));
                rows.Add(
                    new LogRow(
                        row.Line,
                        subject,
                        from.Value,
                        until,
                        kind == LogRowKind.Down && isPlanned.Value ? LogRowKind.Planned : kind
                    )
                );
            }
        }

        return new OutageLog("CSV", rows) { HasObservedPeriods = rows.Exists(row => row.Kind == LogRowKind.Observed) };
    }

    /// <param name="output">Where to write.</param>
    /// <param name="histories">What to write.</param>
    /// <param name="window">Records are cut to it.</param>
    /// <param name="withObserved">Adds rows for the time that was observed.</param>
    public static void Write(
        TextWriter output,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        Period window,
        bool withObserved
    )
    {
        var width = withObserved ? 5 : 4;
        CsvOutput.Write(
            output,
            ((string[])["component", "start", "end", "planned", "state"]).Take(width),
            histories
                .OrderBy(entry => $"{entry.Key}", StringComparer.Ordinal)
                .SelectMany(entry =>
                    entry
                        .Value.Observed.Within(window)
                        .Where(_ => withObserved)
                        .Select(period => (object?[])[entry.Key, period.Start, period.End, false, "observed"])
                        .Concat(
                            from outage in entry.Value.Merged()
                            let part = outage.Period.Intersect(window)
                            where part is not null
                            select (object?[])
                                [
                                    entry.Key,
                                    part.Value.Start,
                                    outage.IsOpen && part.Value.End == outage.Period.End ? null : part.Value.End,
                                    outage.Kind == OutageKind.Planned,
                                    "down",
                                ]
                        )
                )
                .Select(row => row.Take(width))
        );
    }

    private static (int Name, int Start, int End) Columns(CsvTable table) =>
        (
            table.FindColumn("component", "link", "link_name", "circuit", "circuit_id"),
            table.FindColumn(
                "start",
                "start_time",
                "started",
                "starttime",
                "start_utc",
                "start_at",
                "started_at",
                "outage_start",
                "down_at"
            ),
            table.FindColumn(
                "end",
                "end_time",
                "ended",
                "endtime",
                "end_utc",
                "end_at",
                "ended_at",
                "outage_end",
                "up_at",
                "restored"
            )
        );
}
