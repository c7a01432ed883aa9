using Microsoft.Data.Sqlite;
using Netfloor.History.Judging;
using Netfloor.History.Storage;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>The history in one SQLite file. With its write-ahead log, other processes can read and import while a service runs.</summary>
public sealed class SqliteHistoryStore : IHistoryStore
{
    public const string FileName = "netfloor.db";
    private static readonly TimeSpan CommandPatience = TimeSpan.FromMinutes(1);

    // The service keeps what it could not write and tries again, so it need not stand in line behind an import.
    private static readonly TimeSpan ServicePatience = TimeSpan.FromMilliseconds(50);

    private readonly Database _writer;
    private readonly FileStream? _claim;
    private long _dataVersion;

    // Each read takes in only the observations that have come since the last.
    private readonly Lock _judging = new();
    private Judgement _judgement = new();
    private long _judgedUpTo;
    private (DateTimeOffset Until, JudgedPast Past)? _judged;

    private SqliteHistoryStore(Database writer, FileStream? claim) => (_writer, _claim) = (writer, claim);

    /// <summary>Opens the history in a folder, making or upgrading it as needed.</summary>
    /// <param name="folder">The data folder.</param>
    /// <param name="asService">Claims the folder, since two services would spoil each other's records.</param>
    public static SqliteHistoryStore Open(string folder, bool asService)
    {
        var path = Path.Combine(folder, FileName);
        var (claim, database) = ((FileStream?)null, (Database?)null);
        try
        {
            return Guarded(path, () =>
            {
                Directory.CreateDirectory(folder);
                claim = asService ? Claim(folder) : null;
                database = new Database(path, CommandPatience);
                Schema.Migrate(database, Schema.Steps);
                return new SqliteHistoryStore(database, claim);
            });
        }
        catch
        {
            database?.Dispose();
            claim?.Dispose();
            throw;
        }
    }

    public StoredState StartRun()
    {
        Write(() =>
            _writer.Execute(
                $"UPDATE observation SET end = {HistoryQueries.ObservedEnd}, open = 0 WHERE open; PRAGMA busy_timeout = {ServicePatience.Milliseconds}"
            )
        );
        _dataVersion = Guarded(_writer.Path, DataVersion);
        return Read(database => database.State()) with { OutageCounts = CountOutages() };
    }

    public void Apply(IReadOnlyCollection<Change> changes) =>
        Write(() =>
        {
            var writes = new HistoryWrites(_writer);
            foreach (var change in changes)
            {
                writes.Apply(change);
            }
        });

    public IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window)
    {
        var past = Task.Run(Judged);
        var stored = Read(database => database.Histories(window));
        return past.GetAwaiter().GetResult().With(stored, window);
    }

    public ComponentHistory Read(ComponentId component)
    {
        var past = Judged();
        return Read(database => JudgedPast.Join([.. past.NamesOf(component).Select(name => database.HistoryOf(name)), past.Of(component)]));
    }

    public (long Total, IReadOnlyList<(ComponentId Component, Outage Outage)> Page) ReadOutages(ComponentId? component, Period window, int offset, int limit)
    {
        var past = Judged();
        var current = component is { } id ? past.Lineage.Current(id) : component;
        var names = current is null ? [null] : past.NamesOf(current.Value).Cast<ComponentId?>();
        var (total, latest) = past.With(
            Read(database => names.Select(name => database.Outages(name, window, (long)offset + limit)).ToArray()),
            current,
            window
        );
        return (total, [.. latest.Skip(offset).Take(limit)]);
    }

    public StoredTopology ReadTopology()
    {
        var past = Judged();
        return Read(database => database.Topology()) with { Lineage = past.Lineage, Hosts = past.Hosts, Places = past.Places };
    }

    public IReadOnlyCollection<ComponentId> ReadComponents() => [.. Read(database => database.Components().Values).Union(Judged().Polled.Keys)];

    (Judgement Judgement, DateTimeOffset Until) IHistoryStore.Rejudge() =>
        Read(database =>
        {
            var judgement = new Judgement();
            database.Replay(after: 0, judgement.Take);
            return (judgement, database.Heartbeat());
        });

    public ImportOutcome Import(IReadOnlyDictionary<ComponentId, ComponentHistory> additions, bool isTrial)
    {
        var (outcome, past) = (default(ImportOutcome), Judged());
        Write(() =>
        {
            var writes = new HistoryWrites(_writer);
            foreach (var (component, added) in additions)
            {
                ComponentHistory Polled() =>
                    JudgedPast.Join([
                        _writer.HistoryOf(component, Source.Polled),
                        _writer.HistoryOf(component, HistoryQueries.PolledInFormat1),
                        past.Of(component),
                    ]);
                var merge = new ImportMerge(_writer.HistoryOf(component, Source.Imported), added, Polled);
                outcome = new ImportOutcome(outcome.NewOutages + merge.NewOutages, outcome.ChangedComponents + (merge.ChangesAnything ? 1 : 0));
                if (merge.ChangesAnything && !isTrial)
                {
                    writes.ReplaceImported(component, merge.Merged);
                }
            }
        });
        return outcome;
    }

    public IReadOnlyDictionary<ComponentId, long>? RecountIfImported()
    {
        var version = Guarded(_writer.Path, DataVersion);
        var counts = version == _dataVersion ? null : CountOutages();
        _dataVersion = version;
        return counts;
    }

    // Under another name until it is whole, so that a backup that was cut short is never taken for one.
    public void Backup(string path) => Guarded(path, () =>
        {
            var partial = $"{path}.{Guid.NewGuid():N}.partial";
            try
            {
                _writer.Run("VACUUM INTO $1", partial);
                using (var copy = new Database(partial, CommandPatience))
                {
                    copy.Execute("PRAGMA journal_mode = WAL");
                }

                using (var file = File.Open(partial, FileMode.Open))
                {
                    file.Flush(flushToDisk: true);
                }

                File.Move(partial, path);
                return true;
            }
            finally
            {
                File.Delete(partial);
            }
        });

    // The id has the form of RFC 3411: no enterprise number, and then octets of our choice.
    public (byte[] Id, int Boots) StartEngine()
    {
        Write(() =>
            _writer.Execute(
                """
                INSERT OR IGNORE INTO setting VALUES ('engine_id', '8000000005' || hex(randomblob(8))), ('engine_boots', 0);
                UPDATE setting SET value = value + 1 WHERE name = 'engine_boots'
                """
            )
        );
        return Read(database =>
            database.Query("SELECT id.value, boots.value FROM setting id, setting boots WHERE id.name = 'engine_id' AND boots.name = 'engine_boots'", row =>
                (Convert.FromHexString(row.GetString(0)), row.GetInt32(1))
            )[0]
        );
    }

    public void Dispose()
    {
        _writer.Dispose();
        _claim?.Dispose();
    }

    // The operating system lets go of the lock however the process ends.
    private static FileStream Claim(string folder)
    {
        var path = Path.Combine(folder, "service.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException held) when (File.Exists(path) && held.Message.Contains("another process", StringComparison.Ordinal))
        {
            throw new HistoryException($"another netfloor is already running on {folder}. Stop it, or choose another data_dir.", held);
        }
    }

    private static T Guarded<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception failure) when (failure is SqliteException or System.Text.Json.JsonException or IOException or UnauthorizedAccessException)
        {
            throw new HistoryException($"cannot use {path}: {failure.Message}", failure);
        }
    }

    private Dictionary<ComponentId, long> CountOutages()
    {
        var past = Judged();
        return Read(database => past.With(database.OutageCounts(), component => database.HistoryOf(component)));
    }

    private JudgedPast Judged()
    {
        lock (_judging)
        {
            try
            {
                var (last, until) = Read(database => (database.Replay(_judgedUpTo, _judgement.Take), database.Heartbeat()));
                _judged = last == _judgedUpTo && until == _judged?.Until ? _judged : (until, JudgedPast.Of(_judgement, until));
                _judgedUpTo = last;
                return _judged.Value.Past;
            }
            catch (HistoryException)
            {
                // It may have taken in a part.
                (_judgement, _judgedUpTo) = (new(), 0);
                throw;
            }
        }
    }

    private long DataVersion() => _writer.Query("PRAGMA data_version", row => row.GetInt64(0))[0];

    private void Write(Action work) => Guarded(_writer.Path, () =>
        {
            _writer.Write(work);
            return true;
        });

    private T Read<T>(Func<Database, T> query) => Guarded(_writer.Path, () =>
        {
            using var reader = new Database(_writer.Path, CommandPatience);
            return reader.Snapshot(() => query(reader));
        });
}
