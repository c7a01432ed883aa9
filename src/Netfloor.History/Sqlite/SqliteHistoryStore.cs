using Netfloor.History.Evaluation;
using Netfloor.History.Sqlite;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>The public <see cref="IHistoryStore"/> that keeps the history in one SQLite file.</summary>
/// <remarks>The file has a write-ahead log, so other processes can read and import while a service runs.</remarks>
public sealed class SqliteHistoryStore : IHistoryStore
{
    public const string FileName = "netfloor.db";

    private readonly SqliteHistory _history;

    private SqliteHistoryStore(SqliteHistory history) => _history = history;

    /// <summary>Opens the history in a folder, and creates or upgrades it as needed.</summary>
    /// <param name="folder">The data folder.</param>
    /// <param name="asService">
    /// Whether to lock the folder, since two services would corrupt each other's records.
    /// </param>
    public static SqliteHistoryStore Open(string folder, bool asService) =>
        new(SqliteHistory.Open(Path.Combine(folder, FileName), asService));

    public StoredState StartRun() => _history.StartRun();

    public void Apply(IReadOnlyCollection<Change> changes) => _history.Apply(changes);

    public IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window) => _history.Read(window);

    public ComponentHistory Read(ComponentId component) => _history.Read(component);

    public (long Total, IReadOnlyList<(ComponentId Component, Outage Outage)> Page) ReadOutages(
        ComponentId? component,
        Period window,
        int offset,
        int limit
    ) => _history.ReadOutages(component, window, offset, limit);

    public StoredTopology ReadTopology() => _history.ReadTopology();

    public IReadOnlyCollection<ComponentId> ReadComponents() => _history.ReadComponents();

    public ImportOutcome Import(IReadOnlyDictionary<ComponentId, ComponentHistory> additions, bool isTrial) =>
        _history.Import(additions, isTrial);

    public IReadOnlyDictionary<ComponentId, long>? RecountIfImported() => _history.RecountIfImported();

    public void Backup(string path) => _history.Backup(path);

    public (byte[] Id, int Boots) StartEngine() => _history.StartEngine();

    public void Dispose() => _history.Dispose();

    (LinkStateEvaluator Evaluator, DateTimeOffset Until) IHistoryStore.ReplayObservations() =>
        _history.ReplayObservations();
}
