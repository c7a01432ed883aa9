using System.Globalization;
using System.Security.Cryptography;
using Netfloor.History.Evaluation;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>What a store does in any SQL database.</summary>
internal abstract class SqlHistory : IHistoryStore
{
    // Each read takes in only the observations that have come since the last.
    private readonly Lock _judging = new();
    private LinkStateEvaluator _judgement = new();
    private (long Id, DateTimeOffset At) _judgedUpTo;
    private (DateTimeOffset Until, PolledHistory Past)? _judged;
    private long _writesByOthers;

    public virtual StoredState StartRun()
    {
        if (Read(database => database.Query("SELECT 1 FROM observation WHERE open = 1 LIMIT 1", _ => true)).Count > 0)
        {
            Write(database =>
                database.ExecuteStatement(
                    $"UPDATE observation SET \"end\" = {HistoryQueries.ObservedEnd}, open = 0 WHERE open = 1"
                )
            );
        }

        _writesByOthers = WritesByOthers();
        return Read(database => database.ReadState()) with { OutageCounts = CountOutages() };
    }

    public void Apply(IReadOnlyCollection<Change> changes) =>
        Write(database => new HistoryWriter(database).Apply(changes));

    public IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window) => Read(window, confirmedUntil: null);

    public IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window, DateTimeOffset? confirmedUntil)
    {
        var past = Task.Run(() => Judged(confirmedUntil));
        var stored = Read(database => database.ReadHistories(window));
        return past.GetAwaiter().GetResult().With(stored, window);
    }

    public ComponentHistory Read(ComponentId component)
    {
        var past = Judged();
        return Read(database =>
            PolledHistory.Join([
                .. past.NamesOf(component).Select(name => database.ReadHistory(name)),
                past.Of(component),
            ])
        );
    }

    public (long Total, IReadOnlyList<(ComponentId Component, Outage Outage)> Page) ReadOutages(
        ComponentId? component,
        Period window,
        int offset,
        int limit
    )
    {
        var past = Judged();
        var current = component is { } id ? past.Lineage.GetCurrentId(id) : component;
        var names = current is null ? [null] : past.NamesOf(current.Value).Cast<ComponentId?>();
        var (total, latest) = past.With(
            Read(database =>
                names.Select(name => database.ReadLatestOutages(name, window, (long)offset + limit)).ToArray()
            ),
            current,
            window
        );
        return (total, [.. latest.Skip(offset).Take(limit)]);
    }

    public StoredTopology ReadTopology()
    {
        var past = Judged();
        return Read(database => database.ReadTopology()) with
        {
            Lineage = past.Lineage,
            NonTransitDevices = past.Hosts,
            PortLocations = past.Places,
        };
    }

    public IReadOnlyCollection<ComponentId> ReadComponents() =>
        [.. Read(database => database.ReadComponentIds().Values).Union(Judged().Polled.Keys)];

    // An instance that has been reading can so become the judge in a time that does not grow with the history.
    public (LinkStateEvaluator Judgement, DateTimeOffset Until) ReplayObservations()
    {
        lock (_judging)
        {
            Judged();
            return (_judgement.Clone(), _judged!.Value.Until);
        }
    }

    public ImportOutcome Import(IReadOnlyDictionary<ComponentId, ComponentHistory> additions, bool isTrial)
    {
        var (outcome, past) = (default(ImportOutcome), Judged());
        Write(database =>
        {
            var writes = new HistoryWriter(database);
            foreach (var (component, added) in additions)
            {
                ComponentHistory Polled() =>
                    PolledHistory.Join([
                        database.ReadHistory(component, Source.Polled),
                        database.ReadHistory(component, HistoryQueries.PolledInFormat1),
                        past.Of(component),
                    ]);
                var merge = new ImportMerge(database.ReadHistory(component, Source.Imported), added, Polled);
                outcome = new ImportOutcome(
                    outcome.NewOutages + merge.NewOutages,
                    outcome.ChangedComponents + (merge.ChangesAnything ? 1 : 0)
                );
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
        var writes = WritesByOthers();
        var counts = writes == _writesByOthers ? null : CountOutages();
        _writesByOthers = writes;
        return counts;
    }

    public abstract void Backup(string path);

    public abstract (byte[] Id, int Boots) StartEngine();

    public abstract void Dispose();

    /// <summary>Runs queries that see one state of the database.</summary>
    public abstract T Read<T>(Func<Database, T> query);

    /// <summary>Stores all that the work writes, or none of it.</summary>
    public abstract void Write(Action<Database> work);

    /// <summary>A number that changes when another process writes.</summary>
    protected abstract long WritesByOthers();

    /// <param name="database">Within a write.</param>
    /// <param name="suffix">Tells the engines of several services apart.</param>
    protected static (byte[] Id, int Boots) StartEngine(Database database, string suffix)
    {
        // The id has the form of RFC 3411: no enterprise number, and then octets of our choice.
        var id = database.ReadSetting("engine_id" + suffix) ?? "8000000005" + RandomNumberGenerator.GetHexString(16);
        var boots = int.Parse(database.ReadSetting("engine_boots" + suffix) ?? "0", CultureInfo.InvariantCulture) + 1;
        database.WriteSetting("engine_id" + suffix, id);
        database.WriteSetting("engine_boots" + suffix, boots);
        return (Convert.FromHexString(id), boots);
    }

    private Dictionary<ComponentId, long> CountOutages()
    {
        var past = Judged();
        return Read(database => past.With(database.ReadOutageCounts(), component => database.ReadHistory(component)));
    }

    private PolledHistory Judged(DateTimeOffset? confirmedUntil = null)
    {
        lock (_judging)
        {
            var until = Read(database =>
            {
                // A server that has come back from a backup no longer has the last of them.
                if (
                    _judgedUpTo.Id > 0
                    && database
                        .Query(
                            "SELECT 1 FROM event WHERE id = $1 AND at = $2",
                            _ => true,
                            _judgedUpTo.Id,
                            _judgedUpTo.At
                        )
                        .Count == 0
                )
                {
                    (_judgement, _judgedUpTo, _judged) = (new(), default, null);
                }

                // One by one, so that a read that is cut short can go on where it stopped.
                database.ForEachObservation(_judgedUpTo.Id, (id, observation) =>
                {
                    _judgement.Apply(observation);
                    (_judgedUpTo, _judged) = ((id, observation.At), null);
                });
                return TimeMath.Earlier(database.ReadHeartbeat(), confirmedUntil ?? DateTimeOffset.MaxValue);
            });
            _judged = until == _judged?.Until ? _judged : (until, PolledHistory.Of(_judgement, until));
            return _judged.Value.Past;
        }
    }
}
