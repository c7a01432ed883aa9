using Netfloor.Analysis.Views;
using Netfloor.Monitoring.Tests.GroundTruth;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Evidence;

/// <summary>Routers whose tables a test dictates, watched by the service's own tracking on a fake clock.</summary>
/// <remarks>
/// BGP routes follow from the export policies. The routes of interior protocols are given by the test.
/// </remarks>
internal sealed class ScriptedNetwork : IDisposable
{
    private const int RoundsToSettle = 12;

    private readonly PhysicalNetwork _devices = new();
    private readonly Dictionary<string, MibView> _views = [];

    public List<ScriptedRouter> Routers { get; } = [];

    public List<ScriptedCable> Cables { get; } = [];

    public List<ScriptedAdjacency> Adjacencies { get; } = [];

    public Watcher Watcher { get; private set; }

    public IReadOnlySet<RoutingFact> Facts => Watcher.State.Routing;

    /// <summary>Gets the device of this name, and adds it if there is none.</summary>
    public ScriptedRouter this[string name]
    {
        get
        {
            if (!Routers.Exists(router => router.Name == name))
            {
                _ = _devices[name];
                Routers.Add(new ScriptedRouter(name, Routers.Count + 1));
            }

            return Routers.Find(router => router.Name == name);
        }
    }

    /// <summary>Lays a cable with an adjacency in each of the areas. The names must be in ordinal order.</summary>
    public ScriptedCable Connect(string first, string second, params string[] areas)
    {
        var cable = new ScriptedCable(this[first], this[second]);
        Cables.Add(cable);
        if (areas.Length > 0)
        {
            AddAdjacency((first, second), (second, first), areas).IsUp = () => cable.IsUp;
        }

        return cable;
    }

    /// <summary>Adds an adjacency between two routers, each on its port towards some device.</summary>
    public ScriptedAdjacency AddAdjacency(
        (string Router, string Towards) first,
        (string Router, string Towards) second,
        params string[] areas
    )
    {
        ScriptedRouter[] ends = [this[first.Router], this[second.Router]];
        string[] ports = [$"to-{first.Towards}", $"to-{second.Towards}"];
        Adjacencies.Add(new ScriptedAdjacency(Adjacencies.Count, ends, ports, [.. areas]) { IsUp = () => true });
        return Adjacencies[^1];
    }

    /// <summary>Starts the service with one pair, and with links of 99% between routers that never fail.</summary>
    public void Watch(string from, string to)
    {
        UpdateAgents();
        var declared = $$"""
            network:
              nodes: [{{string.Join(", ", Routers.Select(router => $"{{name: {router.Name}, availability: 1}}"))}}]
              links: [{{string.Join(", ", Cables.Select(cable => $"{{name: '{cable.Name}', availability: 99%}}"))}}]
            pairs: [{name: p, from: {{from}}, to: {{to}}}]
            """;
        Watcher = new Watcher(_devices, declared, new Random(1), agentOf: device => new Agent(this, device.Name));
        Assert.True(Watcher.State.IsSettled);
    }

    /// <summary>
    /// Makes a change, and lets the service poll once. It reads all tables first if that is asked for.
    /// </summary>
    public void Change(Action change, bool discovers = false)
    {
        change();
        UpdateAgents();
        Watcher.Time.Advance(Watcher.Poll);
        Watcher.Round(discovers);
    }

    /// <summary>Makes a change, and lets the service read and poll for longer than any finding needs to last.</summary>
    public void ChangeAndSettle(Action change)
    {
        Change(change, discovers: true);
        for (var round = 0; round < RoundsToSettle; round++)
        {
            Change(() => { });
        }
    }

    public void Restart(Action changeWhileStopped = null)
    {
        Watcher.Kill();
        if (changeWhileStopped is not null)
        {
            changeWhileStopped();
            UpdateAgents();
        }

        Watcher.Time.Advance(Watcher.Poll);
        Watcher.Start();
    }

    public List<T> ListFacts<T>() => [.. Facts.OfType<T>().OrderBy(fact => $"{fact}", StringComparer.Ordinal)];

    /// <summary>Returns the facts that the history gives for the time just after the service first started.</summary>
    public IReadOnlySet<RoutingFact> ReadEarliestFacts() =>
        Watcher.Store.ReadTopology().RoutingHistory.GetVersions(new History.Period(Watcher.Zero, Watcher.Now))[0].Facts;

    /// <summary>Asserts that the pair's lower bound is that of disjoint paths with these numbers of links.</summary>
    public void AssertPaths(View view, params int[] linksPerPath)
    {
        var unavailability = linksPerPath.Aggregate(1.0, (product, links) => product * (1 - Math.Pow(0.99, links)));
        var bound = Watcher.Solve(Watcher.Model().Model, view).Result.Unavailability.Max;
        Assert.InRange(bound, unavailability * (1 - 1e-9), Math.Min(1, unavailability * 1.011));
    }

    public void Dispose() => Watcher?.Dispose();

    private void UpdateAgents()
    {
        var bgpRoutes = ScriptedBgp.Converge(this);
        foreach (var router in Routers)
        {
            _views[router.Name] = ScriptedTables.Build(this, router, bgpRoutes[router]);
        }
    }

    /// <summary>Answers from a device's latest tables, unless the device is silent.</summary>
    private sealed class Agent(ScriptedNetwork network, string device) : ISnmpClient
    {
        private MibView View => network[device].IsSilent ? throw new SnmpException("timeout") : network._views[device];

        public async Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
            await View.GetAsync(oids, cancel);

        public async Task<IReadOnlyList<VarBind>> GetNextAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
            await View.GetNextAsync(oids, cancel);

        public async Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
            IReadOnlyList<Oid> columns,
            CancellationToken cancel
        ) => await View.WalkAsync(columns, cancel);
    }
}
