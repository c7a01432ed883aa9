using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The OSPF of a plant. An adjacency outlasts a hidden fault by up to the dead interval, and takes some seconds to return.</summary>
internal sealed class PlantOspf(Plant plant, Random random)
{
    private const int DeadSeconds = 40;
    private const int HelloSeconds = 10;
    private static readonly Oid Mib2 = Oid.Parse("1.3.6.1.2.1");

    private readonly Dictionary<
        (Socket Near, Socket Far),
        (Medium Medium, uint FarEnd, DateTimeOffset From, DateTimeOffset? Until)
    > _rows = [];

    public void Update(DateTimeOffset now, bool isFirst)
    {
        var working = plant
            .Spans.Where(span => span.Works && span.IsRouted)
            .SelectMany(span =>
                new[] { (span.Medium, Near: span.One, Far: span.Other), (span.Medium, Near: span.Other, Far: span.One) }
            )
            .DistinctBy(way => (InterfaceOf(way.Near), InterfaceOf(way.Far)))
            .ToDictionary(way => (Near: InterfaceOf(way.Near), Far: InterfaceOf(way.Far)));
        foreach (var (ends, row) in _rows.Where(entry => !working.ContainsKey(entry.Key)).ToList())
        {
            _rows[ends] = row with
            {
                Until =
                    !ends.Near.IsUp || row.From > now
                        ? now
                        : row.Until ?? now.AddSeconds(DeadSeconds - random.Next(HelloSeconds)),
            };
        }

        foreach (var (ends, way) in working)
        {
            var from =
                _rows.TryGetValue(ends, out var row) && !(row.Until <= now)
                    ? row.From
                    : now.AddSeconds(isFirst ? 0 : random.Next(HelloSeconds));
            _rows[ends] = (way.Medium, (uint)way.Medium.Ports.IndexOf(way.Far), from, null);
        }
    }

    public IEnumerable<DateTimeOffset?> Changes(Box box) =>
        _rows
            .Where(entry => entry.Key.Near.Box == box)
            .SelectMany(entry => new[] { entry.Value.From, entry.Value.Until });

    public IEnumerable<VarBind> Entries(Box box, Func<Socket, uint> ifIndex, DateTimeOffset now)
    {
        if (!box.RunsOspf || box.OspfAgentFaults > 0)
        {
            yield break;
        }

        yield return new(Mib2.Append(14, 1, 1, 0), IdOf(box));
        foreach (var port in box.Ports.Where(port => port.Medium is not null).DistinctBy(InterfaceOf))
        {
            var address = Address(port.Medium, (uint)port.Medium.Ports.IndexOf(port));
            yield return new(Mib2.Append([4, 20, 1, 2, .. address]), SnmpValue.Of(ifIndex(InterfaceOf(port))));
            yield return new(
                Mib2.Append([4, 20, 1, 3, .. address]),
                SnmpValue.Of([255, 255, 255, 0], SnmpType.IpAddress)
            );
        }

        foreach (
            var (ends, row) in _rows.Where(entry =>
                entry.Key.Near.Box == box && entry.Value.From <= now && !(entry.Value.Until <= now)
            )
        )
        {
            yield return new(Mib2.Append([14, 10, 1, 3, .. Address(row.Medium, row.FarEnd), 0]), IdOf(ends.Far.Box));
            yield return new(Mib2.Append([14, 10, 1, 6, .. Address(row.Medium, row.FarEnd), 0]), SnmpValue.Of(8));
        }
    }

    private static Socket InterfaceOf(Socket port) =>
        port.Medium?.Lag is { } lag ? port.Box.Ports.Find(other => other.StandsFor == lag) : port;

    private uint[] Address(Medium medium, uint end) =>
        [10, (uint)plant.Media.IndexOf(medium.Lag?.Members[0] ?? medium), 0, end + 1];

    private SnmpValue IdOf(Box box) =>
        SnmpValue.Of([172, 16, 0, (byte)(plant.Boxes.IndexOf(box) + 1)], SnmpType.IpAddress);
}
