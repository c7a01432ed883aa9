using System.Data.Common;
using Microsoft.Data.Sqlite;
using Netfloor.History.Storage;
using SQLitePCL;

namespace Netfloor.History.Sqlite;

/// <summary>One SQLite connection, with a cache of its prepared statements.</summary>
internal sealed class SqliteDatabase : Database
{
    // SQLite truncates the write-ahead log to this size after a large transaction has grown it.
    private const int JournalSizeLimitBytes = 8_000_000;

    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commandsBySql = [];

    /// <param name="path">The database file. Unless the connection is read-only, a missing file is created.</param>
    /// <param name="busyTimeout">How long to wait while another process is writing.</param>
    /// <param name="isReadOnly">Whether the connection must leave the file unchanged.</param>
    public SqliteDatabase(string path, TimeSpan busyTimeout, bool isReadOnly = false)
    {
        Path = path;
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = isReadOnly ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWriteCreate,
            Pooling = false,
            ForeignKeys = true,
        };
        _connection = new SqliteConnection(settings.ToString());
        try
        {
            _connection.Open();
            SetBusyTimeout(busyTimeout);
            ExecuteScript($"PRAGMA synchronous = FULL; PRAGMA journal_size_limit = {JournalSizeLimitBytes}");
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public void SetBusyTimeout(TimeSpan timeout) =>
        ExecuteScript($"PRAGMA busy_timeout = {(int)timeout.TotalMilliseconds}");

    // This calls SQLite directly, because the ADO.NET provider would go on retrying a busy database for whole seconds.
    public override void ExecuteScript(string sql)
    {
        var resultCode = raw.sqlite3_exec(_connection.Handle, sql);
        SqliteException.ThrowExceptionForRC(resultCode, _connection.Handle);
    }

    public override void ExecuteStatement(string sql, params ReadOnlySpan<object?> values) =>
        PrepareCommand(sql, values).ExecuteNonQuery();

    public override void ForEachRow(string sql, Action<DbDataReader> onRow, params ReadOnlySpan<object?> values)
    {
        using var reader = PrepareCommand(sql, values).ExecuteReader();
        while (reader.Read())
        {
            onRow(reader);
        }
    }

    public override void InWriteTransaction(Action work) => RunTransaction("BEGIN IMMEDIATE", () =>
        {
            work();
            return true;
        });

    public override T InSnapshot<T>(Func<T> work) => RunTransaction("BEGIN", work);

    public override void Dispose()
    {
        foreach (var command in _commandsBySql.Values)
        {
            command.Dispose();
        }

        _connection.Dispose();
    }

    private T RunTransaction<T>(string beginStatement, Func<T> work)
    {
        ExecuteScript(beginStatement);
        try
        {
            var result = work();
            ExecuteScript("COMMIT");
            return result;
        }
        finally
        {
            // After some errors, such as a full disk, SQLite has already rolled back.
            var isStillInTransaction = raw.sqlite3_get_autocommit(_connection.Handle) == 0;
            if (isStillInTransaction)
            {
                ExecuteScript("ROLLBACK");
            }
        }
    }

    private SqliteCommand PrepareCommand(string sql, ReadOnlySpan<object?> values)
    {
        if (!_commandsBySql.TryGetValue(sql, out var command))
        {
            command = new SqliteCommand(sql, _connection);
            _commandsBySql[sql] = command;
            for (var i = 1; i <= values.Length; i++)
            {
                command.Parameters.Add(new SqliteParameter($"${i}", value: null));
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = ToDatabaseValue(values[i]);
        }

        return command;
    }
}
