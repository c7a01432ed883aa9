using Netfloor.History.Storage;

namespace Netfloor.History.Sqlite;

/// <summary>The history in one SQLite file. It has one connection for writes, and opens one for each read.</summary>
/// <param name="writer">The connection for writes.</param>
/// <param name="serviceLock">The lock file that keeps a second service out, or null for a command.</param>
internal sealed class SqliteHistory(SqliteDatabase writer, FileStream? serviceLock) : SqlHistory
{
    /// <summary>How long reads and command-line commands wait while another process is writing.</summary>
    public static readonly TimeSpan CommandBusyTimeout = TimeSpan.FromMinutes(1);

    // The service keeps what it could not write and tries again later, so it need not wait for an import to finish.
    private static readonly TimeSpan ServiceBusyTimeout = TimeSpan.FromMilliseconds(50);

    /// <summary>Opens a history, and creates or upgrades it as needed.</summary>
    /// <param name="path">The database file.</param>
    /// <param name="asService">Whether to lock the file's folder against a second service.</param>
    public static SqliteHistory Open(string path, bool asService) => Database.TranslateErrors(path, () =>
        {
            var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
            var serviceLock = asService ? AcquireServiceLock(folder) : null;
            SqliteDatabase? database = null;
            try
            {
                database = new SqliteDatabase(path, CommandBusyTimeout);
                SqliteSchema.Migrate(database, SqliteSchema.Steps);
                return new SqliteHistory(database, serviceLock);
            }
            catch
            {
                database?.Dispose();
                serviceLock?.Dispose();
                throw;
            }
        });

    /// <summary>
    /// Writes a file under a temporary name and then renames it, so that an interrupted backup is never mistaken for a
    /// complete one. It fails if the file exists.
    /// </summary>
    public static void WriteAtomically(string path, Action<string> write) => Database.TranslateErrors(path, () =>
        {
            var temporaryPath = $"{path}.{Guid.NewGuid():N}.partial";
            try
            {
                write(temporaryPath);
                using (var file = File.Open(temporaryPath, FileMode.Open))
                {
                    file.Flush(flushToDisk: true);
                }

                File.Move(temporaryPath, path);
            }
            finally
            {
                File.Delete(temporaryPath);
            }
        });

    public override StoredState StartRun()
    {
        var state = base.StartRun();
        Database.TranslateErrors(writer.Path, () => writer.SetBusyTimeout(ServiceBusyTimeout));
        return state;
    }

    public override void Backup(string path) => WriteAtomically(path, temporaryPath =>
        {
            writer.ExecuteStatement("VACUUM INTO $1", temporaryPath);

            // The copy does not inherit the journal mode, which a service that is restored from it needs.
            using var copy = new SqliteDatabase(temporaryPath, CommandBusyTimeout);
            copy.ExecuteScript("PRAGMA journal_mode = WAL");
        });

    public override (byte[] Id, int Boots) StartEngine()
    {
        (byte[] Id, int Boots) engine = default;
        Write(database => engine = RecordEngineStart(database, suffix: ""));
        return engine;
    }

    public override T Read<T>(Func<Database, T> query) => Database.TranslateErrors(writer.Path, () =>
        {
            using var reader = new SqliteDatabase(writer.Path, CommandBusyTimeout);
            return reader.InSnapshot(() => query(reader));
        });

    public override void Write(Action<Database> work) =>
        Database.TranslateErrors(writer.Path, () => writer.InWriteTransaction(() => work(writer)));

    public override void Dispose()
    {
        writer.Dispose();
        serviceLock?.Dispose();
    }

    protected override long ReadExternalWriteVersion() =>
        Database.TranslateErrors(writer.Path, () => writer.QuerySingle("PRAGMA data_version", row => row.GetInt64(0)));

    // The operating system releases the lock however the process ends.
    private static FileStream AcquireServiceLock(string folder)
    {
        var path = Path.Combine(folder, "service.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException exception)
            when (File.Exists(path) && exception.Message.Contains("another process", StringComparison.Ordinal))
        {
            throw new HistoryException(
                $"another netfloor is already running on {folder}. Stop it, or choose another data_dir.",
                exception
            );
        }
    }
}
