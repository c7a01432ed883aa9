using System.Data.Common;
using System.Runtime.InteropServices;
using System.Text.Json;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>A row of the event log.</summary>
/// <param name="Id">The row's id, which gives the order of evaluation.</param>
/// <param name="At">The observation's time in Unix milliseconds.</param>
/// <param name="Json">The serialized observation.</param>
internal readonly record struct StoredEvent(long Id, long At, string Json);

/// <summary>The latest outages that match a query, the latest first, and the number of all that match.</summary>
internal sealed record LatestOutages(long Total, IReadOnlyList<(ComponentId Component, Outage Outage)> Outages);

/// <summary>The SQL queries that read the history, in both SQLite and PostgreSQL.</summary>
/// <remarks>
/// The table 'event' is the log of what polls found. The tables 'observation' (observed periods) and 'outage' hold
/// finished records, such as imported ones. Their column 'source' is a <see cref="Source"/>: 0 is polled and 1
/// imported.
/// </remarks>
internal static class HistoryQueries
{
    /// <summary>The SQL for the end of an observed period. An open period lasts until the heartbeat.</summary>
    public const string ObservedEnd =
        $"""CASE WHEN open = 1 AND "end" < {HeartbeatTime} THEN {HeartbeatTime} ELSE "end" END""";

    /// <summary>
    /// The source of records that were polled under database format 1. They are read as imported, but are stored under
    /// their own number because an import replaces the imported rows.
    /// </summary>
    public const Source PolledInFormat1 = (Source)3;

    private const int EventPageSize = 10_000;

    private const string HeartbeatTime = "(SELECT CAST(value AS BIGINT) FROM setting WHERE name = 'heartbeat')";

    private const string LastObserved =
        $"(SELECT {ObservedEnd} FROM observation WHERE component = outage.component AND source = 0 "
        + "ORDER BY open DESC, start DESC LIMIT 1)";

    // A polled outage that is open has lasted for as long as its component has been observed.
    private const string OutageEnd =
        $"""CASE WHEN open = 1 AND source = 0 AND "end" < {LastObserved} THEN {LastObserved} ELSE "end" END""";

    // ReadPeriod and ReadOutage expect the columns in these orders.
    private const string ObservationColumns = $"component, start, {ObservedEnd}";
    private const string OutageColumns = $"component, start, {OutageEnd}, kind, source, open";

    /// <summary>Reads the component that each database id stands for.</summary>
    public static Dictionary<long, ComponentId> ReadComponentIds(this Database database) =>
        database
            .Query("SELECT id, name FROM component ORDER BY id", row => (row.GetInt64(0), ReadComponent(row, 1)))
            .ToDictionary();

    /// <summary>Reads every component's records that touch a window, unclipped.</summary>
    public static Dictionary<ComponentId, ComponentHistory> ReadHistories(this Database database, Period window)
    {
        var observedRows = database.Query(
            $"SELECT {ObservationColumns} FROM observation WHERE {ObservedEnd} >= $1 AND start <= $2",
            row => (Id: row.GetInt64(0), Period: ReadPeriod(row)),
            window.Start,
            window.End
        );
        var observedById = observedRows.ToLookup(row => row.Id, row => row.Period);

        var outagesById = new Dictionary<long, List<Outage>>();
        database.ForEachRow(
            $"SELECT {OutageColumns} FROM outage WHERE {OutageEnd} >= $1 AND start <= $2 "
                + "ORDER BY component, start, source",
            AddOutage,
            window.Start,
            window.End
        );

        var histories = new Dictionary<ComponentId, ComponentHistory>();
        foreach (var (id, component) in database.ReadComponentIds())
        {
            histories.Add(
                component,
                new ComponentHistory(Periods.Union(observedById[id]), outagesById.GetValueOrDefault(id) ?? [])
            );
        }

        return histories;

        void AddOutage(DbDataReader row)
        {
            ref var outages = ref CollectionsMarshal.GetValueRefOrAddDefault(outagesById, row.GetInt64(0), out _);
            outages ??= [];
            outages.Add(ReadOutage(row));
        }
    }

    /// <summary>Reads one component's records for all time, from one source or from all.</summary>
    public static ComponentHistory ReadHistory(this Database database, ComponentId component, Source? source = null)
    {
        const string Filter =
            "WHERE component = (SELECT id FROM component WHERE name = $1) AND source = coalesce($2, source) "
            + "ORDER BY start, source";
        var name = component.ToString();
        var observed = database.Query(
            $"SELECT {ObservationColumns} FROM observation {Filter}",
            ReadPeriod,
            name,
            (int?)source
        );
        var outages = database.Query($"SELECT {OutageColumns} FROM outage {Filter}", ReadOutage, name, (int?)source);
        return new ComponentHistory(Periods.Union(observed), outages);
    }

    /// <summary>Reads the latest outages that touch a window, of one component or of all.</summary>
    public static LatestOutages ReadLatestOutages(
        this Database database,
        ComponentId? component,
        Period window,
        long limit
    )
    {
        const int NameColumn = 6;
        var name = component?.ToString();

        // The first form is always true. It only keeps $1 in use, so that both forms take the same parameters.
        var componentFilter = name is null ? "CAST($1 AS TEXT) IS NULL" : "name = $1";
        var matchingRows =
            "FROM outage JOIN component ON id = outage.component "
            + $"WHERE {componentFilter} AND {OutageEnd} >= $2 AND start <= $3";
        var total = database.QuerySingle(
            $"SELECT count(*) {matchingRows}",
            row => row.GetInt64(0),
            name,
            window.Start,
            window.End
        );
        var outages = database.Query(
            $"SELECT {OutageColumns}, name {matchingRows} ORDER BY start DESC, id, source LIMIT $4",
            row => (ReadComponent(row, NameColumn), ReadOutage(row)),
            name,
            window.Start,
            window.End,
            limit
        );
        return new LatestOutages(total, outages);
    }

    /// <summary>Counts each component's stored outages. One that was both polled and imported counts once.</summary>
    public static Dictionary<ComponentId, long> ReadOutageCounts(this Database database)
    {
        // From all of a component's rows, this subtracts each row p that was not imported and overlaps an imported row
        // i.
        const string Sql = """
            WITH total AS (
                SELECT component, count(*) AS n, max(CASE WHEN source = 1 THEN "end" END) AS imported_until
                FROM outage GROUP BY component)
            SELECT name, n - CASE WHEN imported_until IS NULL THEN 0 ELSE (
                SELECT count(*) FROM outage p
                WHERE p.component = total.component AND p.start <= imported_until AND p.source <> 1 AND p.start <= (
                    SELECT i."end" FROM outage i
                    WHERE i.component = p.component AND i.start <= p."end" AND i.source = 1
                    ORDER BY start DESC LIMIT 1)) END
            FROM total JOIN component ON id = total.component
            """;
        return database.Query(Sql, row => (ReadComponent(row, 0), row.GetInt64(1))).ToDictionary();
    }

    public static DateTimeOffset ReadHeartbeat(this Database database) =>
        database.QuerySingle($"SELECT {HeartbeatTime}", row => ReadTime(row, 0));

    /// <summary>
    /// Reads the event log in order. It reads a page at a time, so the connection is free in between.
    /// </summary>
    public static IEnumerable<StoredEvent> ReadEvents(this Database database, long afterId)
    {
        while (true)
        {
            var page = database.Query(
                "SELECT id, at, body FROM event WHERE id > $1 ORDER BY id LIMIT $2",
                row => new StoredEvent(row.GetInt64(0), row.GetInt64(1), row.GetString(2)),
                afterId,
                EventPageSize
            );
            if (page.Count == 0)
            {
                yield break;
            }

            foreach (var storedEvent in page)
            {
                yield return storedEvent;
            }

            afterId = page[^1].Id;
        }
    }

    /// <summary>Passes each observation after a given event id to a callback, in order and with its id.</summary>
    public static void ForEachObservation(this Database database, long after, Action<long, Observation> onObservation)
    {
        foreach (var (id, _, json) in database.ReadEvents(after))
        {
            onObservation(id, JsonSerializer.Deserialize(json, ObservationJsonContext.Default.Observation)!);
        }
    }

    public static StoredTopology ReadTopology(this Database database)
    {
        var devices = database.Query("SELECT address, name FROM device ORDER BY address", row =>
            (row.GetString(0), row.GetString(1))
        );
        var links = database.Query(
            "SELECT name, from_device, from_port, to_device, to_port, retired_at FROM link ORDER BY name",
            ReadLink
        );
        return new StoredTopology(devices.ToDictionary(), links);
    }

    /// <summary>Reads the state from which a new run starts. It does not cover the event log.</summary>
    public static StoredState ReadState(this Database database)
    {
        var components = database.ReadComponentIds();
        var lastSeen = database.QuerySingle("SELECT coalesce(max(\"end\"), 0) FROM observation WHERE source = 0", row =>
            ReadTime(row, 0)
        );
        var openOutages = database.Query($"SELECT {OutageColumns} FROM outage WHERE open = 1 AND source = 0", row =>
            (components[row.GetInt64(0)], ReadOutage(row))
        );
        return new StoredState(lastSeen, openOutages.ToDictionary(), database.ReadOutageCounts());
    }

    private static StoredLink ReadLink(DbDataReader row) =>
        new(
            Name: row.GetString(0),
            From: row.GetString(1),
            FromPort: row.GetString(2),
            To: row.GetString(3),
            ToPort: row.GetString(4)
        )
        {
            RetiredAt = row.IsDBNull(5) ? null : ReadTime(row, 5),
        };

    private static Outage ReadOutage(DbDataReader row)
    {
        var period = ReadPeriod(row);
        var kind = (OutageKind)row.GetInt32(3);
        var source = (Source)row.GetInt32(4);
        var isOpen = row.GetInt32(5) != 0;
        return new Outage(period, kind, source == PolledInFormat1 ? Source.Imported : source) { IsOpen = isOpen };
    }

    private static ComponentId ReadComponent(DbDataReader row, int column) =>
        ComponentId.FromText(row.GetString(column))!.Value;

    private static Period ReadPeriod(DbDataReader row) => new(ReadTime(row, 1), ReadTime(row, 2));

    private static DateTimeOffset ReadTime(DbDataReader row, int column) =>
        DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column));
}
