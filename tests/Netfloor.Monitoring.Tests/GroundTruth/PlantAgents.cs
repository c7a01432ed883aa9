using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The SNMP agents of a plant. They tell only what real ones would, and as late: a lost neighbour stays listed for its hold time.</summary>
internal sealed class PlantAgents
{
    public const int TransmitSeconds = 30;
    public const int HoldMultiplier = 3;

    private static readonly Oid SysUpTime = Oid.Parse("1.3.6.1.2.1.1.3.0");
    private static readonly Oid HostUptime = Oid.Parse("1.3.6.1.2.1.25.1.1.0");
    private static readonly Oid Mib2 = Oid.Parse("1.3.6.1.2.1");
    private static readonly Oid Lldp = Oid.Parse("1.0.8802.1.1.2.1");
    private static readonly Oid JuniperSlot = Oid.Parse("1.3.6.1.4.1.2636.3.3.2.1.1");
    private static readonly Oid LagPort = Oid.Parse("1.2.840.10006.300.43.1.2.1.1");

    private readonly Plant _plant;
    private readonly TimeProvider _time;
    private readonly Random _random;
    private readonly Dictionary<Box, Agent> _agents;
    private readonly Dictionary<(Socket From, Socket To), Row> _rows = [];
    private readonly Dictionary<Socket, (bool IsUp, DateTimeOffset ChangedAt)> _ports = [];
    private readonly PlantOspf _ospf;
    private uint _lastRow;

    public PlantAgents(Plant plant, TimeProvider time, Random random)
    {
        (_plant, _time, _random) = (plant, time, random);
        _agents = plant.Boxes.ToDictionary(
            box => box,
            box => new Agent(this, box) { BootedAt = Now.AddDays(-9), StartedAt = Now.AddDays(-9) }
        );
        _ospf = new PlantOspf(plant, random);
        _ospf.Update(Now, isFirst: true);
        Update();
        _rows.Values.ToList().ForEach(row => row.From = Now);
    }

    public static TimeSpan Hold => TimeSpan.FromSeconds(TransmitSeconds * HoldMultiplier);

    private DateTimeOffset Now => _time.GetUtcNow();

    public ISnmpClient Of(Box box) => _agents[box];

    public bool Answers(Box box) => _agents[box].IsReachable;

    /// <summary>Takes in whatever has changed in the plant.</summary>
    public void Update()
    {
        var working = _plant.Spans.Where(span => span.Works).ToList();
        foreach (var (box, agent) in _agents)
        {
            agent.Update(
                box.HasPower && box.AgentFaults == 0,
                !box.IsManagedInBand || Plant.Joins(working, _plant.Boxes[0], box)
            );
            foreach (
                var port in box.Ports.Where(port => !_ports.TryGetValue(port, out var last) || last.IsUp != port.IsUp)
            )
            {
                _ports[port] = (port.IsUp, _ports.ContainsKey(port) ? Now : default);
            }
        }

        _ospf.Update(Now, isFirst: false);
        var flowing = _plant
            .Spans.SelectMany(span => new[] { (From: span.One, To: span.Other), (From: span.Other, To: span.One) })
            .Where(way =>
                way.From.Box.RunsLldp
                && way.To.Box.RunsLldp
                && !way.From.Medium.BlocksLldp
                && way.From.Medium.PassesFrames(way.From, way.To)
            )
            .ToHashSet();
        foreach (var (way, row) in _rows.Where(entry => !flowing.Contains(entry.Key)).ToList())
        {
            var isFlushed =
                !way.To.Box.RunsLldp || (!way.To.IsUp && !way.To.Box.KeepsRowsOfDownPorts) || row.From > Now;
            row.Until = isFlushed ? Now : row.Until ?? Now + Hold - NextFrame();
        }

        foreach (var way in flowing)
        {
            _rows[way] =
                _rows.GetValueOrDefault(way) is { } row && !(row.Until <= Now)
                    ? row
                    : new Row(++_lastRow) { From = Now + NextFrame() };
            _rows[way].Until = null;
        }
    }

    private TimeSpan NextFrame() => TimeSpan.FromSeconds(_random.Next(TransmitSeconds));

    private sealed class Row(uint index)
    {
        public uint Index => index;

        public DateTimeOffset From { get; set; }

        public DateTimeOffset? Until { get; set; }
    }

    private sealed class Agent(PlantAgents all, Box box) : ISnmpClient
    {
        private bool _hadPower = true;
        private bool _wasRunning = true;
        private uint _firstIfIndex = 10;
        private (MibView View, DateTimeOffset Until)? _served;

        public DateTimeOffset BootedAt { get; set; }

        public DateTimeOffset StartedAt { get; set; }

        public bool IsReachable { get; private set; }

        public void Update(bool isRunning, bool hasPath)
        {
            BootedAt = box.HasPower && !_hadPower ? all.Now : BootedAt;
            if (isRunning && !_wasRunning)
            {
                StartedAt = all.Now;
                _firstIfIndex = (uint)all._random.Next(10, 13);
                all._rows.Keys.Where(way => way.To.Box == box).ToList().ForEach(way => all._rows.Remove(way));
            }

            (_hadPower, _wasRunning) = (box.HasPower, isRunning);
            (IsReachable, _served) = (isRunning && hasPath, null);
        }

        public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
            Serve() is { } view
                ? Task.FromResult<IReadOnlyList<SnmpValue>>([
                    .. oids.Select(oid =>
                        oid.Equals(SysUpTime) ? Ticks(StartedAt, all.Now)
                        : oid.Equals(HostUptime) && box.ServesHostUptime ? Ticks(BootedAt, all.Now)
                        : view.Get(oid)
                    ),
                ])
                : Task.FromException<IReadOnlyList<SnmpValue>>(new SnmpException("no answer", isSilence: true));

        public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
            IReadOnlyList<Oid> columns,
            CancellationToken cancel
        ) =>
            Serve()?.WalkAsync(columns, cancel)
            ?? Task.FromException<IReadOnlyList<IReadOnlyList<VarBind>>>(
                new SnmpException("no answer", isSilence: true)
            );

        private static SnmpValue Ticks(DateTimeOffset from, DateTimeOffset to) =>
            SnmpValue.Of(
                to > from ? (uint)((to - from).Ticks / (10 * TimeSpan.TicksPerMillisecond)) : 0,
                SnmpType.TimeTicks
            );

        private MibView Serve()
        {
            if (!IsReachable || (box.LossySpells > 0 && all._random.Next(5) == 0))
            {
                return null;
            }

            if (!(_served?.Until > all.Now))
            {
                var rows = all._rows.Where(entry => entry.Key.To.Box == box).ToList();
                var changes = rows.SelectMany(entry => new[] { entry.Value.From, entry.Value.Until })
                    .Concat(all._ospf.Changes(box))
                    .Where(at => at > all.Now);
                var listed = rows.Where(entry => entry.Value.From <= all.Now && !(entry.Value.Until <= all.Now));
                _served = (
                    new MibView([
                        .. Interfaces(),
                        .. all._ospf.Entries(box, IfIndex, all.Now),
                        .. box.LldpStops == 0 || box.HidesThatLldpIsOff ? Neighbors(listed) : [],
                    ]),
                    changes.Min() ?? DateTimeOffset.MaxValue
                );
            }

            return _served.Value.View;
        }

        private uint IfIndex(Socket port) => _firstIfIndex + (uint)box.Ports.IndexOf(port);

        private IEnumerable<VarBind> Interfaces()
        {
            yield return new(Mib2.Append(1, 5, 0), SnmpValue.Of(box.Name));
            yield return new(Mib2.Append(4, 1, 0), SnmpValue.Of(box.IsHost ? 2 : 1));
            foreach (var port in box.Ports)
            {
                var index = IfIndex(port);
                yield return new(Mib2.Append(31, 1, 1, 1, 1, index), SnmpValue.Of(port.Name));
                yield return new(
                    Mib2.Append(2, 2, 1, 6, index),
                    SnmpValue.Of([2, 0, 0, 0, (byte)all._plant.Boxes.IndexOf(box), (byte)box.Ports.IndexOf(port)])
                );
                yield return new(Mib2.Append(2, 2, 1, 7, index), SnmpValue.Of(port.Shuts > 0 ? 2 : 1));
                yield return new(Mib2.Append(2, 2, 1, 8, index), SnmpValue.Of(port.IsUp ? 1 : 2));
                yield return new(Mib2.Append(2, 2, 1, 9, index), Ticks(StartedAt, all._ports[port].ChangedAt));
                if (port.Card is { Faults: 0 } card)
                {
                    yield return new(JuniperSlot.Append(index), SnmpValue.Of(box.Cards.IndexOf(card) + 1));
                }

                if (port.Medium is { Lag: { } lag } member)
                {
                    var works = member.Carries(member.Ports[0], member.Ports[1]);
                    if (works || !lag.UnlistsDeadMembers)
                    {
                        yield return new(
                            Mib2.Append(
                                31,
                                1,
                                2,
                                1,
                                3,
                                IfIndex(box.Ports.Find(other => other.StandsFor == lag)),
                                index
                            ),
                            SnmpValue.Of(1)
                        );
                    }

                    yield return new(
                        LagPort.Append(21, index),
                        SnmpValue.Of([
                            (byte)(
                                !lag.ServesLacp ? 0
                                : works ? 0xBC
                                : 0xA0
                            ),
                        ])
                    );
                }
            }
        }

        private IEnumerable<VarBind> Neighbors(IEnumerable<KeyValuePair<(Socket From, Socket To), Row>> rows)
        {
            yield return new(Lldp.Append(1, 1, 0), SnmpValue.Of(TransmitSeconds));
            yield return new(Lldp.Append(1, 2, 0), SnmpValue.Of(HoldMultiplier));
            yield return new(Lldp.Append(3, 2, 0), SnmpValue.Of($"chassis of {box.FirstName}"));
            foreach (var (number, port) in box.Ports.Index())
            {
                yield return new(Lldp.Append(3, 7, 1, 3, (uint)number + 1), SnmpValue.Of(port.Name));
            }

            var mark = box.MovesTimeMarks ? (uint)all._random.Next(1 << 20) : 0;
            foreach (var ((from, to), row) in rows)
            {
                var number = (uint)box.Ports.IndexOf(to) + 1;
                yield return new(
                    Lldp.Append(4, 1, 1, 5, mark, number, row.Index),
                    SnmpValue.Of($"chassis of {from.Box.FirstName}")
                );
                yield return new(Lldp.Append(4, 1, 1, 7, mark, number, row.Index), SnmpValue.Of(from.Name));
                yield return new(Lldp.Append(4, 1, 1, 9, mark, number, row.Index), SnmpValue.Of(from.Box.Name));
            }
        }
    }
}
