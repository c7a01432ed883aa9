namespace Netfloor.Demo;

/// <summary>Simulated routers and the cables between them.</summary>
internal sealed class SimulatedNetwork(TimeProvider time) : IDisposable
{
    public const string Community = "simulated";
    private readonly Lock _gate = new();
    private readonly Dictionary<string, SimulatedRouter> _routers = [];
    private uint _cables;

    public IReadOnlyCollection<SimulatedRouter> Routers => _routers.Values;

    /// <summary>The router of that name, which is started if it is new.</summary>
    public SimulatedRouter this[string name] =>
        _routers.TryGetValue(name, out var router)
            ? router
            : _routers[name] = new SimulatedRouter(name, _routers.Count + 1, _gate, time);

    /// <summary>The keys of a config that polls all the routers.</summary>
    public string DeviceConfig =>
        $"auths:\n  simulated: {{community: {Community}}}\ndevices:\n"
        + string.Concat(Routers.Select(router => $"  - {{address: \"{router.Agent.Address}\"}}\n"));

    public SimulatedPort AddPort(string router, string? name = null)
    {
        var ports = this[router].Ports;
        var port = new SimulatedPort(this[router], name ?? $"eth{ports.Count + 1}", (uint)ports.Count + 101);
        Change(() => ports.Add(port), port.Router);
        return port;
    }

    /// <summary>Lays a cable between new ports, and gives the one on <paramref name="from"/>.</summary>
    public SimulatedPort Connect(string from, string to, string? portName = null)
    {
        var (near, far) = (AddPort(from, portName), AddPort(to, portName));
        var subnet = (10u << 24) + (4 * _cables++);
        (near.Address, far.Address) = (subnet + 1, subnet + 2);
        Change(() => (near.Peer, far.Peer) = (far, near), near.Router, far.Router);
        return near;
    }

    /// <summary>Makes a change that all agents see at the same moment.</summary>
    /// <param name="change">The change.</param>
    /// <param name="affected">The routers that can tell. None means all.</param>
    public void Change(Action change, params SimulatedRouter[] affected)
    {
        lock (_gate)
        {
            change();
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
