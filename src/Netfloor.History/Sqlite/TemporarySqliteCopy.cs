using Netfloor.History.Storage;

namespace Netfloor.History.Sqlite;

/// <summary>A temporary copy of a SQLite history, upgraded to the current format.</summary>
/// <remarks>It allows a file of any older format to be read without changing the file.</remarks>
internal sealed class TemporarySqliteCopy : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("netfloor");

    public TemporarySqliteCopy(string path)
    {
        var copyPath = Path.Combine(_folder.FullName, Path.GetFileName(path));
        try
        {
            Database.TranslateErrors(path, () => CopyDatabase(path, copyPath));
            History = SqliteHistory.Open(copyPath, asService: false);
        }
        catch (HistoryException exception)
        {
            _folder.Delete(recursive: true);

            // The message must name the operator's file, and not the copy.
            throw new HistoryException(exception.Message.Replace(copyPath, path, StringComparison.Ordinal), exception);
        }
    }

    public SqliteHistory History { get; }

    public void Dispose()
    {
        History.Dispose();
        _folder.Delete(recursive: true);
    }

    private static void CopyDatabase(string path, string copyPath)
    {
        if (File.Exists(path + "-wal"))
        {
            using var database = new SqliteDatabase(path, SqliteHistory.CommandBusyTimeout, isReadOnly: true);
            database.ExecuteStatement("VACUUM INTO $1", copyPath);
            return;
        }

        // Without a write-ahead log, no process has the file open, so its bytes are consistent. Opening it with SQLite
        // would leave a log beside it, even if the connection were read-only.
        using var source = File.OpenRead(path);
        using var copy = File.Create(copyPath);
        source.CopyTo(copy);
    }
}
