using Netfloor.History.Postgres;

namespace Netfloor.History.Tests.Storage;

/// <summary>Creates empty histories in one kind of database, for <see cref="StoreContractTests"/>.</summary>
public interface IStoreFixture
{
    /// <summary>Creates an empty history.</summary>
    /// <returns>A function that opens the history anew on each call, as a separate process would.</returns>
    Task<Func<IHistoryStore>> CreateHistoryAsync();
}

/// <summary>Creates each history in a temporary folder of its own.</summary>
public sealed class SqliteStoreFixture : IStoreFixture, IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public Task<Func<IHistoryStore>> CreateHistoryAsync()
    {
        var folder = _scratch.PathOf($"{Guid.NewGuid():N}");
        return Task.FromResult<Func<IHistoryStore>>(() => SqliteHistoryStore.Open(folder, asService: false));
    }

    public void Dispose() => _scratch.Dispose();
}

/// <summary>Creates each history in a new database on a temporary PostgreSQL server.</summary>
public sealed class PostgresStoreFixture : IStoreFixture, IDisposable
{
    private readonly PostgresServer _server = new();

    public async Task<Func<IHistoryStore>> CreateHistoryAsync()
    {
        var address = PostgresServer.ParseAddress(await _server.NewDatabaseAsync());
        return () => PostgresHistory.Open(address);
    }

    public void Dispose() => _server.Dispose();
}
