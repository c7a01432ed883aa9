using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Evidence;

/// <summary>Writes the MIB tables of one device of a <see cref="ScriptedNetwork"/>.</summary>
internal sealed class ScriptedTables
{
    private const string OspfIfAreaId = "1.3.6.1.2.1.14.7.1.3";
    private const string Isis = "1.3.6.1.2.1.138.1";
    private const string Bgp = "1.3.6.1.2.1.15";
    private const string IpCidrRouteEntry = "1.3.6.1.2.1.4.24.4.1";
    private const int LoopbackIfType = 24;
    private const int IsisAdjacencyUp = 3;
    private const int BgpIdle = 1;
    private const int BgpEstablished = 6;
    private const int BgpHoldSeconds = 9;
    private const int LocalRoute = 3;
    private const int RemoteRoute = 4;
    private const byte AsSequence = 2;
    private const int AsTrans = 23456;

    private readonly ScriptedNetwork _network;
    private readonly ScriptedRouter _router;
    private readonly FakeDevice _device;
    private readonly List<ScriptedAdjacency> _adjacencies;

    private ScriptedTables(ScriptedNetwork network, ScriptedRouter router)
    {
        _network = network;
        _router = router;
        _device = new FakeDevice(router.Name);
        _adjacencies = network.Adjacencies.FindAll(adjacency => adjacency.Ends.Contains(router));
    }

    public static MibView Build(ScriptedNetwork network, ScriptedRouter router, List<ScriptedRoute> bgpRoutes)
    {
        var tables = new ScriptedTables(network, router);
        tables.AddPorts();
        foreach (var (port, address) in router.PortAddresses)
        {
            tables._device.AddAddress(port, address);
        }

        if (tables._adjacencies.Count > 0)
        {
            tables.AddRouting(bgpRoutes);
        }

        return tables._device.View;
    }

    private static RoutingArea Parse(string area) => RoutingArea.FromText(area).Value;

    private static int ToTwoBytes(int asn) => asn > ushort.MaxValue ? AsTrans : asn;

    private void AddPorts()
    {
        foreach (var cable in _network.Cables.Where(cable => cable.Ends.Contains(_router)))
        {
            var neighbor = cable.Ends.Single(end => end != _router).Name;
            _device.AddPort($"to-{neighbor}", up: cable.IsUp);
            if (cable.IsUp)
            {
                _device.AddLldpNeighbor($"to-{neighbor}", neighbor, $"to-{_router.Name}");
            }
        }
    }

    private void AddRouting(List<ScriptedRoute> bgpRoutes)
    {
        _device.AddPort("lo", LoopbackIfType).AddAddress("lo", _router.Address, 32);
        _adjacencies.ForEach(adjacency =>
            _device.AddAddress(adjacency.GetPort(_router), adjacency.GetAddress(_router))
        );
        if (_router.ServesForwardingTable)
        {
            AddForwardingTable(bgpRoutes);
        }

        if (_router.HidesRoutingTables)
        {
            return;
        }

        _router.AddressAreas.ForEach(area => AddInterface("lo", _router.Address, Parse(area)));
        foreach (var adjacency in _adjacencies)
        {
            foreach (var area in adjacency.Areas.Select(Parse))
            {
                AddInterface(adjacency.GetPort(_router), adjacency.GetAddress(_router), area);
                AddPeer(adjacency, area);
            }
        }

        foreach (var route in _router.ServesBgpPaths ? bgpRoutes : [])
        {
            var prefix =
                route.Destination == ScriptedRouter.Default ? "0.0.0.0.0" : $"{GetAddress(route.Destination)}.32";
            var numbers = route.AsPath.Select(ToTwoBytes).SelectMany(asn => new[] { (byte)(asn >> 8), (byte)asn });
            byte[] segment = [AsSequence, (byte)route.AsPath.Length, .. numbers];
            _device.Set($"{Bgp}.6.1.5.{prefix}.{FindNextHop(route.From).Address}", segment);
        }
    }

    private void AddInterface(string port, string address, RoutingArea area)
    {
        var ifIndex = _device.GetIfIndex(port);
        switch (area.Protocol)
        {
            case RoutingProtocol.Ospf:
                _device
                    .AddOspf(_router.Number)
                    .Set($"{OspfIfAreaId}.{address}.0", new byte[] { 0, 0, 0, (byte)area.Number });
                break;
            case RoutingProtocol.Isis:
                _device
                    .Set($"{Isis}.1.1.3.0", new byte[] { 0, 0, 0, 0, 0, (byte)_router.Number })
                    .Set($"{Isis}.3.2.1.2.{ifIndex}", ifIndex)
                    .Set($"{Isis}.3.2.1.7.{ifIndex}", (int)area.Number);
                break;
            default:
                _device.Set($"{Bgp}.2.0", _router.Asn).Set($"{Bgp}.4.0", new byte[] { 1, 1, 1, (byte)_router.Number });
                break;
        }
    }

    private void AddPeer(ScriptedAdjacency adjacency, RoutingArea area)
    {
        var peer = adjacency.GetOtherEnd(_router);
        var address = adjacency.GetAddress(peer);
        var circuit = _device.GetIfIndex(adjacency.GetPort(_router));
        switch (area.Protocol)
        {
            case RoutingProtocol.Ospf when adjacency.IsUp():
                _device.AddOspf(_router.Number, address, peer.Number);
                break;
            case RoutingProtocol.Isis when adjacency.IsUp():
                _device
                    .Set($"{Isis}.6.1.1.2.{circuit}.1", IsisAdjacencyUp)
                    .Set($"{Isis}.6.1.1.6.{circuit}.1", new byte[] { 0, 0, 0, 0, 0, (byte)peer.Number })
                    .Set($"{Isis}.6.1.1.8.{circuit}.1", (int)area.Number);
                break;
            case RoutingProtocol.Bgp:
                _device
                    .Set($"{Bgp}.3.1.1.{address}", new byte[] { 1, 1, 1, (byte)peer.Number })
                    .Set($"{Bgp}.3.1.2.{address}", adjacency.IsUp() ? BgpEstablished : BgpIdle)
                    .Set($"{Bgp}.3.1.9.{address}", peer.Asn)
                    .Set($"{Bgp}.3.1.18.{address}", BgpHoldSeconds);
                break;
        }
    }

    private void AddForwardingTable(List<ScriptedRoute> bgpRoutes)
    {
        AddRow($"{_router.Address}.255.255.255.255.0.0.0.0.0", "lo", LocalRoute);
        var nextHops = _router
            .InteriorRoutes.Select(route => (Destination: route.Key, Neighbor: route.Value))
            .Concat(ScriptedBgp.SelectBest(bgpRoutes).Select(route => (route.Destination, Neighbor: route.From)))
            .DistinctBy(route => route.Destination)
            .Where(route => route.Destination != _router.Name);
        foreach (var (destination, neighbor) in nextHops)
        {
            var prefix =
                destination == ScriptedRouter.Default
                    ? "0.0.0.0.0.0.0.0"
                    : $"{GetAddress(destination)}.255.255.255.255";
            var (port, address) = FindNextHop(neighbor);
            AddRow($"{prefix}.0.{address}", port, RemoteRoute);
        }

        void AddRow(string index, string port, int type) =>
            _device
                .Set($"{IpCidrRouteEntry}.5.{index}", _device.GetIfIndex(port))
                .Set($"{IpCidrRouteEntry}.6.{index}", type);
    }

    private string GetAddress(string router) => _network[router].Address;

    private (string Port, string Address) FindNextHop(string neighbor)
    {
        var adjacency = _adjacencies.First(candidate => candidate.GetOtherEnd(_router).Name == neighbor);
        return (adjacency.GetPort(_router), adjacency.GetAddress(_network[neighbor]));
    }
}
