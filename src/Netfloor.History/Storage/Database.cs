using System.Data.Common;
using System.Net.Sockets;
using System.Text.Json;

namespace Netfloor.History.Storage;

/// <summary>One connection, for SQL that SQLite and PostgreSQL both take. Parameters are written $1, $2 and so on.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>Runs statements that have no parameters.</summary>
    public abstract void ExecuteScript(string sql);

    /// <summary>Within a transaction, a failure may show only at a later call.</summary>
    public abstract void ExecuteStatement(string sql, params ReadOnlySpan<object?> values);

    /// <summary>Hands over the rows as they come. The connection serves nothing else meanwhile.</summary>
    public abstract void ForEachRow(string sql, Action<DbDataReader> take, params ReadOnlySpan<object?> values);

    /// <summary>A transaction that waits for other writers of the history.</summary>
    public abstract void InWriteTransaction(Action work);

    /// <summary>Several queries that see one state of the database.</summary>
    public abstract T InSnapshot<T>(Func<T> work);

    public abstract void Dispose();

    public List<T> Query<T>(string sql, Func<DbDataReader, T> read, params ReadOnlySpan<object?> values)
    {
        var rows = new List<T>();
        ForEachRow(sql, row => rows.Add(read(row)), values);
        return rows;
    }

    /// <summary>Turns a failure of the storage into a <see cref="HistoryException"/>.</summary>
    public static T TranslateErrors<T>(string place, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception failure)
            when (failure
                    is DbException
                        or JsonException
                        or IOException
                        or UnauthorizedAccessException
                        or TimeoutException
                        or SocketException
            )
        {
            // Npgsql's own words for a refused connection or a timeout do not say which it was.
            var cause = failure is DbException ? failure.GetBaseException() : failure;
            throw new HistoryException($"cannot use {place}: {cause.Message.Split('\n')[0]}", failure);
        }
    }

    public static void TranslateErrors(string place, Action work) => TranslateErrors(place, () =>
        {
            work();
            return true;
        });

    /// <summary>Times are kept as Unix milliseconds, and flags as 0 and 1.</summary>
    protected static object Stored(object? value) =>
        value switch
        {
            null => DBNull.Value,
            DateTimeOffset time => time.ToUnixTimeMilliseconds(),
            bool flag => flag ? 1 : 0,
            _ => value,
        };
}
