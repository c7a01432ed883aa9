using System.Data.Common;
using Netfloor.History.Storage;
using Npgsql;

namespace Netfloor.History.Postgres;

/// <summary>A pool of connections to one PostgreSQL database, for one purpose.</summary>
internal sealed class PostgresPool : IDisposable
{
    private const int DefaultConnectTimeoutSeconds = 5;
    private const int KeepAliveSeconds = 10;
    private const int MaxPreparedStatements = 64;

    // A server accepts 100 connections by default, and each instance has several pools.
    private const int DefaultMaxConnections = 4;

    private readonly NpgsqlDataSource _dataSource;

    /// <param name="address">The database.</param>
    /// <param name="purpose">One word, which the server shows in the connections' application name.</param>
    /// <param name="commandTimeout">The time limit for one statement, or zero for no limit.</param>
    /// <param name="configure">Changes any further connection settings.</param>
    public PostgresPool(
        PostgresAddress address,
        string purpose,
        TimeSpan commandTimeout,
        Action<NpgsqlConnectionStringBuilder>? configure = null
    )
    {
        DisplayName = address.ToString();
        var settings = address.CreateBuilder();
        settings.ApplicationName = $"netfloor {purpose}";
        settings.CommandTimeout = (int)commandTimeout.TotalSeconds;
        ApplyFixedSettings(settings);
        ApplyDefaultSettings(settings);
        configure?.Invoke(settings);
        try
        {
            _dataSource = NpgsqlDataSource.Create(settings);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new HistoryException($"cannot use {DisplayName}: {exception.Message}", exception);
        }
    }

    /// <summary>The server and the database as messages name them, without the password.</summary>
    public string DisplayName { get; }

    public DbDataSource DataSource => _dataSource;

    /// <summary>Returns whether a failure may pass by itself, as when the server is starting.</summary>
    public static bool IsTransient(HistoryException failure) =>
        failure.InnerException is NpgsqlException { IsTransient: true } or IOException;

    public PostgresDatabase Open() =>
        Database.TranslateErrors(DisplayName, () => new PostgresDatabase(_dataSource.OpenConnection()));

    /// <summary>
    /// Runs work on a pooled connection. If that connection turns out to be dead, as all are after a restart of the
    /// server, the work runs once more on a new one. It must therefore be safe to repeat.
    /// </summary>
    public T ExecuteWithRetry<T>(Func<PostgresDatabase, T> work) => Database.TranslateErrors(DisplayName, () =>
        {
            using (var database = Open())
            {
                try
                {
                    return work(database);
                }
                catch (NpgsqlException exception)
                    when (database.IsBroken && exception.InnerException is not TimeoutException)
                {
                    _dataSource.Clear();
                }
            }

            using var reconnected = Open();
            return work(reconnected);
        });

    public void ExecuteWithRetry(Action<PostgresDatabase> work) =>
        ExecuteWithRetry(database =>
        {
            work(database);
            return true;
        });

    public void Dispose() => _dataSource.Dispose();

    private static void ApplyFixedSettings(NpgsqlConnectionStringBuilder settings)
    {
        settings.SearchPath = PostgresSchema.Name;
        settings.MaxAutoPrepare = MaxPreparedStatements;
        settings.MinPoolSize = 0;

        // Nothing changes the state of a pooled session, so it needs no reset.
        settings.NoResetOnClose = true;

        // A server that has vanished must be noticed even while a long statement runs.
        settings.TcpKeepAlive = true;
        settings.TcpKeepAliveTime = KeepAliveSeconds;

        // Compiling the history's queries takes the server longer than running them.
        settings.Options = $"-c jit=off {settings.Options}";
    }

    /// <summary>Applies the settings that the operator's connection string may override.</summary>
    private static void ApplyDefaultSettings(NpgsqlConnectionStringBuilder settings)
    {
        if (!IsSet("Maximum Pool Size"))
        {
            settings.MaxPoolSize = DefaultMaxConnections;
        }

        if (!IsSet("Timeout"))
        {
            settings.Timeout = DefaultConnectTimeoutSeconds;
        }

        // Npgsql's default loads the Kerberos library, and complains where that is missing.
        if (!IsSet("GSS Encryption Mode"))
        {
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        bool IsSet(string keyword) => settings.ShouldSerialize(keyword);
    }
}
