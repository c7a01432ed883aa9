using Netfloor.Discovery;

namespace Netfloor.Demo;

/// <summary>A port of a <see cref="SimulatedRouter"/>, with the faults that can be injected on it.</summary>
/// <remarks>Set its properties inside <see cref="SimulatedNetwork.Change"/>, so that the agents show them.</remarks>
internal sealed class SimulatedPort(SimulatedRouter router, string name, uint ifIndex)
{
    private bool _wasUp;

    public SimulatedRouter Router => router;

    public string Name => name;

    public uint IfIndex { get; set; } = ifIndex;

    /// <summary>The port at the other end of the cable, or null if no cable is plugged in.</summary>
    public SimulatedPort? Peer { get; set; }

    /// <summary>Whether the cable is broken, which takes the ports at both ends down.</summary>
    public bool IsCut { get; set; }

    /// <summary>Whether the port is administratively down.</summary>
    public bool IsShut { get; set; }

    /// <summary>Whether the cable drops LLDP frames, as some carriers' circuits do.</summary>
    public bool BlocksLldp { get; set; }

    /// <summary>Whether the cable drops routing packets while the ports at both ends stay up.</summary>
    public bool BlocksRouting { get; set; }

    /// <summary>The line card that the port is on, 1 or 2. It is null in a router that has no cards.</summary>
    public int? Card { get; set; }

    /// <summary>The port's IPv4 address as a number, on a /30 that it shares with its peer. 0 means none.</summary>
    public uint Address { get; set; }

    /// <summary>The value of ifLastChange: the router's uptime when the port last went up or down.</summary>
    public long LastChangeTicks { get; set; }

    public bool IsUp => IsWorking && Peer is { IsWorking: true };

    /// <summary>The cable as netfloor names it. The port must have a peer.</summary>
    public Cable Cable => new(new LinkEnd(router.Name, name), new LinkEnd(Peer!.Router.Name, Peer.Name));

    private bool IsWorking => !IsCut && !IsShut && router.HasPower;

    /// <summary>Sets <see cref="LastChangeTicks"/> if the port has gone up or down since the last call.</summary>
    public void UpdateLastChange(long uptimeTicks)
    {
        if (IsUp != _wasUp)
        {
            _wasUp = IsUp;
            LastChangeTicks = uptimeTicks;
        }
    }
}
