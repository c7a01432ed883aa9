using System.Text.Json;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>Turns <see cref="Change"/> values into SQL statements, within one transaction.</summary>
/// <remarks>It must not outlive the transaction, because a rollback would invalidate the ids that it caches.</remarks>
internal sealed class HistoryWriter(Database database)
{
    public const string InsertEvent = "INSERT INTO event (at, body) VALUES ($1, $2)";

    /// <summary>The parameters are the component's id, the start, the source, the end and whether it is open.</summary>
    public const string UpsertObservation = """
        INSERT INTO observation VALUES ($1, $2, $3, $4, $5)
        ON CONFLICT (component, start, source) DO UPDATE SET "end" = excluded."end", open = excluded.open
        """;

    /// <summary>The parameters are those of <see cref="UpsertObservation"/>, followed by the outage's kind.</summary>
    public const string UpsertOutage = """
        INSERT INTO outage VALUES ($1, $2, $3, $4, $5, $6)
        ON CONFLICT (component, start, source) DO UPDATE
        SET "end" = excluded."end", open = excluded.open, kind = excluded.kind
        """;

    private const string UpsertLink = """
        INSERT INTO link VALUES ($1, $2, $3, $4, $5, $6)
        ON CONFLICT (name) DO UPDATE
        SET from_device = $2, from_port = $3, to_device = $4, to_port = $5, retired_at = excluded.retired_at
        """;

    private const string UpsertDevice =
        "INSERT INTO device VALUES ($1, $2) ON CONFLICT (address) DO UPDATE SET name = $2";

    private const string DeletePolledOutage = "DELETE FROM outage WHERE component = $1 AND start = $2 AND source = 0";
    private const string DeleteImportedOutages = "DELETE FROM outage WHERE component = $1 AND source = 1";
    private const string DeleteImportedObservations = "DELETE FROM observation WHERE component = $1 AND source = 1";

    private readonly Dictionary<ComponentId, long> _componentIds = [];

    public void Apply(IEnumerable<Change> changes)
    {
        foreach (var change in changes)
        {
            Apply(change);
        }
    }

    /// <summary>Replaces all of a component's imported records with the given ones.</summary>
    public void ReplaceImported(ComponentId component, ComponentHistory history)
    {
        var id = GetOrAddComponentId(component);
        database.ExecuteStatement(DeleteImportedObservations, id);
        database.ExecuteStatement(DeleteImportedOutages, id);
        Apply(history.Observed.Select(period => new ObservationStored(component, period, Source.Imported)));
        Apply(history.Outages.Select(outage => new OutageStored(component, outage)));
    }

    /// <summary>Returns a component's id in the database, and inserts the component if it is new.</summary>
    public long GetOrAddComponentId(ComponentId component)
    {
        if (!_componentIds.TryGetValue(component, out var id))
        {
            var name = component.ToString();
            database.ExecuteStatement("INSERT INTO component (name) VALUES ($1) ON CONFLICT DO NOTHING", name);
            id = database.QuerySingle("SELECT id FROM component WHERE name = $1", row => row.GetInt64(0), name);
            _componentIds[component] = id;
        }

        return id;
    }

    private void Apply(Change change)
    {
        switch (change)
        {
            case DeviceNamed(var address, var name):
                database.ExecuteStatement(UpsertDevice, address, name);
                break;
            case LinkStored(var link):
                WriteLink(link);
                break;
            case ObservationStored observed:
                WriteObservedPeriod(observed);
                break;
            case OutageStored(var component, var outage):
                WriteOutage(component, outage);
                break;
            case OutageWithdrawn(var component, var start):
                database.ExecuteStatement(DeletePolledOutage, GetOrAddComponentId(component), start);
                break;
            case ObservationAppended(var observation):
                var json = JsonSerializer.Serialize(observation, ObservationJsonContext.Default.Observation);
                database.ExecuteStatement(InsertEvent, observation.At, json);
                break;
            case Heartbeat(var at):
                database.WriteSetting(SettingTable.Heartbeat, at);
                break;
            default:
                throw new ArgumentException(
                    $"{change.GetType().Name} is not a change that the store knows.",
                    nameof(change)
                );
        }
    }

    private void WriteLink(StoredLink link) =>
        database.ExecuteStatement(
            UpsertLink,
            link.Name,
            link.From,
            link.FromPort,
            link.To,
            link.ToPort,
            link.RetiredAt
        );

    private void WriteObservedPeriod(ObservationStored observed)
    {
        var (component, period, source, isOpen) = observed;
        var id = GetOrAddComponentId(component);
        database.ExecuteStatement(UpsertObservation, id, period.Start, (int)source, period.End, isOpen);
    }

    private void WriteOutage(ComponentId component, Outage outage)
    {
        var (period, kind, source) = outage;
        var id = GetOrAddComponentId(component);
        database.ExecuteStatement(UpsertOutage, id, period.Start, (int)source, period.End, outage.IsOpen, (int)kind);
    }
}
