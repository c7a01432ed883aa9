using Netfloor.History.Storage;
using Npgsql;

namespace Netfloor.History.Postgres;

/// <summary>Connections to one database for one purpose, which PostgreSQL shows as their application's name.</summary>
internal sealed class PostgresPool : IDisposable
{
    private const int ConnectSeconds = 5;
    private const int MostConnections = 4;
    private readonly NpgsqlDataSource _source;

    /// <param name="address">The database.</param>
    /// <param name="purpose">One word.</param>
    /// <param name="patience">For one statement. Zero has no limit.</param>
    /// <param name="adjust">Sets anything else.</param>
    public PostgresPool(
        PostgresAddress address,
        string purpose,
        TimeSpan patience,
        Action<NpgsqlConnectionStringBuilder>? adjust = null
    )
    {
        DisplayName = address.ToString();
        var settings = address.CreateBuilder();
        settings.SearchPath = PostgresSchema.Name;
        settings.ApplicationName = $"netfloor {purpose}";
        settings.CommandTimeout = (int)patience.TotalSeconds;
        (settings.MaxAutoPrepare, settings.MinPoolSize) = (64, 0);

        // A server takes 100 connections unless it is told otherwise, and an instance has three pools.
        settings.MaxPoolSize = settings.ShouldSerialize("Maximum Pool Size") ? settings.MaxPoolSize : MostConnections;

        // No session's state is changed, and a server that has vanished must be noticed while a long statement runs.
        (settings.NoResetOnClose, settings.TcpKeepAlive, settings.TcpKeepAliveTime) = (true, true, 10);
        settings.Timeout = settings.ShouldSerialize("Timeout") ? settings.Timeout : ConnectSeconds;

        // The default loads Kerberos's library, and complains where that is missing.
        settings.GssEncryptionMode = settings.ShouldSerialize("GSS Encryption Mode")
            ? settings.GssEncryptionMode
            : GssEncryptionMode.Disable;

        // The planner would compile the history's queries, which takes longer than running them.
        settings.Options = $"-c jit=off {settings.Options}";
        adjust?.Invoke(settings);
        try
        {
            _source = NpgsqlDataSource.Create(settings);
        }
        catch (Exception bad) when (bad is ArgumentException or NotSupportedException)
        {
            throw new HistoryException($"cannot use {DisplayName}: {bad.Message}", bad);
        }
    }

    /// <summary>For messages.</summary>
    public string DisplayName { get; }

    public System.Data.Common.DbDataSource DataSource => _source;

    /// <summary>Whether a failure may pass by itself, as when the server is starting.</summary>
    public static bool IsTransient(HistoryException failure) =>
        failure.InnerException is NpgsqlException { IsTransient: true } or IOException;

    public PostgresDatabase Open() =>
        Database.TranslateErrors(DisplayName, () => new PostgresDatabase(_source.OpenConnection()));

    /// <summary>The work must be safe to repeat: it is tried again if its connection had died, as all do when the server restarts.</summary>
    public T ExecuteWithRetry<T>(Func<PostgresDatabase, T> work) => Database.TranslateErrors(DisplayName, () =>
        {
            using (var database = Open())
            {
                try
                {
                    return work(database);
                }
                catch (NpgsqlException lost) when (database.IsBroken && lost.InnerException is not TimeoutException)
                {
                    _source.Clear();
                }
            }

            using var fresh = Open();
            return work(fresh);
        });

    public void ExecuteWithRetry(Action<PostgresDatabase> work) =>
        ExecuteWithRetry(database =>
        {
            work(database);
            return true;
        });

    public void Dispose() => _source.Dispose();
}
