using Netfloor.Monitoring.Tests.GroundTruth.Routed;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The SNMP agents of a <see cref="PhysicalNetwork"/>, with their LLDP and routing state.</summary>
/// <remarks>
/// The agents tell only what real ones would, and as late. A lost neighbour, for example, stays listed for its hold
/// time.
/// </remarks>
internal sealed class SimulatedAgents
{
    private readonly PhysicalNetwork _network;
    private readonly TimeProvider _time;
    private readonly SimulatedLldp _lldp;
    private readonly ISimulatedRouting _routing;
    private readonly Dictionary<PhysicalDevice, SimulatedAgent> _agents;

    public SimulatedAgents(PhysicalNetwork network, TimeProvider time, Random random)
    {
        _network = network;
        _time = time;
        _lldp = new SimulatedLldp(network, random);
        _routing = network.Routing is { } design
            ? new SimulatedRouting(design, random)
            : new SimulatedOspf(network, random);
        _agents = network.Devices.ToDictionary(
            device => device,
            device => new SimulatedAgent(device, network.Devices.IndexOf(device), _lldp, _routing, time, random)
        );

        // The protocols have converged before the test begins.
        _routing.Update(time.GetUtcNow(), isInitial: true);
        Update();
        _lldp.ListAllNeighborsFrom(time.GetUtcNow());
    }

    public ISnmpClient GetClient(PhysicalDevice device) => _agents[device];

    public bool IsReachable(PhysicalDevice device) => _agents[device].IsReachable;

    /// <summary>Brings the agents and protocols up to date. Call this after every change to the network.</summary>
    public void Update()
    {
        var working = _network.Connections.Where(connection => connection.IsWorking).ToList();
        foreach (var (device, agent) in _agents)
        {
            var hasManagementPath =
                !device.IsManagedInBand || PhysicalNetwork.HasPath(working, _network.Devices[0], device);
            agent.Update(hasManagementPath);
        }

        _routing.Update(_time.GetUtcNow(), isInitial: false);
        _lldp.Update(_time.GetUtcNow());
    }
}
