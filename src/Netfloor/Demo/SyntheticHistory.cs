using MathNet.Numerics.Distributions;

namespace Netfloor.Demo;

/// <summary>
/// Writes a year of random outages for a simulated network into a SQLite history, where they are marked as synthetic.
/// The seed is fixed, so every run gives the same outages.
/// </summary>
/// <remarks>The times between outages are exponential, and repair times are log-normal.</remarks>
internal static class SyntheticHistory
{
    private const int DaysInYear = 365;
    private const int FinalDaysWithoutNewOutages = 3;
    private const double RepairTimeSigma = 0.8;
    private const double MaxRepairHours = 48;
    private const double DuctOutageHours = 2;
    private static readonly int[] DuctOutageDays = [40, 170, 290];

    /// <param name="dataFolder">The folder that holds the database.</param>
    /// <param name="network">The routers and their cables.</param>
    /// <param name="now">The end of the year.</param>
    /// <param name="cablesInOneDuct">Cables that also fail together, three times in the year.</param>
    public static void Write(
        string dataFolder,
        SimulatedNetwork network,
        DateTimeOffset now,
        params SimulatedPort[] cablesInOneDuct
    )
    {
        var random = new Random(1);
        var year = Period.Before(now, TimeSpan.FromDays(DaysInYear));
        var changes = new List<Change>();
        void AddOutage(ComponentId component, Period period) =>
            changes.Add(new OutageStored(component, new Outage(period, OutageKind.Fault, Source.Synthetic)));

        void AddComponent(ComponentId component, double outagesPerYear, double medianRepairHours)
        {
            changes.Add(new ObservationStored(component, year, Source.Synthetic));
            foreach (var period in GenerateOutages(random, year, outagesPerYear, medianRepairHours))
            {
                AddOutage(component, period);
            }
        }

        var connectedPorts = network.Routers.SelectMany(router => router.Ports).Where(port => port.Peer is not null);
        foreach (var linkName in connectedPorts.Select(port => port.Cable.Name).Distinct())
        {
            AddComponent(ComponentId.Link(linkName), outagesPerYear: 2 + random.Next(5), medianRepairHours: 1.5);
        }

        foreach (var router in network.Routers)
        {
            AddComponent(ComponentId.Node(router.Name), outagesPerYear: 1, medianRepairHours: 0.25);
        }

        foreach (var port in cablesInOneDuct)
        {
            foreach (var day in DuctOutageDays)
            {
                var start = year.Start.AddDays(day);
                AddOutage(ComponentId.Link(port.Cable.Name), new Period(start, start.AddHours(DuctOutageHours)));
            }
        }

        using var store = SqliteHistoryStore.Open(dataFolder, asService: false);
        store.Apply(changes);
    }

    private static IEnumerable<Period> GenerateOutages(
        Random random,
        Period year,
        double outagesPerYear,
        double medianRepairHours
    )
    {
        var outagesPerDay = outagesPerYear / DaysInYear;
        var latestStart = year.End.AddDays(-FinalDaysWithoutNewOutages);
        var start = year.Start.AddDays(Exponential.Sample(random, outagesPerDay));
        while (start < latestStart)
        {
            var repairHours = LogNormal.Sample(random, Math.Log(medianRepairHours), RepairTimeSigma);
            var end = start.AddHours(Math.Min(MaxRepairHours, repairHours));
            yield return new Period(start, end);
            start = end.AddDays(Exponential.Sample(random, outagesPerDay));
        }
    }
}
