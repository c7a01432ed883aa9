using MathNet.Numerics.Distributions;

namespace Netfloor.Demo;

/// <summary>A year of outages for simulated routers, the same in every run, and marked as synthetic in the store.</summary>
internal static class SyntheticHistory
{
    /// <param name="folder">The data folder.</param>
    /// <param name="network">The routers and their cables.</param>
    /// <param name="now">The end of the year.</param>
    /// <param name="inOneDuct">Cables that were also cut together, three times.</param>
    public static void Write(
        string folder,
        SimulatedNetwork network,
        DateTimeOffset now,
        params SimulatedPort[] inOneDuct
    )
    {
        var (random, year) = (new Random(1), Period.Before(now, TimeSpan.FromDays(365)));
        var changes = new List<Change>();
        void Add(ComponentId id, Period outage) =>
            changes.Add(new OutageStored(id, new Outage(outage, OutageKind.Fault, Source.Synthetic)));
        var components = network
            .Routers.SelectMany(router => router.Ports)
            .Where(port => port.Peer is not null)
            .Select(port => port.Cable.Name)
            .Distinct()
            .Select(link => (Id: ComponentId.Link(link), PerYear: 2.0 + random.Next(5), Hours: 1.5))
            .Concat(network.Routers.Select(router => (Id: ComponentId.Node(router.Name), PerYear: 1.0, Hours: 0.25)));
        foreach (var (id, perYear, hours) in components)
        {
            changes.Add(new ObservationStored(id, year, Source.Synthetic));
            for (var at = year.Start; (at = at.AddDays(Exponential.Sample(random, perYear / 365))) < now.AddDays(-3); )
            {
                Add(id, new Period(at, at = at.AddHours(Math.Min(48, LogNormal.Sample(random, Math.Log(hours), 0.8)))));
            }
        }

        foreach (var (port, day) in inOneDuct.SelectMany(_ => (int[])[40, 170, 290], (port, day) => (port, day)))
        {
            Add(
                ComponentId.Link(port.Cable.Name),
                new Period(year.Start.AddDays(day), year.Start.AddDays(day).AddHours(2))
            );
        }

        using var store = SqliteHistoryStore.Open(folder, asService: false);
        store.Apply(changes);
    }
}
