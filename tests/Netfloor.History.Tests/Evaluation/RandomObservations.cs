using Netfloor.History.Observations;

namespace Netfloor.History.Tests.Evaluation;

/// <summary>Generates an endless, seeded sequence of observations, including implausible ones.</summary>
/// <remarks>
/// There are three devices. Links l0 to l2 join them in a triangle, and links l3 to l5 join them to one shared segment.
/// Time sometimes runs backwards, as it can between polls of different devices.
/// </remarks>
internal sealed class RandomObservations(int seed)
{
    private const int LinkCount = 6;
    private const string RoutedPort = "p1";
    private static readonly string[] Devices = ["a", "b", "c"];
    private static readonly string[] Protocols = ["ospf", "bgp", "bgp6", "bfd"];

    private readonly Random _random = new(seed);
    private DateTimeOffset _now = SimulatedHistory.Epoch;

    public IEnumerable<Observation> Generate()
    {
        foreach (var number in Enumerable.Range(0, LinkCount))
        {
            yield return CreateLink(number);
        }

        while (true)
        {
            yield return CreateNext();
        }
    }

    private static string GetDevice(int index) => Devices[index % Devices.Length];

    private static PolledLinkEnd CreateEnd(int device, string port, params int[] neighbors) =>
        new(GetDevice(device), port, neighbors.Select(GetDevice).ToDictionary(neighbor => port + neighbor))
        {
            ExpectedPeers =
                port == RoutedPort ? Protocols.ToDictionary(key => key, _ => GetDevice(neighbors[0])) : null,
        };

    private LinkFound CreateLink(int number)
    {
        if (number < Devices.Length)
        {
            PolledLinkEnd[] ends = [CreateEnd(number, "p1", number + 1), CreateEnd(number + 1, "p2", number)];
            return new LinkFound($"l{number}", ends, Segment: null, _now);
        }

        return new LinkFound($"l{number}", [CreateEnd(number, "p3", number + 1, number + 2)], "segment", _now);
    }

    private Observation CreateNext()
    {
        _now = _now.AddSeconds(_random.Next(-5, 200));
        var device = Devices[_random.Next(Devices.Length)];
        var lastAnswerAt = _now.AddSeconds(-_random.Next(60));
        var port = $"p{_random.Next(1, 4)}";
        return _random.Next(33) switch
        {
            0 or 1 or 2 => new DeviceUnreachable(device, lastAnswerAt, _now),
            3 => new PollingPaused(OneIn(2) ? null : device, lastAnswerAt),
            4 => StepClock(),
            5 => new LinkRetired($"l{_random.Next(LinkCount)}", _now, MayReturn: OneIn(2)),
            6 or 7 => CreateLink(_random.Next(LinkCount)),
            8 or 9 or 10 => new ConditionChanged("forwarding(a--b)", PickConditionState(), lastAnswerAt, _now),
            _ => CreatePoll(device, lastAnswerAt, port),
        };
    }

    private PollingPaused StepClock()
    {
        _now = _now.AddDays(_random.Next(-40, 40));
        return new PollingPaused(Device: null, _now, IsClockStep: true);
    }

    private PollDelta CreatePoll(string device, DateTimeOffset lastAnswerAt, string port) =>
        new(device, lastAnswerAt, _now)
        {
            Properties = new DeviceProperties(
                HasNeighborTable: !OneIn(9),
                HasAnyNeighbor: !OneIn(5),
                HoldSeconds: 120,
                IsHost: false,
                ChassisId: null,
                Mac: null
            ),
            Restart = OneIn(8) ? CreateRestart(lastAnswerAt) : null,
            Ports = new() { [port] = CreatePortState() },
            PortChangedAt = OneIn(3) ? new() { [port] = lastAnswerAt.AddSeconds(1) } : null,
            Neighbors = Devices.ToDictionary(neighbor => port + neighbor, _ => (bool?)!OneIn(4)),
            RoutingPeers = Protocols.Where(_ => OneIn(2)).ToDictionary(key => key, _ => PickPeerState()),
        };

    private bool? PickPeerState() => OneIn(9) ? null : !OneIn(4);

    private ConditionState PickConditionState() => (ConditionState)_random.Next((int)ConditionState.Paused);

    private AgentRestart CreateRestart(DateTimeOffset at) => new(at, IsWholeDevice: OneIn(2) ? null : true);

    private ObservedPortState CreatePortState() =>
        OneIn(4)
            ? new ObservedPortState(PickState(), "ae0", PickState(), IsDistributing: !OneIn(3))
            : new ObservedPortState(PickState());

    private OperState PickState() =>
        OneIn(2) ? OperState.Up : (OperState)_random.Next(Enum.GetValues<OperState>().Length);

    private bool OneIn(int count) => _random.Next(count) == 0;
}
