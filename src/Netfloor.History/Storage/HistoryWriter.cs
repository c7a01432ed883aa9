using System.Text.Json;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>Writes changes within one transaction. It must not outlive that: a rollback would void the ids that it remembers.</summary>
internal sealed class HistoryWriter(Database database)
{
    public const string AddEvent = "INSERT INTO event (at, body) VALUES ($1, $2)";

    public const string PutObservation = """
        INSERT INTO observation VALUES ($1, $2, $3, $4, $5)
        ON CONFLICT (component, start, source) DO UPDATE SET "end" = excluded."end", open = excluded.open
        """;

    public const string PutOutage = """
        INSERT INTO outage VALUES ($1, $2, $3, $4, $5, $6)
        ON CONFLICT (component, start, source) DO UPDATE SET "end" = excluded."end", open = excluded.open, kind = excluded.kind
        """;

    private const string PutLink = """
        INSERT INTO link VALUES ($1, $2, $3, $4, $5, $6)
        ON CONFLICT (name) DO UPDATE SET from_device = $2, from_port = $3, to_device = $4, to_port = $5, retired_at = excluded.retired_at
        """;

    private readonly Dictionary<ComponentId, long> _ids = [];

    public void Apply(IEnumerable<Change> changes)
    {
        foreach (var change in changes)
        {
            Apply(change);
        }
    }

    public void ReplaceImported(ComponentId component, ComponentHistory history)
    {
        database.ExecuteStatement("DELETE FROM observation WHERE component = $1 AND source = 1", IdOf(component));
        database.ExecuteStatement("DELETE FROM outage WHERE component = $1 AND source = 1", IdOf(component));
        Apply(history.Observed.Select(period => new ObservationStored(component, period, Source.Imported)));
        Apply(history.Outages.Select(outage => new OutageStored(component, outage)));
    }

    public long IdOf(ComponentId component)
    {
        if (!_ids.TryGetValue(component, out var id))
        {
            database.ExecuteStatement(
                "INSERT INTO component (name) VALUES ($1) ON CONFLICT DO NOTHING",
                component.ToString()
            );
            _ids[component] = id = database.Query(
                "SELECT id FROM component WHERE name = $1",
                row => row.GetInt64(0),
                component.ToString()
            )[0];
        }

        return id;
    }

    private void Apply(Change change)
    {
        switch (change)
        {
            case DeviceNamed(var address, var name):
                database.ExecuteStatement(
                    "INSERT INTO device VALUES ($1, $2) ON CONFLICT (address) DO UPDATE SET name = $2",
                    address,
                    name
                );
                break;
            case LinkStored(var link):
                database.ExecuteStatement(
                    PutLink,
                    link.Name,
                    link.From,
                    link.FromPort,
                    link.To,
                    link.ToPort,
                    link.RetiredAt
                );
                break;
            case ObservationStored(var component, var period, var source, var isOpen):
                database.ExecuteStatement(
                    PutObservation,
                    IdOf(component),
                    period.Start,
                    (int)source,
                    period.End,
                    isOpen
                );
                break;
            case OutageStored(var component, var outage):
                database.ExecuteStatement(
                    PutOutage,
                    IdOf(component),
                    outage.Period.Start,
                    (int)outage.Source,
                    outage.Period.End,
                    outage.IsOpen,
                    (int)outage.Kind
                );
                break;
            case OutageWithdrawn(var component, var start):
                database.ExecuteStatement(
                    "DELETE FROM outage WHERE component = $1 AND start = $2 AND source = 0",
                    IdOf(component),
                    start
                );
                break;
            case ObservationAppended(var observation):
                database.ExecuteStatement(
                    AddEvent,
                    observation.At,
                    JsonSerializer.Serialize(observation, ObservationJsonContext.Default.Observation)
                );
                break;
            case Heartbeat(var at):
                database.WriteSetting("heartbeat", at);
                break;
            default:
                throw new ArgumentException(
                    $"{change.GetType().Name} is not a change that the store knows.",
                    nameof(change)
                );
        }
    }
}

internal static class SettingWrites
{
    public static void WriteSetting(this Database database, string name, object value) =>
        database.ExecuteStatement(
            "INSERT INTO setting VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
            name,
            value
        );
}
