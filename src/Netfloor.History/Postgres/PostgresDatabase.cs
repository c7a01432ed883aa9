using System.Data;
using System.Data.Common;
using Netfloor.History.Storage;
using Npgsql;

namespace Netfloor.History.Postgres;

/// <summary>The advisory locks that netfloor takes. Each starts with "NFLR".</summary>
internal enum PostgresLock : long
{
    Schema = 0x4E464C52_01,
    Write = 0x4E464C52_02,
    Leader = 0x4E464C52_03,
}

/// <summary>One PostgreSQL connection. Within a transaction, it sends its writes in batches.</summary>
internal sealed class PostgresDatabase(NpgsqlConnection connection) : Database
{
    private const int BatchSize = 500;
    private readonly List<NpgsqlBatchCommand> _unsent = [];
    private bool _isInTransaction;

    public bool IsBroken => connection.FullState != ConnectionState.Open;

    public override void ExecuteScript(string sql)
    {
        Send();
        using var command = new NpgsqlCommand(sql, Open());
        command.ExecuteNonQuery();
    }

    public override void ExecuteStatement(string sql, params ReadOnlySpan<object?> values)
    {
        _unsent.Add(new NpgsqlBatchCommand(sql));
        Bind(_unsent[^1].Parameters, values);
        if (!_isInTransaction || _unsent.Count == BatchSize)
        {
            Send();
        }
    }

    public override void ForEachRow(string sql, Action<DbDataReader> take, params ReadOnlySpan<object?> values)
    {
        Send();
        using var command = new NpgsqlCommand(sql, Open());
        Bind(command.Parameters, values);
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            take(reader);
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

    public void InTransaction(Action work, string begin = "BEGIN")
    {
        _isInTransaction = true;
        try
        {
            ExecuteStatement(begin);
            work();
            ExecuteStatement("COMMIT");
            Send();
        }
        catch when (!IsBroken)
        {
            _unsent.Clear();
            ExecuteScript("ROLLBACK");
            throw;
        }
        finally
        {
            _isInTransaction = false;
        }
    }

    public override void Dispose() => connection.Dispose();

    private static void Bind(NpgsqlParameterCollection parameters, ReadOnlySpan<object?> values)
    {
        foreach (var value in values)
        {
            parameters.Add(new NpgsqlParameter { Value = Stored(value) });
        }
    }

    private NpgsqlConnection Open() => IsBroken ? throw new IOException("the connection was lost") : connection;

    private void Send()
    {
        if (_unsent.Count == 0)
        {
            return;
        }

        using var batch = new NpgsqlBatch(Open());
        _unsent.ForEach(batch.BatchCommands.Add);
        _unsent.Clear();
        batch.ExecuteNonQuery();
    }
}
