using Netfloor.History.Storage;

namespace Netfloor.History.Sqlite;

/// <summary>One file, with one connection that writes and a new one for each read.</summary>
internal sealed class SqliteHistory(SqliteDatabase writer, FileStream? claim) : SqlHistory
{
    public static readonly TimeSpan CommandPatience = TimeSpan.FromMinutes(1);

    // The service keeps what it could not write and tries again, so it need not stand in line behind an import.
    private static readonly TimeSpan ServicePatience = TimeSpan.FromMilliseconds(50);

    public static SqliteHistory Open(string path, bool asService)
    {
        var (claim, database) = ((FileStream?)null, (SqliteDatabase?)null);
        try
        {
            return Database.Guarded(path, () =>
            {
                var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
                claim = asService ? Claim(folder) : null;
                database = new SqliteDatabase(path, CommandPatience);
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
    public static void WriteWhole(string path, Action<string> write) => Database.Guarded(path, () =>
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
        Database.Guarded(writer.Path, () => writer.Execute($"PRAGMA busy_timeout = {ServicePatience.Milliseconds}"));
        return state;
    }

    public override void Backup(string path) => WriteWhole(path, partial =>
        {
            writer.Run("VACUUM INTO $1", partial);
            using var copy = new SqliteDatabase(partial, CommandPatience);
            copy.Execute("PRAGMA journal_mode = WAL");
        });

    public override (byte[] Id, int Boots) StartEngine()
    {
        var engine = default((byte[], int));
        Write(database => engine = StartEngine(database, ""));
        return engine;
    }

    public override T Read<T>(Func<Database, T> query) => Database.Guarded(writer.Path, () =>
        {
            using var reader = new SqliteDatabase(writer.Path, CommandPatience);
            return reader.Snapshot(() => query(reader));
        });

    public override void Write(Action<Database> work) =>
        Database.Guarded(writer.Path, () => writer.Write(() => work(writer)));

    public override void Dispose()
    {
        writer.Dispose();
        claim?.Dispose();
    }

    protected override long WritesByOthers() =>
        Database.Guarded(writer.Path, () => writer.Query("PRAGMA data_version", row => row.GetInt64(0))[0]);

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
