using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Cabling;

/// <summary>One neighbour row, with its far device and port looked up among the polled devices.</summary>
internal sealed record ResolvedNeighbor(Device Near, Neighbor Row, Device? Far, bool HasChassisMismatch)
{
    public Port? NearPort => Row.LocalPort;

    public Port? FarPort { get; init; } =
        Row.RemotePort is null && Row.RemotePortDescription is null
            ? null
            : Far?.Reading.PortResolver.ResolveAdvertisedPort(Row.RemotePort, Row.RemotePortDescription);

    public List<string> Protocols { get; } = [Row.Protocol];

    /// <summary>It stands for a routing adjacency, and no neighbour table has its row.</summary>
    public bool IsFromRouting { get; init; }

    /// <summary>The near port also hears devices that are not polled, so no other link will show that it is shared.</summary>
    public bool PortHasUnpolledNeighbors { get; set; }

    /// <summary>The far port under the best name for it: its own device's, or else the id that was heard.</summary>
    public Port? FarPortOrId =>
        FarPort is { IfIndex: not null, IsNameless: false } || Row.RemotePort is null
            ? FarPort
            : (FarPort ?? new Port(null, "")) with
            {
                Name = Row.RemotePort,
                IsNameless = false,
            };

    /// <summary>Tells neighbours apart, polled or not.</summary>
    public string FarName => Far?.Name ?? Row.RemoteName ?? Row.RemoteChassis ?? "unnamed device";
}

/// <summary>A port of a named device. The device is null where it is not polled, and the port where no table gives it.</summary>
internal sealed record AdjacencyEnd(string DeviceName, Device? Device, Port? Port)
{
    public LinkEnd End => new(DeviceName, Port?.Name ?? "?");

    public Port? PhysicalPort => Port is null ? null : Device?.Reading.Ports.GetPhysicalPort(Port) ?? Port;

    /// <summary>Where the cable plugs in. All units of one port share it.</summary>
    public LinkEnd PhysicalEnd => new(DeviceName, PhysicalPort?.Name ?? "?");

    /// <summary>The interfaces whose traffic crosses this port: itself, and its LAG.</summary>
    public LinkEnd[] PhysicalAndLagEnds =>
        Port is null ? []
        : Device?.Reading.Ports.FindLag(Port) is { } bundle ? [PhysicalEnd, new(DeviceName, bundle.Name)]
        : [PhysicalEnd];

    public bool IsLagWithUnknownMembers =>
        PhysicalPort is { } port
        && PortClassifier.IsLag(port)
        && Device?.Reading.Ports.GetLagMembers(port).Any() == false;

    /// <summary>A routing protocol has or had a neighbour on it.</summary>
    public bool HasRoutingPeers =>
        Device?.Reading.Routing.Peers.Any(peer => peer.LocalPort is not null && Carries(peer.LocalPort)) == true;

    /// <summary>It is a routed port with a subnet of its own, and so is neither a switch port nor unnumbered.</summary>
    public bool HasSubnet =>
        Device?.Reading.Routing.Addresses.Any(own =>
            own is { PrefixLength: not (32 or 128), Address.IsIPv6LinkLocal: false } && Carries(own.Port)
        ) == true;

    private bool Carries(Port port) => PhysicalAndLagEnds.Contains((this with { Port = port }).PhysicalEnd);
}

/// <summary>Two ports that hear each other, or one that hears the other. Not yet known to be a cable.</summary>
internal sealed record Adjacency(AdjacencyEnd Near, AdjacencyEnd Far, IReadOnlyList<ResolvedNeighbor> Evidence)
{
    public AdjacencyEnd[] Ends => [Near, Far];

    public bool IsMutual => Evidence.Count > 1;

    public static Adjacency CreateOneSided(ResolvedNeighbor only) =>
        new(
            new AdjacencyEnd(only.Near.Name, only.Near, only.NearPort),
            new AdjacencyEnd(only.FarName, only.Far, only.FarPortOrId),
            [only]
        );

    public DiscoveredLink ToLink()
    {
        var cable = new Cable(Near.End, Far.End);
        var (from, to) = cable.From == Near.End ? (Near, Far) : (Far, Near);
        return new DiscoveredLink(cable, from.Port, to.Port)
        {
            Protocols = [.. Evidence.SelectMany(sighting => sighting.Protocols).Distinct().Order()],
            SeenFromBothEnds = IsMutual,
            NeighborRows =
            [
                .. Evidence
                    .Where(sighting => !sighting.IsFromRouting)
                    .Select(sighting => (sighting.Near.Name, sighting.Row.Key, sighting.FarName)),
            ],
            Bundle = new[] { from, to }
                .Select(side =>
                    side.Port is not null && side.Device?.Reading.Ports.FindLag(side.Port) is { } bundle
                        ? $"{side.DeviceName}:{bundle.Name}"
                        : null
                )
                .FirstOrDefault(name => name is not null),
        };
    }
}
