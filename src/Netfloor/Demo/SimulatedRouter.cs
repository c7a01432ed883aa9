using System.Net;
using Netfloor.Snmp;

namespace Netfloor.Demo;

/// <summary>One SNMP request that a <see cref="SimulatedRouter"/> has received.</summary>
/// <param name="At">When the request was handled. An answer shows the router as it was at that moment.</param>
/// <param name="IsAnswered">False if the router was silent or had no power.</param>
internal readonly record struct SimulatedRequest(DateTimeOffset At, bool IsAnswered);

/// <summary>A simulated router, which serves its <see cref="SimulatedMib"/> over real SNMP on loopback.</summary>
/// <remarks>Set its properties inside <see cref="SimulatedNetwork.Change"/>, so that the agents show them.</remarks>
internal sealed class SimulatedRouter : IDisposable
{
    private const int TicksPerSecond = 100;

    private readonly Lock _networkGate;
    private readonly TimeProvider _time;
    private long _bootTimestamp;
    private MibView? _cachedMib;
    private List<SimulatedRoute>? _routes;

    /// <param name="name">The router's sysName.</param>
    /// <param name="serial">A number that is unique in the network.</param>
    /// <param name="networkGate">The lock that is held while any part of the network changes.</param>
    /// <param name="time">The clock of the router's uptime.</param>
    public SimulatedRouter(string name, int serial, Lock networkGate, TimeProvider time)
    {
        Name = name;
        SysName = name;
        Serial = serial;
        _networkGate = networkGate;
        _time = time;
        _bootTimestamp = time.GetTimestamp();
        Agent = new SnmpAgent(new Secret(SimulatedNetwork.Community), HandleRequest, time);
    }

    /// <summary>
    /// The agent's request log: raised for each request that has the right community. The network cannot change while
    /// a handler runs.
    /// </summary>
    public event Action<SimulatedRequest>? RequestReceived;

    public string Name { get; }

    /// <summary>The name that the router reports, which differs from <see cref="Name"/> after a rename.</summary>
    public string SysName { get; set; }

    /// <summary>The number from which the router's MAC addresses and its router id are made.</summary>
    public int Serial { get; }

    public SnmpAgent Agent { get; }

    public List<SimulatedPort> Ports { get; } = [];

    public bool HasPower { get; set; } = true;

    /// <summary>Whether the router ignores SNMP, while its links go on working.</summary>
    public bool IsSilent { get; set; }

    public bool RunsLldp { get; set; } = true;

    public bool RunsOspf { get; set; }

    /// <summary>The router id, which is also the loopback address of a router that has one.</summary>
    public IPAddress RouterId => new([172, 16, (byte)(Serial >> 8), (byte)Serial]);

    /// <summary>Computes the router's routes. If it is null, the router has no loopback and no routes.</summary>
    public Func<List<SimulatedRoute>>? ListRoutes { get; set; }

    /// <summary>Whether the agent serves the router's routes.</summary>
    public bool ServesRoutes { get; set; } = true;

    /// <summary>Whether the agent goes on serving the routes that it served last, as from a cache.</summary>
    public bool HasStaleRoutes { get; set; }

    /// <summary>The routers that this one learns routes to, or null for all. This keeps large networks small.</summary>
    public HashSet<SimulatedRouter>? LearnedDestinations { get; set; }

    /// <summary>The routers whose routes a filter keeps out of this one's table. No other router notices.</summary>
    public HashSet<SimulatedRouter> FilteredDestinations { get; } = [];

    /// <summary>The routes that replace learned ones.</summary>
    public List<SimulatedRoute> StaticRoutes { get; } = [];

    // It starts at 1, because an ifLastChange of 0 means that a port has not changed since the agent started.
    private long UptimeTicks => (long)(_time.GetElapsedTime(_bootTimestamp).TotalSeconds * TicksPerSecond) + 1;

    private bool IsAnswering => HasPower && !IsSilent;

    /// <summary>Resets sysUpTime and each port's ifLastChange, as a reboot does.</summary>
    public void Restart()
    {
        _bootTimestamp = _time.GetTimestamp();
        foreach (var port in Ports)
        {
            port.LastChangeTicks = 0;
        }
    }

    /// <summary>Makes the agent show what has changed on the router, its ports and its neighbours.</summary>
    public void Refresh()
    {
        var uptimeTicks = UptimeTicks;
        foreach (var port in Ports)
        {
            port.UpdateLastChange(uptimeTicks);
        }

        _cachedMib = null;
    }

    /// <summary>Builds the router's tables now, so that the first request does not have to wait for that.</summary>
    public void BuildMib()
    {
        lock (_networkGate)
        {
            GetMib();
        }
    }

    public void Dispose() => Agent.Dispose();

    /// <summary>Logs a request. The agent calls it for each one, and a test may do so in the agent's place.</summary>
    /// <returns>The values to answer from, or null to send no answer.</returns>
    public MibView? HandleRequest()
    {
        lock (_networkGate)
        {
            RequestReceived?.Invoke(new SimulatedRequest(_time.GetUtcNow(), IsAnswering));
            if (!IsAnswering)
            {
                return null;
            }

            return GetMib().With(SimulatedMib.SysUpTime, SnmpValue.Of(UptimeTicks, SnmpType.TimeTicks));
        }
    }

    private MibView GetMib()
    {
        if (_cachedMib is null)
        {
            _routes = HasStaleRoutes && _routes is not null ? _routes : ListRoutes?.Invoke();
            _cachedMib = SimulatedMib.Build(this, _routes);
        }

        return _cachedMib;
    }
}
