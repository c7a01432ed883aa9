using System.Globalization;
using System.Security.Cryptography;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>The part of a history store that is the same for SQLite and PostgreSQL.</summary>
/// <remarks>
/// Polled outages are not stored. They are derived by replaying the event log through a
/// <see cref="LinkStateEvaluator"/>, and merged with the stored records, such as imports. The evaluator is kept between
/// reads, so each read replays only the events that were added since the last one.
/// </remarks>
internal abstract class SqlHistory : IHistoryStore
{
    // As RFC 3411 lays it out, this is enterprise number 0 with the top bit set, and format 5 for arbitrary octets.
    private const string EngineIdPrefix = "8000000005";
    private const int EngineIdRandomDigits = 16;

    // This lock guards the three fields that follow it.
    private readonly Lock _replayLock = new();
    private LinkStateEvaluator _evaluator = new();
    private (long Id, DateTimeOffset At) _lastReplayedEvent;
    private (DateTimeOffset Until, PolledHistory History)? _cachedPolled;

    private long _lastExternalWriteVersion;

    public virtual StoredState StartRun()
    {
        if (Read(database => database.HasRows("SELECT 1 FROM observation WHERE open = 1 LIMIT 1")))
        {
            const string CloseOpenPeriods =
                $"UPDATE observation SET \"end\" = {HistoryQueries.ObservedEnd}, open = 0 WHERE open = 1";
            Write(database => database.ExecuteStatement(CloseOpenPeriods));
        }

        _lastExternalWriteVersion = ReadExternalWriteVersion();
        return Read(database => database.ReadState()) with { OutageCounts = CountOutages() };
    }

    public void Apply(IReadOnlyCollection<Change> changes) =>
        Write(database => new HistoryWriter(database).Apply(changes));

    public IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window) => Read(window, confirmedUntil: null);

    public IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window, DateTimeOffset? confirmedUntil)
    {
        var polledTask = Task.Run(() => GetPolledHistory(confirmedUntil));
        var stored = Read(database => database.ReadHistories(window));
        return polledTask.GetAwaiter().GetResult().MergeHistories(stored, window);
    }

    public ComponentHistory Read(ComponentId component)
    {
        var polled = GetPolledHistory();
        var stored = Read(database =>
            polled.GetAllNames(component).Select(name => database.ReadHistory(name)).ToList()
        );
        return PolledHistory.Combine([.. stored, polled.GetHistory(component)]);
    }

    public (long Total, IReadOnlyList<(ComponentId Component, Outage Outage)> Page) ReadOutages(
        ComponentId? component,
        Period window,
        int offset,
        int limit
    )
    {
        var polled = GetPolledHistory();
        ComponentId? currentName = component is null ? null : polled.Lineage.GetCurrentId(component.Value);

        // A single null name queries all components at once.
        var names = currentName is null ? [null] : polled.GetAllNames(currentName.Value).Cast<ComponentId?>();
        var rowsNeeded = (long)offset + limit;
        var stored = Read(database =>
            names.Select(name => database.ReadLatestOutages(name, window, rowsNeeded)).ToList()
        );
        var (total, latest) = polled.MergeLatestOutages(stored, currentName, window);
        return (total, [.. latest.Skip(offset).Take(limit)]);
    }

    public StoredTopology ReadTopology()
    {
        var polled = GetPolledHistory();
        return Read(database => database.ReadTopology()) with
        {
            Lineage = polled.Lineage,
            NonTransitDevices = polled.NonTransitDevices,
            PortLocations = polled.PortLocations,
            RoutingHistory = polled.RoutingHistory,
            Conditions = polled.Conditions,
            ConditionHistories = polled.ConditionHistories,
        };
    }

    public IReadOnlyCollection<ComponentId> ReadComponents()
    {
        var stored = Read(database => database.ReadComponentIds().Values);
        return [.. stored.Union(GetPolledHistory().ListComponents())];
    }

    // Copying the cached evaluator lets a cluster instance become the leader without replaying the whole log again.
    public (LinkStateEvaluator Evaluator, DateTimeOffset Until) ReplayObservations()
    {
        lock (_replayLock)
        {
            GetPolledHistory();
            return (_evaluator.Clone(), _cachedPolled!.Value.Until);
        }
    }

    public ImportOutcome Import(IReadOnlyDictionary<ComponentId, ComponentHistory> additions, bool isTrial)
    {
        var polled = GetPolledHistory();
        var newOutages = 0L;
        var changedComponents = 0;
        Write(database =>
        {
            var writer = new HistoryWriter(database);
            foreach (var (component, added) in additions)
            {
                var existing = database.ReadHistory(component, Source.Imported);
                var merge = new ImportMerge(existing, added, () => ReadAllPolled(database, polled, component));
                newOutages += merge.NewOutages;
                if (!merge.ChangesAnything)
                {
                    continue;
                }

                changedComponents++;
                if (!isTrial)
                {
                    writer.ReplaceImported(component, merge.Merged);
                }
            }
        });
        return new ImportOutcome(newOutages, changedComponents);
    }

    public IReadOnlyDictionary<ComponentId, long>? RecountIfImported()
    {
        var version = ReadExternalWriteVersion();
        if (version == _lastExternalWriteVersion)
        {
            return null;
        }

        var counts = CountOutages();
        _lastExternalWriteVersion = version;
        return counts;
    }

    public abstract void Backup(string path);

    public abstract (byte[] Id, int Boots) StartEngine();

    public abstract void Dispose();

    /// <summary>Runs queries that all see one consistent state of the database.</summary>
    public abstract T Read<T>(Func<Database, T> query);

    /// <summary>Runs work in a write transaction, so that all its writes are stored or none.</summary>
    public abstract void Write(Action<Database> work);

    /// <summary>Reads a number that changes whenever another process writes to the database.</summary>
    protected abstract long ReadExternalWriteVersion();

    /// <summary>Increments the SNMP engine's boot count, and creates the engine's id if it has none.</summary>
    /// <param name="database">A connection with an open write transaction.</param>
    /// <param name="suffix">Is appended to the settings' names, so that each service has an engine of its own.</param>
    protected static (byte[] Id, int Boots) RecordEngineStart(Database database, string suffix)
    {
        var idSetting = SettingTable.EngineId + suffix;
        var bootsSetting = SettingTable.EngineBoots + suffix;
        var id = database.ReadSetting(idSetting)
            ?? EngineIdPrefix + RandomNumberGenerator.GetHexString(EngineIdRandomDigits);
        var boots = int.Parse(database.ReadSetting(bootsSetting) ?? "0", CultureInfo.InvariantCulture) + 1;
        database.WriteSetting(idSetting, id);
        database.WriteSetting(bootsSetting, boots);
        return (Convert.FromHexString(id), boots);
    }

    /// <summary>Reads everything that polling has recorded of a component, both as rows and in the event log.</summary>
    private static ComponentHistory ReadAllPolled(Database database, PolledHistory polled, ComponentId component) =>
        PolledHistory.Combine([
            database.ReadHistory(component, Source.Polled),
            database.ReadHistory(component, HistoryQueries.PolledInFormat1),
            polled.GetHistory(component),
        ]);

    private Dictionary<ComponentId, long> CountOutages()
    {
        var polled = GetPolledHistory();
        return Read(database =>
            polled.MergeOutageCounts(database.ReadOutageCounts(), component => database.ReadHistory(component))
        );
    }

    /// <summary>Replays any new events, and returns the histories up to the heartbeat or an earlier time.</summary>
    private PolledHistory GetPolledHistory(DateTimeOffset? confirmedUntil = null)
    {
        lock (_replayLock)
        {
            var heartbeat = Read(database =>
            {
                ResetIfEventsWereLost(database);
                database.ForEachObservation(after: _lastReplayedEvent.Id, ReplayEvent);
                return database.ReadHeartbeat();
            });
            var until = TimeMath.Earlier(heartbeat, confirmedUntil ?? DateTimeOffset.MaxValue);
            if (_cachedPolled is null || _cachedPolled.Value.Until != until)
            {
                _cachedPolled = (until, PolledHistory.Create(_evaluator, until));
            }

            return _cachedPolled.Value.History;
        }
    }

    // A server that was restored from a backup may no longer have the events that have already been replayed.
    private void ResetIfEventsWereLost(Database database)
    {
        var (id, at) = _lastReplayedEvent;
        if (id > 0 && !database.HasRows("SELECT 1 FROM event WHERE id = $1 AND at = $2", id, at))
        {
            _evaluator = new LinkStateEvaluator();
            _lastReplayedEvent = default;
            _cachedPolled = null;
        }
    }

    private void ReplayEvent(long id, Observation observation)
    {
        _evaluator.Apply(observation);

        // Progress is recorded after every event, so that a read that fails can resume where it stopped.
        _lastReplayedEvent = (id, observation.At);
        _cachedPolled = null;
    }
}
