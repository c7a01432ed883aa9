using System.Text.Json;
using Microsoft.Data.Sqlite;
using Netfloor.History.Observing;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>Reads records out of the database.</summary>
internal static class HistoryQueries
{
    public const string ObservedEnd = "iif(open, max(end, (SELECT value FROM setting WHERE name = 'heartbeat')), end)";

    // A polled outage that is open has lasted for as long as its component has been observed.
    private const string OutageEnd = $"""
        iif(open AND source = 0, max(end, coalesce(
            (SELECT {ObservedEnd} FROM observation WHERE component = outage.component AND source = 0 ORDER BY open DESC, start DESC LIMIT 1), 0)), end)
        """;

    /// <summary>Kept apart from real imports, which replace their own records.</summary>
    public const Source PolledInFormat1 = (Source)3;

    private const string OutageColumns = $"component, start, {OutageEnd} AS until, kind, source, open";

    public static Dictionary<long, ComponentId> Components(this Database database) =>
        database.Query("SELECT id, name FROM component", row => (row.GetInt64(0), ComponentId.FromText(row.GetString(1))!.Value)).ToDictionary();

    public static Dictionary<ComponentId, ComponentHistory> Histories(this Database database, Period window)
    {
        var observed = database
            .Query(
                $"SELECT component, start, {ObservedEnd} AS until FROM observation WHERE until >= $1 AND start <= $2",
                row => (Id: row.GetInt64(0), Period: PeriodIn(row)),
                window.Start,
                window.End
            )
            .ToLookup(row => row.Id, row => row.Period);
        return database
            .Components()
            .ToDictionary(
                entry => entry.Value,
                entry => new ComponentHistory(
                    Periods.Union(observed[entry.Key]),
                    database.Query(
                        $"SELECT {OutageColumns} FROM outage WHERE component = $1 AND until >= $2 AND start <= $3 ORDER BY start",
                        row => OutageIn(row).Outage,
                        entry.Key,
                        window.Start,
                        window.End
                    )
                )
            );
    }

    public static ComponentHistory HistoryOf(this Database database, ComponentId component, Source? source = null)
    {
        const string Chosen = "component = (SELECT id FROM component WHERE name = $1) AND source = coalesce($2, source) ORDER BY start";
        return new ComponentHistory(
            Periods.Union(database.Query($"SELECT component, start, {ObservedEnd} FROM observation WHERE {Chosen}", PeriodIn, $"{component}", (int?)source)),
            database.Query($"SELECT {OutageColumns} FROM outage WHERE {Chosen}", row => OutageIn(row).Outage, $"{component}", (int?)source)
        );
    }

    public static (long, IReadOnlyList<(ComponentId, Outage)>) Outages(this Database database, ComponentId? component, Period window, long limit)
    {
        var chosen =
            $"FROM outage JOIN component ON id = outage.component WHERE {(component is null ? "$1 IS NULL" : "name = $1")} AND {OutageEnd} >= $2 AND start <= $3";
        return (
            database.Query($"SELECT count(*) {chosen}", row => row.GetInt64(0), component?.ToString(), window.Start, window.End)[0],
            database.Query(
                $"SELECT {OutageColumns}, name {chosen} ORDER BY start DESC, id, source LIMIT $4",
                row => (ComponentId.FromText(row.GetString(6))!.Value, OutageIn(row).Outage),
                component?.ToString(),
                window.Start,
                window.End,
                limit
            )
        );
    }

    /// <summary>An outage that was both polled and imported counts once.</summary>
    public static Dictionary<ComponentId, long> OutageCounts(this Database database) =>
        database
            .Query(
                """
                WITH total AS (SELECT component, count(*) AS n, max(iif(source = 1, end, NULL)) AS imported_until FROM outage GROUP BY component)
                SELECT name, n - iif(imported_until IS NULL, 0, (
                    SELECT count(*) FROM outage p WHERE p.component = total.component AND p.start <= imported_until AND p.source <> 1 AND p.start <=
                        (SELECT end FROM outage i WHERE i.component = p.component AND i.start <= p.end AND i.source = 1 ORDER BY start DESC LIMIT 1)))
                FROM total JOIN component ON id = total.component
                """,
                row => (ComponentId.FromText(row.GetString(0))!.Value, row.GetInt64(1))
            )
            .ToDictionary();

    public static DateTimeOffset Heartbeat(this Database database) =>
        database.Query("SELECT value FROM setting WHERE name = 'heartbeat'", row => TimeIn(row, 0))[0];

    /// <summary>Hands over the observations after a given one, in order, and gives the id of the last.</summary>
    public static long Replay(this Database database, long after, Action<Observation> take)
    {
        const string Page = "SELECT id, body FROM event WHERE id > $1 ORDER BY id LIMIT 10000";
        while (database.Query(Page, row => (Id: row.GetInt64(0), Body: row.GetString(1)), after) is [.., var last] page)
        {
            page.ForEach(row => take(JsonSerializer.Deserialize(row.Body, ObservationJson.Default.Observation)!));
            after = last.Id;
        }

        return after;
    }

    public static StoredTopology Topology(this Database database) =>
        new(
            database.Query("SELECT address, name FROM device", row => (row.GetString(0), row.GetString(1))).ToDictionary(),
            database.Query("SELECT name, from_device, from_port, to_device, to_port, retired_at FROM link ORDER BY name", row => new StoredLink(
                row.GetString(0),
                row.GetString(1),
                row.GetString(2),
                row.GetString(3),
                row.GetString(4)
            )
            {
                RetiredAt = row.IsDBNull(5) ? null : TimeIn(row, 5),
            })
        );

    public static StoredState State(this Database database)
    {
        var components = database.Components();
        return new StoredState(
            database.Query("SELECT coalesce(max(end), 0) FROM observation WHERE source = 0", row => TimeIn(row, 0))[0],
            database
                .Query($"SELECT {OutageColumns} FROM outage WHERE open AND source = 0", OutageIn)
                .ToDictionary(row => components[row.Id], row => row.Outage),
            database.OutageCounts()
        );
    }

    private static (long Id, Outage Outage) OutageIn(SqliteDataReader row) =>
        (
            row.GetInt64(0),
            new Outage(
                PeriodIn(row),
                (OutageKind)row.GetInt32(3),
                (Source)row.GetInt32(4) is var source && source == PolledInFormat1 ? Source.Imported : source
            )
            {
                IsOpen = row.GetBoolean(5),
            }
        );

    private static Period PeriodIn(SqliteDataReader row) => new(TimeIn(row, 1), TimeIn(row, 2));

    private static DateTimeOffset TimeIn(SqliteDataReader row, int column) => DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column));
}
