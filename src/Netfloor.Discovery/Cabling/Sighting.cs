using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Cabling;

/// <summary>One neighbour row, with its far device and port looked up among the polled devices.</summary>
internal sealed record Sighting(Device Near, Neighbor Row, Device? Far, bool Doubtful)
{
    public Port? NearPort => Row.LocalPort;

    public Port? FarPort { get; init; } =
        Row.RemotePort is null && Row.RemotePortDescription is null
            ? null
            : Far?.Reading.LocalPorts.AsHeard(Row.RemotePort, Row.RemotePortDescription);

    public List<string> Protocols { get; } = [Row.Protocol];

    /// <summary>It stands for a routing adjacency, and no neighbour table has its row.</summary>
    public bool IsFromRouting { get; init; }

    /// <summary>The near port also hears devices that are not polled, so no other link will show that it is shared.</summary>
    public bool HasStrangers { get; set; }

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
internal sealed record Side(string Name, Device? Device, Port? Port)
{
    public LinkEnd End => new(Name, Port?.Name ?? "?");

    public Port? Physical => Port is null ? null : Device?.Reading.Ports.Physical(Port) ?? Port;

    /// <summary>Where the cable plugs in. All units of one port share it.</summary>
    public LinkEnd Socket => new(Name, Physical?.Name ?? "?");

    /// <summary>The interfaces whose traffic crosses this port: itself, and its LAG.</summary>
    public LinkEnd[] Carriers =>
        Port is null ? []
        : Device?.Reading.Ports.BundleOf(Port) is { } bundle ? [Socket, new(Name, bundle.Name)]
        : [Socket];

    public bool IsBundleOfUnknownMembers =>
        Physical is { } port && PortKinds.IsBundle(port) && Device?.Reading.Ports.MembersOf(port).Any() == false;

    /// <summary>A routing protocol has or had a neighbour on it.</summary>
    public bool HasPeers =>
        Device?.Reading.Routing.Peers.Any(peer => peer.LocalPort is not null && Carries(peer.LocalPort)) == true;

    /// <summary>It is a routed port with a subnet of its own, and so is neither a switch port nor unnumbered.</summary>
    public bool HasSubnet =>
        Device?.Reading.Routing.Addresses.Any(own =>
            own is { Length: not (32 or 128), Address.IsIPv6LinkLocal: false } && Carries(own.Port)
        ) == true;

    private bool Carries(Port port) => Carriers.Contains((this with { Port = port }).Socket);
}

/// <summary>Two ports that hear each other, or one that hears the other. Not yet known to be a cable.</summary>
internal sealed record Adjacency(Side Near, Side Far, IReadOnlyList<Sighting> Evidence)
{
    public Side[] Sides => [Near, Far];

    public bool IsMutual => Evidence.Count > 1;

    public static Adjacency Of(Sighting only) =>
        new(
            new Side(only.Near.Name, only.Near, only.NearPort),
            new Side(only.FarName, only.Far, only.FarPortOrId),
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
            Rows =
            [
                .. Evidence
                    .Where(sighting => !sighting.IsFromRouting)
                    .Select(sighting => (sighting.Near.Name, sighting.Row.Key, sighting.FarName)),
            ],
            Bundle = new[] { from, to }
                .Select(side =>
                    side.Port is not null && side.Device?.Reading.Ports.BundleOf(side.Port) is { } bundle
                        ? $"{side.Name}:{bundle.Name}"
                        : null
                )
                .FirstOrDefault(name => name is not null),
        };
    }
}
