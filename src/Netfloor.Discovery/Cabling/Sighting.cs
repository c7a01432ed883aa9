namespace Netfloor.Discovery.Cabling;

/// <summary>One neighbour row, with its far device and port looked up among the polled devices.</summary>
internal sealed record Sighting(Device Near, Neighbor Row, Device? Far, bool Doubtful)
{
    public Port? NearPort => Row.LocalPort;

    public Port? FarPort { get; } = Far?.Reading.LocalPorts.AsHeard(Row.RemotePort, Row.RemotePortDescription);

    public List<string> Protocols { get; } = [Row.Protocol];

    /// <summary>The near port hears other devices too.</summary>
    public bool IsCrowded { get; set; }

    /// <summary>Some of those are not polled, so no other link will show that the port is shared.</summary>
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
}

/// <summary>Two ports that hear each other, or one that hears the other. Not yet known to be a cable.</summary>
internal sealed record Adjacency(Side Near, Side Far, IReadOnlyList<Sighting> Evidence)
{
    public Side[] Sides => [Near, Far];

    public bool IsMutual => Evidence.Count > 1;

    public static Adjacency Of(Sighting only) =>
        new(new Side(only.Near.Name, only.Near, only.NearPort), new Side(only.FarName, only.Far, only.FarPortOrId), [only]);

    public DiscoveredLink ToLink()
    {
        var cable = new Cable(Near.End, Far.End);
        var (from, to) = cable.From == Near.End ? (Near, Far) : (Far, Near);
        return new DiscoveredLink(cable, from.Port, to.Port)
        {
            Protocols = [.. Evidence.SelectMany(sighting => sighting.Protocols).Distinct().Order()],
            SeenFromBothEnds = IsMutual,
            Rows = [.. Evidence.Select(sighting => (sighting.Near.Name, sighting.Row.Key, sighting.FarName))],
            Bundle = new[] { from, to }
                .Select(side => side.Port is not null && side.Device?.Reading.Ports.BundleOf(side.Port) is { } bundle ? $"{side.Name}:{bundle.Name}" : null)
                .FirstOrDefault(name => name is not null),
        };
    }
}
