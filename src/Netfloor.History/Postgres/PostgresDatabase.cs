using System.Data;
using System.Data.Common;
using Netfloor.History.Storage;
using Npgsql;

namespace Netfloor.History.Postgres;

/// <summary>One PostgreSQL connection. Within a transaction, it batches statements to save round trips.</summary>
internal sealed class PostgresDatabase(NpgsqlConnection connection) : Database
{
    private const int MaxBatchSize = 500;

    private readonly List<NpgsqlBatchCommand> _pendingCommands = [];
    private bool _isInTransaction;

    public bool IsBroken => connection.FullState != ConnectionState.Open;

    public override void ExecuteScript(string sql)
    {
        SendPendingCommands();
        using var command = new NpgsqlCommand(sql, GetOpenConnection());
        command.ExecuteNonQuery();
    }

    public override void ExecuteStatement(string sql, params ReadOnlySpan<object?> values)
    {
        var command = new NpgsqlBatchCommand(sql);
        AddParameters(command.Parameters, values);
        _pendingCommands.Add(command);
        if (!_isInTransaction || _pendingCommands.Count == MaxBatchSize)
        {
            SendPendingCommands();
        }
    }

    public override void ForEachRow(string sql, Action<DbDataReader> onRow, params ReadOnlySpan<object?> values)
    {
        SendPendingCommands();
        using var command = new NpgsqlCommand(sql, GetOpenConnection());
        AddParameters(command.Parameters, values);
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            onRow(reader);
        }
    }

    public override void InWriteTransaction(Action work) =>
        InTransaction(() =>
        {
            ExecuteStatement("SELECT pg_advisory_xact_lock($1)", (long)PostgresLock.Write);
            work();
        });

    public override T InSnapshot<T>(Func<T> work)
    {
        T result = default!;
        InTransaction(() => result = work(), "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
        return result;
    }

    /// <summary>Runs work in a transaction, without taking the history's write lock.</summary>
    public void InTransaction(Action work, string beginStatement = "BEGIN")
    {
        _isInTransaction = true;
        try
        {
            ExecuteStatement(beginStatement);
            work();
            ExecuteStatement("COMMIT");
            SendPendingCommands();
        }
        catch when (!IsBroken)
        {
            _pendingCommands.Clear();
            ExecuteScript("ROLLBACK");
            throw;
        }
        finally
        {
            _isInTransaction = false;
        }
    }

    public override void Dispose() => connection.Dispose();

    private static void AddParameters(NpgsqlParameterCollection parameters, ReadOnlySpan<object?> values)
    {
        foreach (var value in values)
        {
            parameters.Add(new NpgsqlParameter { Value = ToDatabaseValue(value) });
        }
    }

    private NpgsqlConnection GetOpenConnection()
    {
        if (IsBroken)
        {
            throw new IOException("the connection was lost");
        }

        return connection;
    }

    private void SendPendingCommands()
    {
        if (_pendingCommands.Count == 0)
        {
            return;
        }

        using var batch = new NpgsqlBatch(GetOpenConnection());
        _pendingCommands.ForEach(batch.BatchCommands.Add);
        _pendingCommands.Clear();
        batch.ExecuteNonQuery();
    }
}
