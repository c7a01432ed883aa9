using Netfloor.History.Storage;

namespace Netfloor.History.Sqlite;

/// <summary>One file, with one connection that writes and a new one for each read.</summary>
internal sealed class SqliteHistory(SqliteDatabase writer, FileStream? claim) : SqlHistory
{
    public static readonly TimeSpan CommandBusyTimeout = TimeSpan.FromMinutes(1);

    // The service keeps what it could not write and tries again, so it need not stand in line behind an import.
    private static readonly TimeSpan ServicePatience = TimeSpan.FromMilliseconds(50);

    public static SqliteHistory Open(string path, bool asService)
    {
        var (claim, database) = ((FileStream?)null, (SqliteDatabase?)null);
        try
        {
            return Database.TranslateErrors(path, () =>
            {
                var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
                claim = asService ? Claim(folder) : null;
                database = new SqliteDatabase(path, CommandBusyTimeout);
                SqliteSchema.Migrate(database, SqliteSchema.Steps);
                return new SqliteHistory(database, claim);
            });
        }
        catch
        {
            database?.Dispose();
            claim?.Dispose();
            throw;
        }
    }

    /// <summary>Makes a file under another name until it is whole, so that a backup that was cut short is never taken for one.</summary>
    public static void WriteAtomically(string path, Action<string> write) => Database.TranslateErrors(path, () =>
        {
            var partial = $"{path}.{Guid.NewGuid():N}.partial";
            try
            {
                write(partial);
                using (var file = File.Open(partial, FileMode.Open))
                {
                    file.Flush(flushToDisk: true);
                }

                File.Move(partial, path);
            }
            finally
            {
                File.Delete(partial);
            }
        });

    public override StoredState StartRun()
    {
        var state = base.StartRun();
        Database.TranslateErrors(writer.Path, () =>
            writer.ExecuteScript($"PRAGMA busy_timeout = {ServicePatience.Milliseconds}")
        );
        return state;
    }

    public override void Backup(string path) => WriteAtomically(path, partial =>
        {
            writer.ExecuteStatement("VACUUM INTO $1", partial);
            using var copy = new SqliteDatabase(partial, CommandBusyTimeout);
            copy.ExecuteScript("PRAGMA journal_mode = WAL");
        });

    public override (byte[] Id, int Boots) StartEngine()
    {
        var engine = default((byte[], int));
        Write(database => engine = StartEngine(database, ""));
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
        claim?.Dispose();
    }

    protected override long WritesByOthers() =>
        Database.TranslateErrors(writer.Path, () => writer.Query("PRAGMA data_version", row => row.GetInt64(0))[0]);

    // The operating system lets go of the lock however the process ends.
    private static FileStream Claim(string folder)
    {
        var path = Path.Combine(folder, "service.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException held)
            when (File.Exists(path) && held.Message.Contains("another process", StringComparison.Ordinal))
        {
            throw new HistoryException(
                $"another netfloor is already running on {folder}. Stop it, or choose another data_dir.",
                held
            );
        }
    }
}
