using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>Gets LibreNMS's events and ports from a saved answer of its API, from a table, or from the server.</summary>
internal static class LibreNmsSource
{
    private const int PageSize = 5000;

    public static bool IsHeader(CsvTable table) =>
        table.Column("datetime", "timestamp") >= 0 && table.Column("message") >= 0 && table.Column("hostname", "sysname", "device") >= 0;

    public static List<LibreNmsEvent> Events(CsvTable table) => [.. table.Rows.Select(row => new LibreNmsEvent(row.Line, name => row[
                    name switch
                    {
                        "datetime" => table.Column(name, "timestamp"),
                        "hostname" => table.Column(name, "device"),
                        _ => table.Column(name),
                    }
                ]))];

    public static List<LibreNmsEvent> Events(string json, Problems problems) =>
        [.. Items(json, "logs", problems).Select(item => new LibreNmsEvent(item.Line, name => Field(item, name)))];

    public static List<LibreNmsEvent> Events(Remote server)
    {
        // The server may cap a page below what is asked for, so only an empty one is the end. "start" counts rows.
        var (events, seen) = (new List<LibreNmsEvent>(), new HashSet<string>());
        for (
            var offset = 0;
            Events(server.Fetch($"/api/v0/logs/eventlog?limit={PageSize}&start={offset}"), new Problems(server.Name)) is { Count: > 0 } page;
            offset += page.Count
        )
        {
            var fresh = page.FindAll(row => seen.Add(row.Field("event_id")));
            events.AddRange(
                fresh.Count > 0
                    ? fresh.Select(row => row with { Line = 0 })
                    : throw new IOException($"{server.Name} gives the same page of its event log again")
            );
        }

        return events;
    }

    public static Dictionary<string, string> Ports(string json, Problems problems) =>
        Items(json, "ports", problems)
            .Select(port => (Id: Field(port, "port_id"), Name: Field(port, "ifname")))
            .Where(port => port.Name.Length > 0)
            .DistinctBy(port => port.Id)
            .ToDictionary();

    public static Dictionary<string, string> Ports(Remote server) => Ports(server.Fetch("/api/v0/ports?columns=port_id,ifName"), new Problems(server.Name));

    private static IEnumerable<DocMap> Items(string json, string key, Problems problems) =>
        JsonDocumentReader.Read(json, problems, mustBeJson: true) is var root && (root as DocList ?? (root as DocMap)?[key] as DocList) is { } list
            ? list.Items.OfType<DocMap>()
            : throw problems.Fatal(1, $"this JSON has no list '{key}'", "Give the answer of the LibreNMS API as it came");

    private static string Field(DocMap item, string name) =>
        (item.Entries.Find(entry => entry.Key.Equals(name, StringComparison.OrdinalIgnoreCase))?.Value as DocScalar)?.Text?.Trim() ?? "";
}
