using Netfloor.History.Sqlite;
using Netfloor.History.Storage;

namespace Netfloor.History.Postgres;

/// <summary>The history in PostgreSQL, which any number of processes may have open at once.</summary>
internal sealed class PostgresHistory : SqlHistory
{
    // A service must recover from a server that has vanished. A command has no timeout, since it may have to wait for
    // another process's import.
    private static readonly TimeSpan ServiceCommandTimeout = TimeSpan.FromMinutes(1);

    private readonly PostgresPool _pool;
    private readonly string _instance;

    // This is how much this object has added to the database's counter of write transactions.
    private long _ownWriteCount;

    private PostgresHistory(PostgresPool pool, string instance)
    {
        _pool = pool;
        _instance = instance;
    }

    /// <summary>Opens the history, and creates or upgrades it as needed.</summary>
    /// <param name="address">The database.</param>
    /// <param name="instance">The name of the service's instance, or empty for a command-line command.</param>
    /// <param name="mustExist">Whether to refuse an empty database and leave it empty.</param>
    public static PostgresHistory Open(PostgresAddress address, string instance = "", bool mustExist = false)
    {
        var commandTimeout = instance.Length > 0 ? ServiceCommandTimeout : TimeSpan.Zero;
        var pool = new PostgresPool(address, "history", commandTimeout);
        try
        {
            pool.ExecuteWithRetry(database =>
            {
                if (mustExist)
                {
                    EnsureHistoryExists(database, pool.DisplayName);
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

    /// <summary>
    /// Atomically copies a SQLite history into this one. The file is not changed, even if it is older.
    /// </summary>
    public HistoryCopyCounts CopyFromSqlite(string path)
    {
        using var file = new TemporarySqliteCopy(path);
        var copied = file.History.Read(source =>
        {
            HistoryCopyCounts counts = default;
            Write(target => counts = new HistoryCopier(source, target).Run(() => TakeLeaderLock(target)));
            return counts;
        });

        // The planner's statistics are out of date after a bulk load.
        _pool.ExecuteWithRetry(database => database.ExecuteScript("ANALYZE component, observation, outage, event"));
        return copied;
    }

    /// <summary>
    /// Writes a SQLite file, which a service can run on and <see cref="CopyFromSqlite"/> can restore.
    /// </summary>
    public override void Backup(string path) => SqliteHistory.WriteAtomically(path, temporaryPath =>
        {
            using var file = SqliteHistory.Open(temporaryPath, asService: false);
            Read(source =>
            {
                file.Write(target => new HistoryCopier(source, target).Run());
                return true;
            });
        });

    /// <remarks>
    /// Each instance has an SNMP engine of its own. The first instance to start takes over the engine of a history that
    /// was migrated from SQLite, because routers may be configured with that engine's id.
    /// </remarks>
    public override (byte[] Id, int Boots) StartEngine()
    {
        var suffix = $" {_instance}";
        (byte[] Id, int Boots) engine = default;
        _pool.ExecuteWithRetry(database =>
            database.InWriteTransaction(() =>
            {
                if (database.ReadSetting(SettingTable.EngineId + suffix) is null)
                {
                    database.ExecuteStatement(
                        "UPDATE setting SET name = name || $1 WHERE name IN ('engine_id', 'engine_boots')",
                        suffix
                    );
                }

                engine = RecordEngineStart(database, suffix);
            })
        );
        return engine;
    }

    public override T Read<T>(Func<Database, T> query) =>
        _pool.ExecuteWithRetry(database => database.InSnapshot(() => query(database)));

    public override void Write(Action<Database> work)
    {
        // A write must not be retried, so a read goes first. It clears dead connections and checks the format.
        ReadExternalWriteVersion();
        using var database = _pool.Open();
        var wasCounted = false;
        Database.TranslateErrors(_pool.DisplayName, () => database.InWriteTransaction(WriteAndCount));
        if (wasCounted)
        {
            _ownWriteCount++;
        }

        void WriteAndCount()
        {
            work(database);

            // PostgreSQL assigns an id to a transaction only if it has changed something.
            wasCounted = database.HasRows(
                "UPDATE store SET writes = writes + 1 WHERE pg_current_xact_id_if_assigned() IS NOT NULL RETURNING 1"
            );
        }
    }

    public override void Dispose() => _pool.Dispose();

    protected override long ReadExternalWriteVersion()
    {
        var (format, writeCount) = _pool.ExecuteWithRetry(database =>
            database.QuerySingle("SELECT format, writes FROM store", row => (row.GetInt32(0), row.GetInt64(1)))
        );
        PostgresSchema.EnsureSupported(format, _pool.DisplayName, PostgresSchema.Steps.Count);
        return writeCount - _ownWriteCount;
    }

    private static void EnsureHistoryExists(PostgresDatabase database, string displayName)
    {
        if (PostgresSchema.ReadVersion(database, displayName, PostgresSchema.Steps.Count) == 0)
        {
            throw new HistoryException(
                $"there is no history in {displayName}. "
                    + "Check storage.postgres, or run the service, an import or 'history migrate' first."
            );
        }
    }

    /// <summary>
    /// Takes the leader's lock until the transaction ends, so that no service appends events meanwhile.
    /// </summary>
    private static void TakeLeaderLock(Database database)
    {
        var isTaken = database.QuerySingle(
            "SELECT pg_try_advisory_xact_lock($1)",
            row => row.GetBoolean(0),
            (long)PostgresLock.Leader
        );
        if (!isTaken)
        {
            throw new HistoryException(
                "a netfloor is running on that database. Stop every instance, and migrate again."
            );
        }
    }
}
