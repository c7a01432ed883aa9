using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>
/// Loads LibreNMS's event log and port names from a CSV table, a saved API response, or the server itself.
/// </summary>
internal static class LibreNmsSource
{
    private const int PageSize = 5000;
    private const int MaxAttempts = 3;

    private static readonly string[] UsedFields =
    [
        "event_id",
        "datetime",
        "message",
        "sysname",
        "hostname",
        "reference",
        "ifname",
    ];

    public static bool IsHeader(CsvTable table) =>
        table.FindColumn("datetime", "timestamp") >= 0
        && table.FindColumn("message") >= 0
        && table.FindColumn("hostname", "sysname", "device") >= 0;

    public static List<LibreNmsEvent> ReadEvents(CsvTable table) =>
        [.. table.Rows.Select(row => new LibreNmsEvent(row.Line, field => row[FindFieldColumn(table, field)]))];

    /// <summary>Reads the outages in a saved response of /api/v0/logs/eventlog.</summary>
    public static OutageLog ReadSaved(
        string json,
        IReadOnlyDictionary<string, string> portNames,
        TimeSettings timeSettings,
        ProblemCollector problems
    )
    {
        var page = ParsePage(json, problems);
        var isPartial = page.TotalCount > page.Events.Count;
        if (isPartial)
        {
            problems.AddWarning(
                line: 1,
                $"this is one page, with {page.Events.Count:N0} of the log's {page.TotalCount:N0} rows, "
                    + "so only the time that it spans counts as observed",
                "Import from the server's URL, or save the answer with a higher limit"
            );
        }

        return LibreNmsLogReader.Read(page.Events, portNames, timeSettings, problems, isWhole: !isPartial);
    }

    /// <summary>Downloads the whole event log.</summary>
    /// <exception cref="IOException">The download failed, or cannot be shown to be complete.</exception>
    public static List<LibreNmsEvent> ReadEvents(RemoteServer server)
    {
        for (var attempt = 0; attempt < MaxAttempts; attempt++)
        {
            if (TryDownloadEvents(server) is { } events)
            {
                return events;
            }
        }

        throw new IOException($"the event log of {server.BaseUrl} kept shifting while it was read. Try again");
    }

    /// <summary>Returns the names of ports by port_id, from a response of /api/v0/ports.</summary>
    public static Dictionary<string, string> ReadPortNames(string json, ProblemCollector problems)
    {
        var root = JsonDocumentReader.Read(json, problems, mustBeJson: true);
        var namesById = new Dictionary<string, string>();
        foreach (var port in GetRecords(root, "ports", problems))
        {
            var name = GetField(port, "ifname");
            if (name.Length > 0)
            {
                namesById.TryAdd(GetField(port, "port_id"), name);
            }
        }

        return namesById;
    }

    public static Dictionary<string, string> ReadPortNames(RemoteServer server) =>
        ReadPortNames(server.Fetch("/api/v0/ports?columns=port_id,ifName"), new ProblemCollector(server.BaseUrl));

    private static int FindFieldColumn(CsvTable table, string field) =>
        field switch
        {
            "datetime" => table.FindColumn(field, "timestamp"),
            "hostname" => table.FindColumn(field, "device"),
            _ => table.FindColumn(field),
        };

    /// <summary>Downloads the log page by page, or returns null if its rows shifted meanwhile.</summary>
    /// <remarks>
    /// The API pages by row offset, and a daily job deletes the oldest rows. Each page is therefore requested to
    /// overlap the previous one by a row, and a different row there reveals the shift.
    /// </remarks>
    private static List<LibreNmsEvent>? TryDownloadEvents(RemoteServer server)
    {
        var events = new List<LibreNmsEvent>();
        var problems = new ProblemCollector(server.BaseUrl);
        while (true)
        {
            var overlap = events.Count == 0 ? 0 : 1;
            var json = server.Fetch($"/api/v0/logs/eventlog?limit={PageSize}&start={events.Count - overlap}");
            var (pageEvents, totalCount) = ParsePage(json, problems);
            InputLimits.Check(Math.Max(totalCount ?? 0, events.Count), InputLimits.MaxLogRows, "rows", problems);
            if (overlap > 0 && pageEvents.Count > 0 && !HaveSameId(pageEvents[0], events[^1]))
            {
                if (HaveSameId(pageEvents[0], events[0]))
                {
                    throw new IOException($"{server.BaseUrl} gives the same page of its event log again");
                }

                return null;
            }

            events.AddRange(pageEvents.Skip(overlap).Select(CopyUsedFields));

            // The server may return fewer rows than were asked for, so only a page with nothing new is the last.
            var isLastPage = pageEvents.Count <= overlap;
            if (events.Count >= totalCount || (isLastPage && totalCount is null))
            {
                return events;
            }

            if (isLastPage)
            {
                throw new IOException(
                    $"{server.BaseUrl} gave only {events.Count:N0} of the {totalCount:N0} rows of its event log. "
                        + "Nothing was imported"
                );
            }
        }
    }

    private static bool HaveSameId(LibreNmsEvent first, LibreNmsEvent second) =>
        first.GetField("event_id") == second.GetField("event_id");

    // The copy does not refer to the parsed page, so the pages of a long log need not stay in memory.
    private static LibreNmsEvent CopyUsedFields(LibreNmsEvent logEvent)
    {
        var values = Array.ConvertAll(UsedFields, field => logEvent.GetField(field));
        return new LibreNmsEvent(Line: 0, field => values[Array.IndexOf(UsedFields, field)]);
    }

    private static EventPage ParsePage(string json, ProblemCollector problems)
    {
        var root = JsonDocumentReader.Read(json, problems, mustBeJson: true);
        var events = GetRecords(root, "logs", problems)
            .Select(record => new LibreNmsEvent(record.Line, field => GetField(record, field)))
            .ToList();
        long? totalCount =
            root is DocMap response && long.TryParse(GetField(response, "total"), out var total) ? total : null;
        return new EventPage(events, totalCount);
    }

    /// <summary>Returns the records of a response, which is either a bare list or has the list under a key.</summary>
    private static IEnumerable<DocMap> GetRecords(DocValue? root, string key, ProblemCollector problems)
    {
        var records = root is DocMap response ? response[key] : root;
        if (records is not DocList list)
        {
            throw problems.Fatal(
                line: 1,
                $"this JSON has no list '{key}'",
                "Give the answer of the LibreNMS API as it came"
            );
        }

        return list.Items.OfType<DocMap>();
    }

    private static string GetField(DocMap record, string name)
    {
        var entry = record.Entries.Find(candidate => candidate.Key.Equals(name, StringComparison.OrdinalIgnoreCase));
        return (entry?.Value as DocScalar)?.Text?.Trim() ?? "";
    }

    /// <summary>One page of the event log, and the number of rows in the whole log if the server gave it.</summary>
    private sealed record EventPage(List<LibreNmsEvent> Events, long? TotalCount);
}
