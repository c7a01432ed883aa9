using System.Text.Json;
using Netfloor.History.Observing;
using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>Writes changes within one transaction. It must not outlive that: a rollback would void the ids that it remembers.</summary>
internal sealed class HistoryWrites(Database database)
{
    private readonly Dictionary<ComponentId, long> _ids = [];

    public int Apply(Change change) =>
        change switch
        {
            DeviceNamed(var address, var name) => database.Run("INSERT OR REPLACE INTO device VALUES ($1, $2)", address, name),
            LinkStored(var link) => database.Run(
                "INSERT OR REPLACE INTO link VALUES ($1, $2, $3, $4, $5, $6)",
                link.Name,
                link.From,
                link.FromPort,
                link.To,
                link.ToPort,
                link.RetiredAt
            ),
            ObservationStored(var component, var period, var source, var isOpen) => database.Run(
                "INSERT OR REPLACE INTO observation VALUES ($1, $2, $3, $4, $5)",
                IdOf(component),
                period.Start,
                (int)source,
                period.End,
                isOpen
            ),
            OutageStored(var component, var outage) => database.Run(
                "INSERT OR REPLACE INTO outage VALUES ($1, $2, $3, $4, $5, $6)",
                IdOf(component),
                outage.Period.Start,
                (int)outage.Source,
                outage.Period.End,
                outage.IsOpen,
                (int)outage.Kind
            ),
            OutageWithdrawn(var component, var start) => database.Run(
                "DELETE FROM outage WHERE component = $1 AND start = $2 AND source = 0",
                IdOf(component),
                start
            ),
            Observed(var observation) => database.Run(
                "INSERT INTO event (at, body) VALUES ($1, $2)",
                observation.At,
                JsonSerializer.Serialize(observation, ObservationJson.Default.Observation)
            ),
            Heartbeat(var at) => database.Run("UPDATE setting SET value = $1 WHERE name = 'heartbeat'", at),
            _ => throw new ArgumentException($"{change.GetType().Name} is not a change that the store knows.", nameof(change)),
        };

    public void ReplaceImported(ComponentId component, ComponentHistory history)
    {
        database.Run("DELETE FROM observation WHERE component = $1 AND source = 1", IdOf(component));
        database.Run("DELETE FROM outage WHERE component = $1 AND source = 1", IdOf(component));
        foreach (
            var change in history
                .Observed.Select<Period, Change>(period => new ObservationStored(component, period, Source.Imported))
                .Concat(history.Outages.Select(outage => new OutageStored(component, outage)))
        )
        {
            Apply(change);
        }
    }

    private long IdOf(ComponentId component)
    {
        if (!_ids.TryGetValue(component, out var id))
        {
            database.Run("INSERT OR IGNORE INTO component (name) VALUES ($1)", component.ToString());
            _ids[component] = id = database.Query("SELECT id FROM component WHERE name = $1", row => row.GetInt64(0), component.ToString())[0];
        }

        return id;
    }
}
