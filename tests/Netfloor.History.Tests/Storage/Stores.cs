using Netfloor.History.Postgres;

namespace Netfloor.History.Tests.Storage;

/// <summary>Opens one history any number of times, as several processes would.</summary>
public interface IStores
{
    /// <summary>Gives the way into a new, empty history.</summary>
    Task<Func<IHistoryStore>> NewAsync();
}

public sealed class SqliteStores : IStores, IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public Task<Func<IHistoryStore>> NewAsync()
    {
        var folder = _scratch.PathOf($"{Guid.NewGuid():N}");
        return Task.FromResult<Func<IHistoryStore>>(() => SqliteHistoryStore.Open(folder, asService: false));
    }

    public void Dispose() => _scratch.Dispose();
}

public sealed class PostgresStores : IStores, IDisposable
{
    private readonly PostgresServer _server = new();

    public async Task<Func<IHistoryStore>> NewAsync()
    {
        var address = PostgresServer.ParseAddress(await _server.NewDatabaseAsync());
        return () => PostgresHistory.Open(address);
    }

    public void Dispose() => _server.Dispose();
}
