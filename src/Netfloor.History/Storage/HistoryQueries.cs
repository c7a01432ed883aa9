using System.Data.Common;
using System.Runtime.InteropServices;
using System.Text.Json;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>Reads records out of the database.</summary>
internal static class HistoryQueries
{
    public const string ObservedEnd = $"""CASE WHEN open = 1 AND "end" < {LastBeat} THEN {LastBeat} ELSE "end" END""";

    private const string LastBeat = "(SELECT CAST(value AS BIGINT) FROM setting WHERE name = 'heartbeat')";

    private const string LastObserved =
        $"(SELECT {ObservedEnd} FROM observation WHERE component = outage.component AND source = 0 ORDER BY open DESC, start DESC LIMIT 1)";

    // A polled outage that is open has lasted for as long as its component has been observed.
    private const string OutageEnd =
        $"""CASE WHEN open = 1 AND source = 0 AND "end" < {LastObserved} THEN {LastObserved} ELSE "end" END""";

    /// <summary>Kept apart from real imports, which replace their own records.</summary>
    public const Source PolledInFormat1 = (Source)3;

    private const string OutageColumns = $"component, start, {OutageEnd}, kind, source, open";

    public static Dictionary<long, ComponentId> ReadComponentIds(this Database database) =>
        database
            .Query("SELECT id, name FROM component ORDER BY id", row =>
                (row.GetInt64(0), ComponentId.FromText(row.GetString(1))!.Value)
            )
            .ToDictionary();

    public static Dictionary<ComponentId, ComponentHistory> ReadHistories(this Database database, Period window)
    {
        var observed = database
            .Query(
                $"SELECT component, start, {ObservedEnd} FROM observation WHERE {ObservedEnd} >= $1 AND start <= $2",
                row => (Id: row.GetInt64(0), Period: PeriodIn(row)),
                window.Start,
                window.End
            )
            .ToLookup(row => row.Id, row => row.Period);
        var outages = new Dictionary<long, List<Outage>>();
        database.ForEachRow(
            $"SELECT {OutageColumns} FROM outage WHERE {OutageEnd} >= $1 AND start <= $2 ORDER BY component, start, source",
            row =>
                (CollectionsMarshal.GetValueRefOrAddDefault(outages, row.GetInt64(0), out _) ??= []).Add(
                    OutageIn(row).Outage
                ),
            window.Start,
            window.End
        );
        return database
            .ReadComponentIds()
            .ToDictionary(
                entry => entry.Value,
                entry => new ComponentHistory(
                    Periods.Union(observed[entry.Key]),
                    outages.GetValueOrDefault(entry.Key) ?? []
                )
            );
    }

    public static ComponentHistory ReadHistory(this Database database, ComponentId component, Source? source = null)
    {
        const string Chosen =
            "component = (SELECT id FROM component WHERE name = $1) AND source = coalesce($2, source) ORDER BY start, source";
        return new ComponentHistory(
            Periods.Union(
                database.Query(
                    $"SELECT component, start, {ObservedEnd} FROM observation WHERE {Chosen}",
                    PeriodIn,
                    $"{component}",
                    (int?)source
                )
            ),
            database.Query(
                $"SELECT {OutageColumns} FROM outage WHERE {Chosen}",
                row => OutageIn(row).Outage,
                $"{component}",
                (int?)source
            )
        );
    }

    public static (long, IReadOnlyList<(ComponentId, Outage)>) ReadLatestOutages(
        this Database database,
        ComponentId? component,
        Period window,
        long limit
    )
    {
        var chosen =
            $"FROM outage JOIN component ON id = outage.component WHERE {(component is null ? "CAST($1 AS TEXT) IS NULL" : "name = $1")} AND {OutageEnd} >= $2 AND start <= $3";
        return (
            database.Query(
                $"SELECT count(*) {chosen}",
                row => row.GetInt64(0),
                component?.ToString(),
                window.Start,
                window.End
            )[0],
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
    public static Dictionary<ComponentId, long> ReadOutageCounts(this Database database) =>
        database
            .Query(
                """
                WITH total AS (SELECT component, count(*) AS n, max(CASE WHEN source = 1 THEN "end" END) AS imported_until FROM outage GROUP BY component)
                SELECT name, n - CASE WHEN imported_until IS NULL THEN 0 ELSE (
                    SELECT count(*) FROM outage p WHERE p.component = total.component AND p.start <= imported_until AND p.source <> 1 AND p.start <=
                        (SELECT i."end" FROM outage i WHERE i.component = p.component AND i.start <= p."end" AND i.source = 1 ORDER BY start DESC LIMIT 1)) END
                FROM total JOIN component ON id = total.component
                """,
                row => (ComponentId.FromText(row.GetString(0))!.Value, row.GetInt64(1))
            )
            .ToDictionary();

    public static DateTimeOffset ReadHeartbeat(this Database database) =>
        database.Query($"SELECT {LastBeat}", row => TimeIn(row, 0))[0];

    public static string? ReadSetting(this Database database, string name) =>
        database
            .Query("SELECT CAST(value AS TEXT) FROM setting WHERE name = $1", row => row.GetString(0), name)
            .FirstOrDefault();

    /// <summary>Hands over the observations after a given one, in order and with their ids.</summary>
    public static void ForEachObservation(this Database database, long after, Action<long, Observation> take)
    {
        const string Page = "SELECT id, body FROM event WHERE id > $1 ORDER BY id LIMIT 10000";
        while (database.Query(Page, row => (Id: row.GetInt64(0), Body: row.GetString(1)), after) is [.., var last] page)
        {
            page.ForEach(row =>
                take(row.Id, JsonSerializer.Deserialize(row.Body, ObservationJsonContext.Default.Observation)!)
            );
            after = last.Id;
        }
    }

    public static StoredTopology ReadTopology(this Database database) =>
        new(
            database
                .Query("SELECT address, name FROM device ORDER BY address", row => (row.GetString(0), row.GetString(1)))
                .ToDictionary(),
            database.Query(
                "SELECT name, from_device, from_port, to_device, to_port, retired_at FROM link ORDER BY name",
                row => new StoredLink(
                    row.GetString(0),
                    row.GetString(1),
                    row.GetString(2),
                    row.GetString(3),
                    row.GetString(4)
                )
                {
                    RetiredAt = row.IsDBNull(5) ? null : TimeIn(row, 5),
                }
            )
        );

    public static StoredState ReadState(this Database database)
    {
        var components = database.ReadComponentIds();
        return new StoredState(
            database.Query("SELECT coalesce(max(\"end\"), 0) FROM observation WHERE source = 0", row => TimeIn(row, 0))[
                0
            ],
            database
                .Query($"SELECT {OutageColumns} FROM outage WHERE open = 1 AND source = 0", OutageIn)
                .ToDictionary(row => components[row.Id], row => row.Outage),
            database.ReadOutageCounts()
        );
    }

    private static (long Id, Outage Outage) OutageIn(DbDataReader row) =>
        (
            row.GetInt64(0),
            new Outage(
                PeriodIn(row),
                (OutageKind)row.GetInt32(3),
                (Source)row.GetInt32(4) is var source && source == PolledInFormat1 ? Source.Imported : source
            )
            {
                IsOpen = row.GetInt32(5) != 0,
            }
        );

    private static Period PeriodIn(DbDataReader row) => new(TimeIn(row, 1), TimeIn(row, 2));

    private static DateTimeOffset TimeIn(DbDataReader row, int column) =>
        DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column));
}
