using Netfloor.Snmp;

namespace Netfloor.Demo;

/// <summary>A router that serves the system group, IF-MIB, LLDP-MIB and its <see cref="SimulatedRoutingMib"/> over real SNMP on loopback.</summary>
internal sealed class SimulatedRouter : IDisposable
{
    private static readonly Oid System = Oid.Parse("1.3.6.1.2.1.1");
    private static readonly Oid IfEntry = Oid.Parse("1.3.6.1.2.1.2.2.1");
    private static readonly Oid IfXEntry = Oid.Parse("1.3.6.1.2.1.31.1.1.1");
    private static readonly Oid Entity = Oid.Parse("1.3.6.1.2.1.47.1");
    private static readonly Oid Lldp = Oid.Parse("1.0.8802.1.1.2.1");

    private readonly Lock _gate;
    private readonly TimeProvider _time;
    private readonly byte[] _chassis;
    private long _bootedAt;
    private MibView? _view;

    /// <param name="name">Its sysName.</param>
    /// <param name="serial">Makes its chassis id.</param>
    /// <param name="gate">Held by whoever changes the network that it is part of.</param>
    /// <param name="time">Its clock.</param>
    public SimulatedRouter(string name, int serial, Lock gate, TimeProvider time)
    {
        Name = name;
        Serial = serial;
        _gate = gate;
        _time = time;
        _bootedAt = time.GetTimestamp();
        _chassis = [0x02, 0, 0, (byte)(serial >> 16), (byte)(serial >> 8), (byte)serial];
        Agent = new SnmpAgent(new Secret(SimulatedNetwork.Community), View, time);
    }

    public string Name { get; }

    public SnmpAgent Agent { get; }

    public List<SimulatedPort> Ports { get; } = [];

    public bool HasPower { get; set; } = true;

    /// <summary>It forwards, but does not answer SNMP.</summary>
    public bool IsSilent { get; set; }

    public bool RunsLldp { get; set; } = true;

    public bool RunsOspf { get; set; }

    public int Serial { get; }

    private long Uptime => (long)(_time.GetElapsedTime(_bootedAt).TotalSeconds * 100) + 1;

    /// <summary>Starts the agent anew, as a reboot does.</summary>
    public void Restart()
    {
        _bootedAt = _time.GetTimestamp();
        Ports.ForEach(port => port.LastChangeTicks = 0);
    }

    /// <summary>Takes in what has changed on its ports.</summary>
    public void Refresh()
    {
        foreach (var port in Ports.Where(port => port.WasUp != port.IsUp))
        {
            (port.WasUp, port.LastChangeTicks) = (port.IsUp, Uptime);
        }

        _view = null;
    }

    /// <summary>Builds its tables now, and not at the first request.</summary>
    public void BuildMib() => View();

    public void Dispose() => Agent.Dispose();

    private MibView? View()
    {
        lock (_gate)
        {
            return HasPower && !IsSilent
                ? (_view ??= new MibView(Entries().Concat(SimulatedRoutingMib.Entries(this)).Concat(Cards()))).With(
                    System.Append(3, 0),
                    SnmpValue.Of(Uptime, SnmpType.TimeTicks)
                )
                : null;
        }
    }

    // A chassis with two cards, as ENTITY-MIB gives it.
    private IEnumerable<VarBind> Cards()
    {
        const int Chassis = 3,
            Module = 9,
            Port = 10;
        var placed = Ports.FindAll(port => port.Card is not null);
        (uint Index, int Parent, int Class, string Name)[] entities =
            placed.Count == 0 ? [] : [(1, 0, Chassis, Name), (2, 1, Module, "slot 1"), (3, 1, Module, "slot 2")];
        return entities
            .Concat(placed.Select(port => (Index: port.IfIndex, Parent: port.Card!.Value + 1, Class: Port, port.Name)))
            .SelectMany(entity =>
                new VarBind[]
                {
                    new(Entity.Append(1, 1, 1, 4, entity.Index), SnmpValue.Of(entity.Parent)),
                    new(Entity.Append(1, 1, 1, 5, entity.Index), SnmpValue.Of(entity.Class)),
                    new(Entity.Append(1, 1, 1, 7, entity.Index), SnmpValue.Of(entity.Name)),
                }
            )
            .Concat(
                placed.Select(port => new VarBind(
                    Entity.Append(3, 2, 1, 2, port.IfIndex, 0),
                    SnmpValue.Of(IfEntry.Append(1, port.IfIndex))
                ))
            );
    }

    private IEnumerable<VarBind> Entries()
    {
        const int MacSubtype = 4,
            NameSubtype = 5,
            Ethernet = 6;
        yield return new(System.Append(1, 0), SnmpValue.Of("netfloor simulated router"));
        yield return new(System.Append(3, 0), SnmpValue.Of(0, SnmpType.TimeTicks));
        yield return new(System.Append(5, 0), SnmpValue.Of(Name));

        // Its neighbours lose it at once, so it advertises the shortest hold time that there is.
        yield return new(Lldp.Append(1, 1, 0), SnmpValue.Of(1));
        yield return new(Lldp.Append(1, 2, 0), SnmpValue.Of(1));
        yield return new(Lldp.Append(3, 1, 0), SnmpValue.Of(MacSubtype));
        yield return new(Lldp.Append(3, 2, 0), SnmpValue.Of(_chassis));
        foreach (var (position, port) in Ports.Index())
        {
            var (index, number) = (port.IfIndex, (uint)position + 1);
            yield return new(IfEntry.Append(2, index), SnmpValue.Of(port.Name));
            yield return new(IfEntry.Append(3, index), SnmpValue.Of(Ethernet));
            yield return new(IfEntry.Append(6, index), SnmpValue.Of([0x06, (byte)number, .. _chassis[2..]]));
            yield return new(IfEntry.Append(7, index), SnmpValue.Of(port.IsShut ? 2 : 1));
            yield return new(IfEntry.Append(8, index), SnmpValue.Of(port.IsUp ? 1 : 2));
            yield return new(IfEntry.Append(9, index), SnmpValue.Of(port.LastChangeTicks, SnmpType.TimeTicks));
            yield return new(IfXEntry.Append(1, index), SnmpValue.Of(port.Name));
            yield return new(IfXEntry.Append(18, index), SnmpValue.Of(""));
            yield return new(Lldp.Append(3, 7, 1, 2, number), SnmpValue.Of(NameSubtype));
            yield return new(Lldp.Append(3, 7, 1, 3, number), SnmpValue.Of(port.Name));
            if (
                port is { IsUp: true, BlocksLldp: false, Peer: { Router.RunsLldp: true, BlocksLldp: false } peer }
                && RunsLldp
            )
            {
                SnmpValue[] row =
                [
                    SnmpValue.Of(MacSubtype),
                    SnmpValue.Of(peer.Router._chassis),
                    SnmpValue.Of(NameSubtype),
                    SnmpValue.Of(peer.Name),
                    SnmpValue.Of(""),
                    SnmpValue.Of(peer.Router.Name),
                ];
                foreach (var (column, value) in row.Index())
                {
                    yield return new(Lldp.Append(4, 1, 1, (uint)column + 4, 0, number, 1), value);
                }
            }
        }
    }
}
