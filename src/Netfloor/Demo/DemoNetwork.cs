using MathNet.Numerics.Distributions;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Demo;

/// <summary>The demo's twelve routers, their config and their made-up past.</summary>
internal sealed class DemoNetwork : IDisposable
{
    private static readonly string[] Routes =
    [
        "london paris", "london amsterdam", "amsterdam frankfurt", "amsterdam hamburg", "paris frankfurt", "paris zurich", "paris madrid",
        "madrid milan", "zurich milan", "zurich frankfurt", "milan vienna", "frankfurt prague", "prague vienna", "prague berlin",
        "hamburg berlin", "berlin warsaw", "warsaw vienna",
    ];

    public DemoNetwork(TimeProvider time)
    {
        Simulation = new SimulatedNetwork(time);
        Cables = Routes.ToDictionary(route => route, route => Simulation.Connect(route.Split(' ')[0], route.Split(' ')[1]));
    }

    public SimulatedNetwork Simulation { get; }

    /// <summary>By their two cities, as in "london paris".</summary>
    public Dictionary<string, SimulatedPort> Cables { get; }

    public string Config(string listen) => $$"""
        listen: "{{listen}}"
        {{Simulation.DeviceConfig}}
        snmp: {timeout: 500ms, retries: 1}
        schedule: {poll: 1s, discovery: 1m, analysis: 10s}
        log: {level: error}
        network:
          risk_groups:
            - {name: alpine-tunnel, mtbf: 10y, mttr: 12h}
          links:
            - {name: "{{Cables["zurich milan"].Cable.Name}}", risk_groups: [alpine-tunnel]}
            - {name: "{{Cables["milan vienna"].Cable.Name}}", risk_groups: [alpine-tunnel]}
        pairs:
          - {name: london-warsaw, from: london, to: warsaw, target: 99.99%, exclude_endpoints: true, weight: 2}
          - {name: madrid-berlin, from: madrid, to: berlin, target: 99.99%, exclude_endpoints: true}
          - {name: data-centres, from: [frankfurt, amsterdam], to: [milan, vienna], target: 99.999%}
          - {name: backbone, among: all, target: 99%}
        """;

    /// <summary>A year of outages, the same in every run, and marked as synthetic in the store.</summary>
    public void WriteHistory(string folder, DateTimeOffset now)
    {
        var (random, year) = (new Random(1), Period.Before(now, TimeSpan.FromDays(365)));
        var changes = new List<Change>();
        var components = Cables.Values.Select(port => (Id: ComponentId.Link(port.Cable.Name), PerYear: 2.0 + random.Next(5), Hours: 1.5))
            .Concat(Simulation.Routers.Select(router => (Id: ComponentId.Node(router.Name), PerYear: 1.0, Hours: 0.25)));
        foreach (var (id, perYear, hours) in components)
        {
            changes.Add(new ObservationStored(id, year, Source.Synthetic));
            for (var at = year.Start; (at = at.AddDays(Exponential.Sample(random, perYear / 365))) < now.AddDays(-3);)
            {
                var outage = new Period(at, at = at.AddHours(Math.Min(48, LogNormal.Sample(random, Math.Log(hours), 0.8))));
                changes.Add(new OutageStored(id, new Outage(outage, OutageKind.Fault, Source.Synthetic)));
            }
        }

        using var store = SqliteHistoryStore.Open(folder, asService: false);
        store.Apply(changes);
    }

    public void Dispose() => Simulation.Dispose();
}
