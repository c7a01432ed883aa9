namespace Netfloor.History.Postgres;

/// <summary>The layout in PostgreSQL, and the way from each earlier layout to the next.</summary>
internal static class PostgresSchema
{
    /// <summary>All tables lie in this schema, so the database may serve others too.</summary>
    public const string Name = "netfloor";

    /// <summary>Step n takes version n to n + 1. A released step is never edited.</summary>
    public static IReadOnlyList<string> Steps { get; } =
    [
        """
            -- The history, as in SQLite. Times are Unix milliseconds.
            CREATE TABLE device (address TEXT COLLATE "C" PRIMARY KEY, name TEXT NOT NULL);
            CREATE TABLE link (
                name TEXT COLLATE "C" PRIMARY KEY, from_device TEXT NOT NULL, from_port TEXT NOT NULL,
                to_device TEXT NOT NULL, to_port TEXT NOT NULL, retired_at BIGINT);
            CREATE TABLE component (id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name TEXT COLLATE "C" NOT NULL UNIQUE);
            CREATE TABLE observation (
                component BIGINT NOT NULL REFERENCES component, start BIGINT NOT NULL, source INTEGER NOT NULL,
                "end" BIGINT NOT NULL CHECK ("end" >= start), open INTEGER NOT NULL, PRIMARY KEY (component, start, source));
            CREATE TABLE outage (
                component BIGINT NOT NULL REFERENCES component, start BIGINT NOT NULL, source INTEGER NOT NULL,
                "end" BIGINT NOT NULL CHECK ("end" >= start), open INTEGER NOT NULL, kind INTEGER NOT NULL, PRIMARY KEY (component, start, source));
            CREATE TABLE event (id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, at BIGINT NOT NULL, body TEXT NOT NULL);
            CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL);
            INSERT INTO setting VALUES ('heartbeat', '0');

            -- One row. 'writes' counts imports and the like.
            CREATE TABLE store (format INTEGER NOT NULL, id TEXT NOT NULL, writes BIGINT NOT NULL);
            INSERT INTO store VALUES (0, left(md5(gen_random_uuid()::text), 8), 0);

            -- What the instances have seen and the judge has not taken in yet.
            CREATE TABLE sighting (id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, at BIGINT NOT NULL, instance TEXT NOT NULL, body BYTEA NOT NULL);

            -- What the judge tells the instances. It can all be made again.
            CREATE SEQUENCE notice_version;
            CREATE TABLE notice (audience TEXT, name TEXT, version BIGINT NOT NULL, body BYTEA NOT NULL, PRIMARY KEY (audience, name));
            CREATE INDEX ON notice (version);

            -- What each running instance says of itself, for the others to compare with.
            CREATE TABLE instance (id TEXT PRIMARY KEY, name TEXT NOT NULL, groups TEXT[] NOT NULL, settings TEXT[] NOT NULL, seen_at TIMESTAMPTZ NOT NULL);
            """,
    ];

    /// <summary>Brings the database up to the last step, in one transaction. Refuses, unchanged, one that is not ours or is newer.</summary>
    public static void Migrate(PostgresDatabase database, string place, IReadOnlyList<string> steps)
    {
        if (database.InSnapshot(() => ReadVersion(database, place, steps.Count)) == steps.Count)
        {
            return;
        }

        database.InTransaction(() =>
        {
            // Asked again under the lock: another process may have got here first.
            database.ExecuteStatement("SELECT pg_advisory_xact_lock($1)", (long)PostgresLock.Schema);
            var version = ReadVersion(database, place, steps.Count);

            // Making it needs a right that the owner of a schema made by an administrator may lack.
            if (database.Query("SELECT 1 FROM pg_namespace WHERE nspname = $1", _ => true, Name).Count == 0)
            {
                database.ExecuteScript($"CREATE SCHEMA {Name}");
            }

            steps.Skip(version).ToList().ForEach(database.ExecuteScript);
            database.ExecuteStatement("UPDATE store SET format = $1", steps.Count);
        });
    }

    /// <summary>Zero for an empty database.</summary>
    /// <exception cref="HistoryException">It is not one that this version can use.</exception>
    public static int ReadVersion(PostgresDatabase database, string place, int newest)
    {
        const int OldestServer = 140_000;
        var (server, encoding, tables) = database.Query(
            "SELECT current_setting('server_version_num')::int, current_setting('server_encoding'), array(SELECT tablename::text FROM pg_tables WHERE schemaname = $1)",
            row => (row.GetInt32(0), row.GetString(1), row.GetFieldValue<string[]>(2)),
            Name
        )[0];
        return server < OldestServer
                ? throw new HistoryException($"{place} is too old. netfloor needs PostgreSQL 14 or later.")
            : encoding is not ("UTF8" or "SQL_ASCII")
                ? throw new HistoryException(
                    $"{place} has the encoding {encoding}, which cannot hold every name. Make the database with ENCODING UTF8."
                )
            : tables.Length == 0 ? 0
            : !tables.Contains("store")
                ? throw new HistoryException(
                    $"the schema '{Name}' of {place} is not netfloor's. Choose another database."
                )
            : EnsureSupported(database.Query("SELECT format FROM store", row => row.GetInt32(0))[0], place, newest);
    }

    /// <exception cref="HistoryException">The format is newer than this version's.</exception>
    public static int EnsureSupported(int format, string place, int newest) =>
        format <= newest
            ? format
            : throw new HistoryException(
                $"{place} was written by a newer netfloor (format {format}; this one reads up to {newest}). Upgrade netfloor, or restore a backup."
            );
}
