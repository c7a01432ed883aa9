namespace Netfloor.Demo;

/// <summary>The demo's routers, their config and their made-up past: a core of twelve cities, with rings of access routers if more are asked for.</summary>
internal sealed class DemoNetwork : IDisposable
{
    public const int CoreRouterCount = 12;

    private static readonly string[] Routes =
    [
        "london paris",
        "london amsterdam",
        "amsterdam frankfurt",
        "amsterdam hamburg",
        "paris frankfurt",
        "paris zurich",
        "paris madrid",
        "madrid milan",
        "zurich milan",
        "zurich frankfurt",
        "milan vienna",
        "frankfurt prague",
        "prague vienna",
        "prague berlin",
        "hamburg berlin",
        "berlin warsaw",
        "warsaw vienna",
    ];

    // These two share a duct that the config does not know of, for netfloor to find.
    private static readonly string[] HiddenDuct = ["frankfurt prague", "prague berlin"];

    private readonly List<string> _farEnds = [];

    public DemoNetwork(TimeProvider time, int routers = CoreRouterCount)
    {
        Simulation = new SimulatedNetwork(time);
        Cables = Routes.ToDictionary(
            route => route,
            route => Simulation.Connect(route.Split(' ')[0], route.Split(' ')[1])
        );
        var random = new Random(1);
        var grown = new Queue<(string Route, string City)>(
            Routes
                .Where(route => !route.StartsWith("london", StringComparison.Ordinal))
                .Select(route => (route, route[..3]))
        );
        while (Simulation.Routers.Count < routers)
        {
            // Each ring hangs on the two ends of an earlier link. London gets none, so that the story stays true.
            var (route, city) = grown.Dequeue();
            var known = Simulation.Routers.Count;
            string[] ring =
            [
                route.Split(' ')[0],
                .. Enumerable
                    .Range(known, Math.Min(random.Next(4, 9), routers - known))
                    .Select(number => $"{city}-{number}"),
                route.Split(' ')[1],
            ];
            foreach (var (i, (from, to)) in ring.Zip(ring.Skip(1)).Index())
            {
                Cables[$"{from} {to}"] = Simulation.Connect(from, to);
                if (i % 2 == 1)
                {
                    grown.Enqueue(($"{from} {to}", city));
                }
            }

            _farEnds.Add(ring[ring.Length / 2]);
        }

        // Only OSPF shows the carrier's circuit to Madrid, and both of Hamburg's uplinks are on one card.
        Simulation.Change(() =>
        {
            Simulation.Routers.ToList().ForEach(router => router.RunsOspf = true);
            Cables["madrid milan"].BlocksLldp = true;
            Simulation["hamburg"].Ports.ForEach(port => port.Card = 1);
        });
    }

    public SimulatedNetwork Simulation { get; }

    /// <summary>By their two routers, as in "london paris".</summary>
    public Dictionary<string, SimulatedPort> Cables { get; }

    public string CreateConfig(string listen, DateTimeOffset now) =>
        $$"""
            listen: "{{listen}}"
            {{Simulation.DeviceConfig}}
            snmp: {timeout: {{500 + (2 * Simulation.Routers.Count)}}ms, retries: 1}
            schedule: {poll: {{1 + (Simulation.Routers.Count / 250)}}s, discovery: {{1 + (Simulation.Routers.Count / 100)}}m, analysis: {{10
                + (Simulation.Routers.Count / 10)}}s}
            log: {level: error}
            network:
              risk_groups:
                - {name: alpine-tunnel, mtbf: 10y, mttr: 12h}
                - {name: "card(hamburg:slot 1)", mtbf: 15y, mttr: 4h}
              links:
                - {name: "{{Cables["zurich milan"].Cable.Name}}", risk_groups: [alpine-tunnel]}
                - {name: "{{Cables["milan vienna"].Cable.Name}}", risk_groups: [alpine-tunnel]}
            maintenance:
              - {name: pyrenees-splice, components: ["{{Cables["paris madrid"].Cable.Name}}"], start: "{{now.UtcDateTime.AddDays(
                3
            ):yyyy-MM-dd}}T02:00:00Z", duration: 3h}
            pairs:
              - {name: london-warsaw, from: london, to: warsaw, target: 99.9%, exclude_endpoints: true, weight: 2}
              - {name: madrid-berlin, from: madrid, to: berlin, target: 99.95%, exclude_endpoints: true}
              - {name: data-centres, from: [frankfurt, amsterdam], to: [milan, vienna], target: 99.99%}
              - {name: backbone, among: {{(
                _farEnds.Count == 0 ? "all" : $"[{string.Join(", ", Simulation.Routers.Take(CoreRouterCount).Select(router => router.Name))}]"
            )}}, target: 99%}
            {{string.Concat(_farEnds.Where((_, i) => i % 8 == 0).Select(end => $"  - {{name: {end}-vienna, from: {end}, to: vienna, target: 99.9%}}\n"))}}
            """;

    public void WriteHistory(string folder, DateTimeOffset now) =>
        SyntheticHistory.Write(folder, Simulation, now, [.. HiddenDuct.Select(route => Cables[route])]);

    public void Dispose() => Simulation.Dispose();
}
