namespace Netfloor.History.Sqlite;

/// <summary>The SQLite schema of the history, and the migrations that create and upgrade it.</summary>
internal static class SqliteSchema
{
    /// <summary>The ASCII text "NFLR", which marks the file's header as netfloor's.</summary>
    private const int ApplicationId = 0x4E464C52;

    /// <summary>The migration scripts. The script at index n upgrades format n to format n + 1.</summary>
    /// <remarks>
    /// Never change what a released script does. Add a script, and a test that opens a file of the previous format.
    /// </remarks>
    public static IReadOnlyList<string> Steps { get; } =
    [
        """
            -- Times are Unix milliseconds.
            CREATE TABLE device (address TEXT PRIMARY KEY, name TEXT NOT NULL) STRICT;
            CREATE TABLE link (
                name TEXT PRIMARY KEY, from_device TEXT NOT NULL, from_port TEXT NOT NULL,
                to_device TEXT NOT NULL, to_port TEXT NOT NULL, retired_at INTEGER) STRICT;
            CREATE TABLE component (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE) STRICT;
            CREATE TABLE observation (
                component INTEGER NOT NULL REFERENCES component, start INTEGER NOT NULL, source INTEGER NOT NULL,
                end INTEGER NOT NULL CHECK (end >= start), open INTEGER NOT NULL,
                PRIMARY KEY (component, start, source)) STRICT, WITHOUT ROWID;
            CREATE TABLE outage (
                component INTEGER NOT NULL REFERENCES component, start INTEGER NOT NULL, source INTEGER NOT NULL,
                end INTEGER NOT NULL CHECK (end >= start), open INTEGER NOT NULL, kind INTEGER NOT NULL,
                PRIMARY KEY (component, start, source)) STRICT, WITHOUT ROWID;
            CREATE TABLE setting (name TEXT PRIMARY KEY, value ANY NOT NULL) STRICT;
            INSERT INTO setting VALUES ('heartbeat', 0);
            """,
        """
            -- This is the log of observations, in the order of evaluation. States and outages are derived from it.
            CREATE TABLE event (id INTEGER PRIMARY KEY, at INTEGER NOT NULL, body TEXT NOT NULL) STRICT;

            -- Earlier polled records have no events to derive them from. They are closed where they were last seen,
            -- and kept under source 3, which is read as imported.
            UPDATE observation SET end = max(end, (SELECT value FROM setting WHERE name = 'heartbeat')), open = 0
                WHERE open;
            UPDATE outage SET end = max(end, coalesce((SELECT end FROM observation
                    WHERE component = outage.component AND source = 0 ORDER BY start DESC LIMIT 1), 0))
                WHERE open AND source = 0;
            UPDATE observation SET source = 3 WHERE source = 0;
            UPDATE outage SET source = 3 WHERE source = 0;
            """,
        """
            -- The event log can hold changes of routing facts and conditions, which older releases cannot read.
            -- No table changes: the new format number alone makes those releases refuse the database.
            SELECT 1;
            """,
    ];

    /// <summary>Runs the scripts that the database has not had yet, in one transaction.</summary>
    /// <exception cref="HistoryException">The file is not netfloor's or is too new. It is left unchanged.</exception>
    public static void Migrate(SqliteDatabase database, IReadOnlyList<string> steps)
    {
        if (ReadVersion(database, steps.Count) == steps.Count)
        {
            return;
        }

        database.ExecuteScript("PRAGMA journal_mode = WAL");
        database.InWriteTransaction(() =>
        {
            // The version is read again under the write lock, because another process may have migrated meanwhile.
            foreach (var step in steps.Skip(ReadVersion(database, steps.Count)))
            {
                database.ExecuteScript(step);
            }

            database.ExecuteScript($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {steps.Count}");
        });
    }

    /// <summary>Reads the file's format version, which is zero for an empty file.</summary>
    private static int ReadVersion(SqliteDatabase database, int maxVersion)
    {
        var (applicationId, version, objectCount) = database.QuerySingle(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
                + "FROM pragma_application_id, pragma_user_version",
            row => (row.GetInt64(0), row.GetInt64(1), row.GetInt64(2))
        );
        if (applicationId != ApplicationId && objectCount > 0)
        {
            throw new HistoryException($"{database.Path} is not a netfloor database. Choose another data_dir.");
        }

        if (version > maxVersion)
        {
            throw new HistoryException(
                $"{database.Path} was written by a newer netfloor "
                    + $"(format {version}; this one reads up to {maxVersion}). Upgrade netfloor, or restore a backup."
            );
        }

        return (int)version;
    }
}
