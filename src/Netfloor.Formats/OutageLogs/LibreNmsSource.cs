using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>Gets LibreNMS's events and ports from a saved answer of its API, from a table, or from the server.</summary>
internal static class LibreNmsSource
{
    private const int PageSize = 5000;
    private const int MostTries = 3;
    private static readonly string[] Used =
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
        [.. table.Rows.Select(row => new LibreNmsEvent(row.Line, name => row[
                    name switch
                    {
                        "datetime" => table.FindColumn(name, "timestamp"),
                        "hostname" => table.FindColumn(name, "device"),
                        _ => table.FindColumn(name),
                    }
                ]))];

    public static OutageLog ReadSaved(
        string json,
        IReadOnlyDictionary<string, string> portNames,
        TimeSettings times,
        ProblemCollector problems
    )
    {
        var (events, total) = Page(json, problems);
        if (total > events.Count)
        {
            problems.AddWarning(
                1,
                $"this is one page, with {events.Count:N0} of the log's {total:N0} rows, so only the time that it spans counts as observed",
                "Import from the server's URL, or save the answer with a higher limit"
            );
        }

        return LibreNmsLogReader.Read(events, portNames, times, problems, isWhole: !(total > events.Count));
    }

    /// <exception cref="IOException">The rows that were read cannot be shown to be all.</exception>
    public static List<LibreNmsEvent> ReadEvents(RemoteServer server) =>
        Enumerable.Range(0, MostTries).Select(_ => TryEvents(server)).FirstOrDefault(events => events is not null)
        ?? throw new IOException($"the event log of {server.BaseUrl} kept shifting while it was read. Try again");

    public static Dictionary<string, string> ReadPortNames(string json, ProblemCollector problems) =>
        Items(JsonDocumentReader.Read(json, problems, mustBeJson: true), "ports", problems)
            .Select(port => (Id: Field(port, "port_id"), Name: Field(port, "ifname")))
            .Where(port => port.Name.Length > 0)
            .DistinctBy(port => port.Id)
            .ToDictionary();

    public static Dictionary<string, string> ReadPortNames(RemoteServer server) =>
        ReadPortNames(server.Fetch("/api/v0/ports?columns=port_id,ifName"), new ProblemCollector(server.BaseUrl));

    // "start" counts rows, and a daily job deletes the oldest. So pages overlap by a row, and null says that they no longer fit.
    private static List<LibreNmsEvent>? TryEvents(RemoteServer server)
    {
        var (events, problems) = (new List<LibreNmsEvent>(), new ProblemCollector(server.BaseUrl));
        while (true)
        {
            var overlap = Math.Min(1, events.Count);
            var (page, total) = Page(
                server.Fetch($"/api/v0/logs/eventlog?limit={PageSize}&start={events.Count - overlap}"),
                problems
            );
            InputLimits.Check(Math.Max(total ?? 0, events.Count), InputLimits.MaxLogRows, "rows", problems);
            if (overlap > 0 && page.Count > 0 && page[0].GetField("event_id") != events[^1].GetField("event_id"))
            {
                return page[0].GetField("event_id") == events[0].GetField("event_id")
                    ? throw new IOException($"{server.BaseUrl} gives the same page of its event log again")
                    : null;
            }

            events.AddRange(page.Skip(overlap).Select(Detached));
            if (events.Count >= total || (page.Count <= overlap && total is null))
            {
                return events;
            }

            // The server may cap a page below what is asked for, so only one with nothing new is the end.
            if (page.Count <= overlap)
            {
                throw new IOException(
                    $"{server.BaseUrl} gave only {events.Count:N0} of the {total:N0} rows of its event log. Nothing was imported"
                );
            }
        }
    }

    // Holds only what is read of a row, so that a long log's documents need not be kept.
    private static LibreNmsEvent Detached(LibreNmsEvent row)
    {
        var values = Array.ConvertAll(Used, name => row.GetField(name));
        return new(0, name => values[Array.IndexOf(Used, name)]);
    }

    private static (List<LibreNmsEvent> Events, long? Total) Page(string json, ProblemCollector problems)
    {
        var root = JsonDocumentReader.Read(json, problems, mustBeJson: true);
        return (
            [.. Items(root, "logs", problems).Select(item => new LibreNmsEvent(item.Line, name => Field(item, name)))],
            root is DocMap answer && long.TryParse(Field(answer, "total"), out var total) ? total : null
        );
    }

    private static IEnumerable<DocMap> Items(DocValue? root, string key, ProblemCollector problems) =>
        (root as DocList ?? (root as DocMap)?[key] as DocList) is { } list
            ? list.Items.OfType<DocMap>()
            : throw problems.Fatal(
                1,
                $"this JSON has no list '{key}'",
                "Give the answer of the LibreNMS API as it came"
            );

    private static string Field(DocMap item, string name) =>
        (
            item.Entries.Find(entry => entry.Key.Equals(name, StringComparison.OrdinalIgnoreCase))?.Value as DocScalar
        )?.Text?.Trim() ?? "";
}
