using Netfloor.History.Sqlite;
using Netfloor.History.Storage;

namespace Netfloor.History.Postgres;

/// <summary>The history in PostgreSQL, where any number of processes may have it open.</summary>
internal sealed class PostgresHistory : SqlHistory
{
    // A command may wait for another's import for as long as that takes. A service must get over a server that has vanished.
    private static readonly TimeSpan ServicePatience = TimeSpan.FromMinutes(1);

    private readonly PostgresPool _pool;
    private readonly string _instance;
    private long _ownWrites;

    private PostgresHistory(PostgresPool pool, string instance) => (_pool, _instance) = (pool, instance);

    /// <summary>Opens the history, making or upgrading it as needed.</summary>
    /// <param name="address">The database.</param>
    /// <param name="instance">The name of the service, which has an SNMP engine of its own. Empty for a command.</param>
    /// <param name="mustExist">Whether an empty database is refused, and left empty.</param>
    public static PostgresHistory Open(PostgresAddress address, string instance = "", bool mustExist = false)
    {
        var pool = new PostgresPool(address, "history", instance.Length > 0 ? ServicePatience : TimeSpan.Zero);
        try
        {
            pool.ExecuteWithRetry(database =>
            {
                if (
                    mustExist
                    && PostgresSchema.ReadVersion(database, pool.DisplayName, PostgresSchema.Steps.Count) == 0
                )
                {
                    throw new HistoryException(
                        $"there is no history in {pool.DisplayName}. Check storage.postgres, or run the service, an import or 'history migrate' first."
                    );
                }

                PostgresSchema.Migrate(database, pool.DisplayName, PostgresSchema.Steps);
            });
            return new PostgresHistory(pool, instance);
        }
        catch
        {
            pool.Dispose();
            throw;
        }
    }

    /// <summary>Copies a SQLite history into this one, all or nothing. The file is only read, whatever its format.</summary>
    public HistoryCopyCounts CopyFromSqlite(string path)
    {
        var copied = default(HistoryCopyCounts);
        using var source = new TemporarySqliteCopy(path);
        source.History.Read(from =>
        {
            Write(to => copied = new HistoryCopier(from, to).Run(() => ExcludeJudge(to)));
            return true;
        });
        _pool.ExecuteWithRetry(database => database.ExecuteScript("ANALYZE component, observation, outage, event"));
        return copied;
    }

    /// <summary>The copy is a SQLite file, which a service can run on and <see cref="CopyFromSqlite"/> can bring back.</summary>
    public override void Backup(string path) => SqliteHistory.WriteAtomically(path, partial =>
        {
            using var copy = SqliteHistory.Open(partial, asService: false);
            Read(from =>
            {
                copy.Write(to => new HistoryCopier(from, to).Run(() => { }));
                return true;
            });
        });

    // Each instance is an engine of its own. The first to ask takes over that of a migrated history, for which routers may be set up.
    public override (byte[] Id, int Boots) StartEngine()
    {
        var (engine, suffix) = (default((byte[], int)), $" {_instance}");
        _pool.ExecuteWithRetry(database =>
            database.InWriteTransaction(() =>
            {
                if (database.ReadSetting("engine_id" + suffix) is null)
                {
                    database.ExecuteStatement(
                        "UPDATE setting SET name = name || $1 WHERE name IN ('engine_id', 'engine_boots')",
                        suffix
                    );
                }

                engine = StartEngine(database, suffix);
            })
        );
        return engine;
    }

    public override T Read<T>(Func<Database, T> query) =>
        _pool.ExecuteWithRetry(database => database.InSnapshot(() => query(database)));

    public override void Write(Action<Database> work)
    {
        // The read finds a connection that works, since a write must not be tried twice.
        WritesByOthers();
        using var database = _pool.Open();
        var counted = 0;
        Database.TranslateErrors(_pool.DisplayName, () => database.InWriteTransaction(() =>
            {
                // Only a transaction that has changed something has an id.
                work(database);
                counted = database
                    .Query(
                        "UPDATE store SET writes = writes + 1 WHERE pg_current_xact_id_if_assigned() IS NOT NULL RETURNING 1",
                        _ => true
                    )
                    .Count;
            }));
        _ownWrites += counted;
    }

    public override void Dispose() => _pool.Dispose();

    protected override long WritesByOthers()
    {
        var (format, writes) = _pool.ExecuteWithRetry(database =>
            database.Query("SELECT format, writes FROM store", row => (row.GetInt32(0), row.GetInt64(1)))[0]
        );
        PostgresSchema.EnsureSupported(format, _pool.DisplayName, PostgresSchema.Steps.Count);
        return writes - _ownWrites;
    }

    private static void ExcludeJudge(Database database)
    {
        if (
            !database.Query(
                "SELECT pg_try_advisory_xact_lock($1)",
                row => row.GetBoolean(0),
                (long)PostgresLock.Leader
            )[0]
        )
        {
            throw new HistoryException(
                "a netfloor is running on that database. Stop every instance, and migrate again."
            );
        }
    }
}
