namespace Netfloor.Demo;

/// <summary>A set of simulated routers and the cables between them, for the demo and for tests.</summary>
internal sealed class SimulatedNetwork(TimeProvider time) : IDisposable
{
    public const string Community = "simulated";

    private const uint FirstIfIndex = 101;

    // Each cable gets a /30 subnet of its own, counting up from 10.0.0.0.
    private const uint FirstSubnet = 10u << 24;
    private const uint AddressesPerSubnet = 4;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, SimulatedRouter> _routers = [];
    private uint _nextSubnet = FirstSubnet;

    public IReadOnlyCollection<SimulatedRouter> Routers => _routers.Values;

    /// <summary>The routes of the network as it is, or null until <see cref="StartRouting"/> has been called.</summary>
    public SimulatedRouting? Routing { get; private set; }

    /// <summary>Gets the router with that name, and starts it first if there is none yet.</summary>
    public SimulatedRouter this[string name]
    {
        get
        {
            if (!_routers.TryGetValue(name, out var router))
            {
                router = new SimulatedRouter(name, serial: _routers.Count + 1, _gate, time);
                _routers[name] = router;
            }

            return router;
        }
    }

    /// <summary>The sections <c>auths</c> and <c>devices</c> of a config that polls all the routers, as YAML.</summary>
    public string DeviceConfig =>
        $"auths:\n  simulated: {{community: {Community}}}\ndevices:\n"
        + string.Concat(Routers.Select(router => $"  - {{address: \"{router.Agent.Address}\"}}\n"));

    /// <summary>Adds a port with no cable. The default names are eth1, eth2 and so on.</summary>
    public SimulatedPort AddPort(string router, string? name = null)
    {
        var owner = this[router];
        var position = owner.Ports.Count;
        var port = new SimulatedPort(owner, name ?? $"eth{position + 1}", FirstIfIndex + (uint)position);
        Change(() => owner.Ports.Add(port), owner);
        return port;
    }

    /// <summary>Adds a port to each of two routers, and joins the ports by a cable.</summary>
    /// <returns>The new port on the router <paramref name="from"/>.</returns>
    public SimulatedPort Connect(string from, string to, string? portName = null)
    {
        var near = AddPort(from, portName);
        var far = AddPort(to, portName);
        near.Address = _nextSubnet + 1;
        far.Address = _nextSubnet + 2;
        _nextSubnet += AddressesPerSubnet;

        void PlugIn()
        {
            near.Peer = far;
            far.Peer = near;
        }

        Change(PlugIn, near.Router, far.Router);
        return near;
    }

    /// <summary>Makes every router run OSPF, and gives it a loopback address and a forwarding table.</summary>
    public void StartRouting() =>
        Change(() =>
        {
            Routing = new SimulatedRouting(Routers);
            foreach (var router in Routers)
            {
                router.RunsOspf = true;
                router.ListRoutes = () => Routing.ListRoutes(router);
            }
        });

    /// <summary>Changes routers or ports atomically, so that no agent answers from a half-changed network.</summary>
    /// <param name="change">Sets the properties that are to change.</param>
    /// <param name="affected">The routers whose tables the change affects. If none is given, all are refreshed.</param>
    public void Change(Action change, params SimulatedRouter[] affected)
    {
        lock (_gate)
        {
            change();
            if (Routing is not null)
            {
                // Any change may move the routes of every router.
                Routing = new SimulatedRouting(Routers);
                affected = [];
            }

            foreach (var router in affected.Length > 0 ? affected : Routers)
            {
                router.Refresh();
            }
        }
    }

    public void Dispose()
    {
        foreach (var router in Routers)
        {
            router.Dispose();
        }
    }
}
