using System.Data.Common;
using Microsoft.Data.Sqlite;
using Netfloor.History.Storage;
using SQLitePCL;

namespace Netfloor.History.Sqlite;

/// <summary>One SQLite connection with its prepared statements.</summary>
internal sealed class SqliteDatabase : Database
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _prepared = [];

    /// <param name="path">The file, which is made if it is missing.</param>
    /// <param name="patience">How long to wait for another process's write.</param>
    /// <param name="isReadOnly">Whether it must leave the file as it is.</param>
    public SqliteDatabase(string path, TimeSpan patience, bool isReadOnly = false)
    {
        Path = path;
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = path,
                Mode = isReadOnly ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWriteCreate,
                Pooling = false,
                ForeignKeys = true,
            }.ToString()
        );
        try
        {
            _connection.Open();
            ExecuteScript(
                $"PRAGMA busy_timeout = {(int)patience.TotalMilliseconds}; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8000000"
            );
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
    }

    public string Path { get; }

    // Straight to SQLite: the provider would go on retrying a busy database for whole seconds.
    public override void ExecuteScript(string sql) =>
        SqliteException.ThrowExceptionForRC(raw.sqlite3_exec(_connection.Handle, sql), _connection.Handle);

    public override void ExecuteStatement(string sql, params ReadOnlySpan<object?> values) =>
        Prepare(sql, values).ExecuteNonQuery();

    public override void ForEachRow(string sql, Action<DbDataReader> take, params ReadOnlySpan<object?> values)
    {
        using var reader = Prepare(sql, values).ExecuteReader();
        while (reader.Read())
        {
            take(reader);
        }
    }

    public override void InWriteTransaction(Action work) => Transact("BEGIN IMMEDIATE", () =>
        {
            work();
            return true;
        });

    public override T InSnapshot<T>(Func<T> work) => Transact("BEGIN", work);

    public override void Dispose()
    {
        foreach (var command in _prepared.Values)
        {
            command.Dispose();
        }

        _connection.Dispose();
    }

    private T Transact<T>(string begin, Func<T> work)
    {
        ExecuteScript(begin);
        try
        {
            var result = work();
            ExecuteScript("COMMIT");
            return result;
        }
        finally
        {
            // After some errors, such as a full disk, SQLite has rolled back by itself.
            if (raw.sqlite3_get_autocommit(_connection.Handle) == 0)
            {
                ExecuteScript("ROLLBACK");
            }
        }
    }

    private SqliteCommand Prepare(string sql, ReadOnlySpan<object?> values)
    {
        if (!_prepared.TryGetValue(sql, out var command))
        {
            _prepared[sql] = command = new SqliteCommand(sql, _connection);
            for (var i = 1; i <= values.Length; i++)
            {
                command.Parameters.Add(new SqliteParameter($"${i}", null));
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = Stored(values[i]);
        }

        return command;
    }
}
