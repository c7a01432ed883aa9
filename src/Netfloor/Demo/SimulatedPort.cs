namespace Netfloor.Demo;

internal sealed class SimulatedPort(SimulatedRouter router, string name, uint ifIndex)
{
    public SimulatedRouter Router => router;

    public string Name => name;

    public uint IfIndex { get; set; } = ifIndex;

    public SimulatedPort? Peer { get; set; }

    /// <summary>Its cable is broken.</summary>
    public bool IsCut { get; set; }

    public bool IsShut { get; set; }

    /// <summary>Its cable is a carrier's circuit that passes no LLDP.</summary>
    public bool BlocksLldp { get; set; }

    /// <summary>Its cable carries no routing, and no port shows that.</summary>
    public bool BlocksRouting { get; set; }

    /// <summary>1 or 2, or null in a router with no cards.</summary>
    public int? Card { get; set; }

    /// <summary>Its IPv4 address as a number, on a /30 that it shares with its peer.</summary>
    public uint Address { get; set; }

    public bool WasUp { get; set; }

    public long LastChangeTicks { get; set; }

    public bool IsUp => Works && Peer is { Works: true };

    public Discovery.Cable Cable => new(new(router.Name, name), new(Peer!.Router.Name, Peer.Name));

    private bool Works => !IsCut && !IsShut && router.HasPower;
}
