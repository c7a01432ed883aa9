namespace Netfloor.History.Sqlite;

/// <summary>The database's layout, and the way from each earlier layout to the next.</summary>
internal static class SqliteSchema
{
    /// <summary>"NFLR", in the file's header.</summary>
    private const int ApplicationId = 0x4E464C52;

    /// <summary>Step n takes version n to n + 1. A released step is never edited: add one, and a test that opens a file of the version before.</summary>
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
            -- What the devices said, in the order that it was judged. States and outages are derived from it, and not stored.
            CREATE TABLE event (id INTEGER PRIMARY KEY, at INTEGER NOT NULL, body TEXT NOT NULL) STRICT;

            -- What was polled before cannot be judged again. It is closed where it was last seen, and kept as source 3, which reads as imported.
            UPDATE observation SET end = max(end, (SELECT value FROM setting WHERE name = 'heartbeat')), open = 0 WHERE open;
            UPDATE outage SET end = max(end, coalesce((SELECT end FROM observation WHERE component = outage.component AND source = 0 ORDER BY start DESC LIMIT 1), 0))
                WHERE open AND source = 0;
            UPDATE observation SET source = 3 WHERE source = 0;
            UPDATE outage SET source = 3 WHERE source = 0;
            """,
    ];

    /// <summary>Brings the database up to the last step, in one transaction. Refuses, unchanged, a file that is not ours or is newer.</summary>
    public static void Migrate(SqliteDatabase database, IReadOnlyList<string> steps)
    {
        if (VersionOf(database, steps.Count) == steps.Count)
        {
            return;
        }

        database.ExecuteScript("PRAGMA journal_mode = WAL");
        database.InWriteTransaction(() =>
        {
            // Asked again under the lock: another process may have got here first.
            foreach (var step in steps.Skip(VersionOf(database, steps.Count)))
            {
                database.ExecuteScript(step);
            }

            database.ExecuteScript($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {steps.Count}");
        });
    }

    private static int VersionOf(SqliteDatabase database, int newest)
    {
        var (owner, version, tables) = database.Query(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version",
            row => (row.GetInt64(0), row.GetInt64(1), row.GetInt64(2))
        )[0];
        return owner != ApplicationId && tables > 0
                ? throw new HistoryException($"{database.Path} is not a netfloor database. Choose another data_dir.")
            : version > newest
                ? throw new HistoryException(
                    $"{database.Path} was written by a newer netfloor (format {version}; this one reads up to {newest}). Upgrade netfloor, or restore a backup."
                )
            : (int)version;
    }
}
