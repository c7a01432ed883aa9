namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>The configuration of the routers of a <see cref="PhysicalNetwork"/>. The rest are switches.</summary>
/// <remarks>
/// Routers of one AS that run OSPF have a full mesh of internal BGP sessions between their loopbacks. Every BGP router
/// announces its own address, and no route is redistributed from one protocol into another.
/// </remarks>
internal sealed class RoutingDesign
{
    public const int Backbone = 0;

    public RoutingDesign(PhysicalNetwork network)
    {
        Network = network;
        network.Routing = this;
    }

    public PhysicalNetwork Network { get; }

    public List<Router> Routers { get; } = [];

    public List<Subnet> Subnets { get; } = [];

    /// <summary>How OSPF passes routes between its areas.</summary>
    public AreaDesign OspfAreas { get; set; } = AreaDesign.Ospf;

    public bool ServesForwardingTables { get; set; }

    public bool ServesBgpTables { get; set; } = true;

    /// <summary>For how long the agents serve an old forwarding table from their cache.</summary>
    public TimeSpan CacheTime { get; set; }

    public IEnumerable<Adjacency> Adjacencies => Subnets.SelectMany(subnet => subnet.Adjacencies);

    /// <summary>Finds a device's configuration, or null if the device is a switch.</summary>
    public Router FindRouter(PhysicalDevice device) => Routers.Find(router => router.Device == device);

    /// <summary>Lists the subnets of a router on which a protocol is configured.</summary>
    public List<Subnet> GetSubnets(Router router, Protocol protocol) =>
        Subnets.FindAll(subnet =>
            subnet.ProtocolFaults.ContainsKey(protocol) && subnet.Ports.Exists(port => port.Device == router.Device)
        );

    public bool Runs(Router router, Protocol protocol) => GetSubnets(router, protocol).Count > 0;

    public List<Router> GetInternalPeers(Router router) =>
        router.Asn is null || !Runs(router, Protocol.Ospf)
            ? []
            : Routers.FindAll(other => other != router && other.Asn == router.Asn);

    public Router AddRouter()
    {
        var router = new Router(Network[$"r{Routers.Count}"], Routers.Count);
        Routers.Add(router);
        return router;
    }

    public PhysicalDevice AddSwitch() => Network[$"s{Network.Devices.Count - Routers.Count}"];

    /// <summary>Adds a subnet that has no ports yet.</summary>
    public Subnet AddSubnet(int area, int cost, params Protocol[] protocols)
    {
        var subnet = new Subnet(Subnets.Count) { Area = area, Cost = cost };
        foreach (var protocol in protocols)
        {
            subnet.ProtocolFaults[protocol] = 0;
        }

        Subnets.Add(subnet);
        return subnet;
    }

    /// <summary>Puts a subnet on a new cable or circuit between two routers.</summary>
    public void Connect(Subnet subnet, MediumKind kind, Router one, Router other) =>
        subnet.Ports.AddRange(Network.Connect(kind, one.Device, other.Device).Ports);

    /// <summary>Puts a subnet on one new switch, or on two with a trunk that share the routers.</summary>
    public void ConnectBySwitches(Subnet subnet, bool hasTrunk, params Router[] routers)
    {
        PhysicalDevice[] switches = hasTrunk ? [AddSwitch(), AddSwitch()] : [AddSwitch()];
        if (hasTrunk)
        {
            subnet.Trunk = Network.Connect(MediumKind.Cable, switches);
        }

        foreach (var (index, router) in routers.Index())
        {
            var cable = Network.Connect(MediumKind.Cable, router.Device, switches[index % switches.Length]);
            subnet.Ports.Add(cable.Ports[0]);
        }
    }
}
