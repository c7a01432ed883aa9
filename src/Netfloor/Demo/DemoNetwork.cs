namespace Netfloor.Demo;

/// <summary>
/// Builds the demo's simulated routers, with a config and a synthetic history for them. The core joins twelve cities.
/// If more routers are asked for, they are added in access rings.
/// </summary>
internal sealed class DemoNetwork : IDisposable
{
    public const int CoreRouterCount = 12;
    private const int MinRoutersPerRing = 4;
    private const int MaxRoutersPerRing = 8;
    private const int RingsPerMonitoredPair = 8;

    private static readonly (string From, string To)[] CoreLinks =
    [
        ("london", "paris"),
        ("london", "amsterdam"),
        ("amsterdam", "frankfurt"),
        ("amsterdam", "hamburg"),
        ("paris", "frankfurt"),
        ("paris", "zurich"),
        ("paris", "madrid"),
        ("madrid", "milan"),
        ("zurich", "milan"),
        ("zurich", "frankfurt"),
        ("milan", "vienna"),
        ("frankfurt", "prague"),
        ("prague", "vienna"),
        ("prague", "berlin"),
        ("hamburg", "berlin"),
        ("berlin", "warsaw"),
        ("warsaw", "vienna"),
    ];

    private readonly Dictionary<(string From, string To), SimulatedPort> _cables = [];
    private readonly List<string> _ringMidpoints = [];

    public DemoNetwork(TimeProvider time, int routerCount = CoreRouterCount)
    {
        Simulation = new SimulatedNetwork(time);
        foreach (var (from, to) in CoreLinks)
        {
            Connect(from, to);
        }

        AddAccessRings(routerCount);
        Simulation.Change(() =>
        {
            foreach (var router in Simulation.Routers)
            {
                router.RunsOspf = true;
            }

            // This link is a carrier's circuit, which only OSPF reveals.
            GetCable("madrid", "milan").BlocksLldp = true;

            // All of Hamburg's links are on one line card, which makes the card a shared risk.
            foreach (var port in Simulation["hamburg"].Ports)
            {
                port.Card = 1;
            }
        });

        // Each change makes every router compute its routes again, which is too slow for the larger demos.
        if (routerCount <= CoreRouterCount)
        {
            Simulation.StartRouting();
        }
    }

    public SimulatedNetwork Simulation { get; }

    public int CableCount => _cables.Count;

    /// <summary>Returns one end of a cable. The routers must be named in the order of the list of links.</summary>
    public SimulatedPort GetCable(string from, string to) => _cables[(from, to)];

    /// <summary>Returns the text of a service config for this network.</summary>
    public string CreateConfig(string listenAddress, DateTimeOffset now)
    {
        // A larger network gets longer timeouts and intervals, since one process both simulates and polls it.
        var routerCount = Simulation.Routers.Count;
        var timeoutMilliseconds = 500 + (2 * routerCount);
        var pollSeconds = 1 + (routerCount / 250);
        var discoveryMinutes = 1 + (routerCount / 100);
        var analysisSeconds = 10 + (routerCount / 10);

        var coreNames = Simulation.Routers.Take(CoreRouterCount).Select(router => router.Name);
        var backbone = _ringMidpoints.Count == 0 ? "all" : $"[{string.Join(", ", coreNames)}]";
        var accessPairs = _ringMidpoints
            .Where((_, ringIndex) => ringIndex % RingsPerMonitoredPair == 0)
            .Select(router => $"  - {{name: {router}-vienna, from: {router}, to: vienna, target: 99.9%}}\n");
        var maintenanceWindow =
            $"{{name: pyrenees-splice, components: [\"{GetLinkName("paris", "madrid")}\"], "
            + $"start: \"{now.UtcDateTime.AddDays(3):yyyy-MM-dd}T02:00:00Z\", duration: 3h}}";
        return $$"""
            listen: "{{listenAddress}}"
            {{Simulation.DeviceConfig}}
            snmp: {timeout: {{timeoutMilliseconds}}ms, retries: 1}
            schedule: {poll: {{pollSeconds}}s, discovery: {{discoveryMinutes}}m, analysis: {{analysisSeconds}}s}
            log: {level: error}
            network:
              risk_groups:
                - {name: alpine-tunnel, mtbf: 10y, mttr: 12h}
                - {name: "card(hamburg:slot 1)", mtbf: 15y, mttr: 4h}
              links:
                - {name: "{{GetLinkName("zurich", "milan")}}", risk_groups: [alpine-tunnel]}
                - {name: "{{GetLinkName("milan", "vienna")}}", risk_groups: [alpine-tunnel]}
            maintenance:
              - {{maintenanceWindow}}
            pairs:
              - {name: london-warsaw, from: london, to: warsaw, target: 99.9%, exclude_endpoints: true, weight: 2}
              - {name: madrid-berlin, from: madrid, to: berlin, target: 99.95%, exclude_endpoints: true}
              - {name: data-centres, from: [frankfurt, amsterdam], to: [milan, vienna], target: 99.99%}
              - {name: backbone, among: {{backbone}}, target: 99%}
            {{string.Concat(accessPairs)}}
            """;
    }

    public void WriteHistory(string dataFolder, DateTimeOffset now)
    {
        // These two cables share a duct that the config does not declare, so that netfloor can detect it.
        SimulatedPort[] cablesInOneDuct = [GetCable("frankfurt", "prague"), GetCable("prague", "berlin")];
        SyntheticHistory.Write(dataFolder, Simulation, now, cablesInOneDuct);
    }

    public void Dispose() => Simulation.Dispose();

    private string GetLinkName(string from, string to) => GetCable(from, to).Cable.Name;

    private void Connect(string from, string to) => _cables[(from, to)] = Simulation.Connect(from, to);

    /// <summary>
    /// Adds chains of routers, each between the two ends of an existing link, until there are enough.
    /// </summary>
    private void AddAccessRings(int routerCount)
    {
        var random = new Random(1);

        // London gets no ring, because the demo's script says that one cut leaves London with a single link.
        var attachments = new Queue<RingAttachment>(
            CoreLinks
                .Where(link => link.From != "london")
                .Select(link => new RingAttachment(link.From, link.To, NamePrefix: link.From[..3]))
        );
        while (Simulation.Routers.Count < routerCount)
        {
            var attachment = attachments.Dequeue();
            var existingCount = Simulation.Routers.Count;
            var newCount = Math.Min(random.Next(MinRoutersPerRing, MaxRoutersPerRing + 1), routerCount - existingCount);
            var newRouters = Enumerable
                .Range(existingCount, newCount)
                .Select(number => $"{attachment.NamePrefix}-{number}");
            string[] ring = [attachment.From, .. newRouters, attachment.To];
            for (var i = 0; i < ring.Length - 1; i++)
            {
                Connect(ring[i], ring[i + 1]);

                // Every second link of a ring can carry a further ring.
                if (i % 2 == 1)
                {
                    attachments.Enqueue(attachment with { From = ring[i], To = ring[i + 1] });
                }
            }

            _ringMidpoints.Add(ring[ring.Length / 2]);
        }
    }

    /// <summary>The two routers that a new ring is attached to, and the start of its routers' names.</summary>
    private sealed record RingAttachment(string From, string To, string NamePrefix);
}
