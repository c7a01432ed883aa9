using Netfloor.History.Storage;

namespace Netfloor.History.Sqlite;

/// <summary>A temporary copy of a history in today's format, for reading one that must not be changed.</summary>
internal sealed class TemporarySqliteCopy : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("netfloor");

    public TemporarySqliteCopy(string path)
    {
        var copy = Path.Combine(_folder.FullName, Path.GetFileName(path));
        try
        {
            Database.TranslateErrors(path, () => Copy(path, copy));
            History = SqliteHistory.Open(copy, asService: false);
        }
        catch (HistoryException failure)
        {
            _folder.Delete(recursive: true);
            throw new HistoryException(failure.Message.Replace(copy, path, StringComparison.Ordinal), failure);
        }
    }

    public SqliteHistory History { get; }

    public void Dispose()
    {
        History.Dispose();
        _folder.Delete(recursive: true);
    }

    // With no log beside it nobody has the file open, and even a reader would leave one there.
    private static void Copy(string path, string copy)
    {
        if (File.Exists(path + "-wal"))
        {
            using var source = new SqliteDatabase(path, SqliteHistory.CommandBusyTimeout, isReadOnly: true);
            source.ExecuteStatement("VACUUM INTO $1", copy);
            return;
        }

        using var from = File.OpenRead(path);
        using var to = File.Create(copy);
        from.CopyTo(to);
    }
}
