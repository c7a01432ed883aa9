namespace Netfloor.History.Postgres;

/// <summary>The PostgreSQL schema of the history and the cluster, and the migrations that create it.</summary>
internal static class PostgresSchema
{
    /// <summary>The schema that holds all tables, so that other applications can share the database.</summary>
    public const string Name = "netfloor";

    // This is PostgreSQL 14, in the form of the setting server_version_num.
    private const int MinServerVersion = 140_000;

    /// <summary>The migration scripts. The script at index n upgrades format n to format n + 1.</summary>
    /// <remarks>Never change what a released script does. Add a script instead.</remarks>
    public static IReadOnlyList<string> Steps { get; } =
    [
        """
            -- These tables hold the history, as in SQLite. Times are Unix milliseconds.
            CREATE TABLE device (address TEXT COLLATE "C" PRIMARY KEY, name TEXT NOT NULL);
            CREATE TABLE link (
                name TEXT COLLATE "C" PRIMARY KEY, from_device TEXT NOT NULL, from_port TEXT NOT NULL,
                to_device TEXT NOT NULL, to_port TEXT NOT NULL, retired_at BIGINT);
            CREATE TABLE component (
                id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name TEXT COLLATE "C" NOT NULL UNIQUE);
            CREATE TABLE observation (
                component BIGINT NOT NULL REFERENCES component, start BIGINT NOT NULL, source INTEGER NOT NULL,
                "end" BIGINT NOT NULL CHECK ("end" >= start), open INTEGER NOT NULL,
                PRIMARY KEY (component, start, source));
            CREATE TABLE outage (
                component BIGINT NOT NULL REFERENCES component, start BIGINT NOT NULL, source INTEGER NOT NULL,
                "end" BIGINT NOT NULL CHECK ("end" >= start), open INTEGER NOT NULL, kind INTEGER NOT NULL,
                PRIMARY KEY (component, start, source));
            CREATE TABLE event (
                id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, at BIGINT NOT NULL, body TEXT NOT NULL);
            CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL);
            INSERT INTO setting VALUES ('heartbeat', '0');

            -- This table has one row. 'writes' counts write transactions, so that a service can notice an import.
            CREATE TABLE store (format INTEGER NOT NULL, id TEXT NOT NULL, writes BIGINT NOT NULL);
            INSERT INTO store VALUES (0, left(md5(gen_random_uuid()::text), 8), 0);

            -- This is the queue of poll results that the instances have written and the leader has not processed yet.
            CREATE TABLE sighting (
                id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, at BIGINT NOT NULL,
                instance TEXT NOT NULL, body BYTEA NOT NULL);

            -- These are the entries that the leader publishes to the instances. All of them can be recomputed.
            CREATE SEQUENCE notice_version;
            CREATE TABLE notice (
                audience TEXT, name TEXT, version BIGINT NOT NULL, body BYTEA NOT NULL, PRIMARY KEY (audience, name));
            CREATE INDEX ON notice (version);

            -- Each running instance describes itself here, so that the others can compare their settings with it.
            CREATE TABLE instance (
                id TEXT PRIMARY KEY, name TEXT NOT NULL, groups TEXT[] NOT NULL, settings TEXT[] NOT NULL,
                seen_at TIMESTAMPTZ NOT NULL);
            """,
        """
            -- The event log can hold changes of routing facts and conditions, which older releases cannot read.
            -- No table changes: the new format number alone makes those releases refuse the database.
            SELECT 1;
            """,
    ];

    /// <summary>Runs the scripts that the database has not had yet, in one transaction.</summary>
    /// <exception cref="HistoryException">This version cannot use the database. It is left unchanged.</exception>
    public static void Migrate(PostgresDatabase database, string displayName, IReadOnlyList<string> steps)
    {
        if (database.InSnapshot(() => ReadVersion(database, displayName, steps.Count)) == steps.Count)
        {
            return;
        }

        database.InTransaction(() =>
        {
            // The version is read again under the lock, because another process may have migrated meanwhile.
            database.ExecuteStatement("SELECT pg_advisory_xact_lock($1)", (long)PostgresLock.Schema);
            var version = ReadVersion(database, displayName, steps.Count);

            // CREATE SCHEMA needs a privilege that a user may lack if an administrator has created the schema for it.
            if (!database.HasRows("SELECT 1 FROM pg_namespace WHERE nspname = $1", Name))
            {
                database.ExecuteScript($"CREATE SCHEMA {Name}");
            }

            foreach (var step in steps.Skip(version))
            {
                database.ExecuteScript(step);
            }

            database.ExecuteStatement("UPDATE store SET format = $1", steps.Count);
        });
    }

    /// <summary>Reads the database's format version, which is zero for an empty database.</summary>
    /// <exception cref="HistoryException">This version cannot use the database.</exception>
    public static int ReadVersion(PostgresDatabase database, string displayName, int maxVersion)
    {
        var (serverVersion, encoding, tables) = database.QuerySingle(
            "SELECT current_setting('server_version_num')::int, current_setting('server_encoding'), "
                + "array(SELECT tablename::text FROM pg_tables WHERE schemaname = $1)",
            row => (row.GetInt32(0), row.GetString(1), row.GetFieldValue<string[]>(2)),
            Name
        );
        if (serverVersion < MinServerVersion)
        {
            throw new HistoryException($"{displayName} is too old. netfloor needs PostgreSQL 14 or later.");
        }

        if (encoding is not ("UTF8" or "SQL_ASCII"))
        {
            throw new HistoryException(
                $"{displayName} has the encoding {encoding}, which cannot hold every name. "
                    + "Make the database with ENCODING UTF8."
            );
        }

        if (tables.Length == 0)
        {
            return 0;
        }

        if (!tables.Contains("store"))
        {
            throw new HistoryException(
                $"the schema '{Name}' of {displayName} is not netfloor's. Choose another database."
            );
        }

        var version = database.QuerySingle("SELECT format FROM store", row => row.GetInt32(0));
        EnsureSupported(version, displayName, maxVersion);
        return version;
    }

    /// <exception cref="HistoryException">The format is newer than this version of netfloor can read.</exception>
    public static void EnsureSupported(int format, string displayName, int maxVersion)
    {
        if (format > maxVersion)
        {
            throw new HistoryException(
                $"{displayName} was written by a newer netfloor "
                    + $"(format {format}; this one reads up to {maxVersion}). Upgrade netfloor, or restore a backup."
            );
        }
    }
}
