using System.Data.Common;
using System.Net.Sockets;
using System.Text.Json;

namespace Netfloor.History.Storage;

/// <summary>One connection to SQLite or PostgreSQL, for running SQL that both accept.</summary>
/// <remarks>Parameters are written $1, $2 and so on.</remarks>
internal abstract class Database : IDisposable
{
    /// <summary>Runs one or more statements that have no parameters.</summary>
    public abstract void ExecuteScript(string sql);

    /// <summary>Runs one statement. In a transaction it may be batched, so a later call may throw its error.</summary>
    public abstract void ExecuteStatement(string sql, params ReadOnlySpan<object?> values);

    /// <summary>Streams the rows of a query to a callback, which must not use this connection.</summary>
    public abstract void ForEachRow(string sql, Action<DbDataReader> onRow, params ReadOnlySpan<object?> values);

    /// <summary>Runs work in a transaction that first waits for any other writer of the history.</summary>
    public abstract void InWriteTransaction(Action work);

    /// <summary>Runs queries that all see one consistent state of the database.</summary>
    public abstract T InSnapshot<T>(Func<T> work);

    public abstract void Dispose();

    public List<T> Query<T>(string sql, Func<DbDataReader, T> readRow, params ReadOnlySpan<object?> values)
    {
        var rows = new List<T>();
        ForEachRow(sql, row => rows.Add(readRow(row)), values);
        return rows;
    }

    /// <summary>Runs a query that always returns exactly one row.</summary>
    public T QuerySingle<T>(string sql, Func<DbDataReader, T> readRow, params ReadOnlySpan<object?> values) =>
        Query(sql, readRow, values)[0];

    /// <summary>Runs a query, and returns whether it produced any row.</summary>
    public bool HasRows(string sql, params ReadOnlySpan<object?> values) => Query(sql, _ => true, values).Count > 0;

    /// <summary>Runs work, and turns a storage error into a <see cref="HistoryException"/>.</summary>
    /// <param name="displayName">The file or the server, as the error message should name it.</param>
    /// <param name="work">The work to run.</param>
    public static T TranslateErrors<T>(string displayName, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception exception) when (IsStorageError(exception))
        {
            // Npgsql's outer message does not say whether a connection was refused or timed out.
            var cause = exception is DbException ? exception.GetBaseException() : exception;
            var firstLine = cause.Message.Split('\n')[0];
            throw new HistoryException($"cannot use {displayName}: {firstLine}", exception);
        }
    }

    public static void TranslateErrors(string displayName, Action work) => TranslateErrors(displayName, () =>
        {
            work();
            return true;
        });

    /// <summary>Converts a parameter for storage. Times become Unix milliseconds, and booleans 0 or 1.</summary>
    protected static object ToDatabaseValue(object? value) =>
        value switch
        {
            null => DBNull.Value,
            DateTimeOffset time => time.ToUnixTimeMilliseconds(),
            bool flag => flag ? 1 : 0,
            _ => value,
        };

    private static bool IsStorageError(Exception exception) =>
        exception
            is DbException
                or JsonException
                or IOException
                or UnauthorizedAccessException
                or TimeoutException
                or SocketException;
}
