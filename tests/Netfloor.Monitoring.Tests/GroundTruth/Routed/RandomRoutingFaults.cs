namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>Draws random faults that fit a routed network.</summary>
/// <remarks>A change to the order or the number of random draws gives every seed another meaning.</remarks>
/// <param name="design">The network that the faults change.</param>
/// <param name="ends">The routers at the ends of the pairs.</param>
/// <param name="random">The scenario's source of random numbers.</param>
internal sealed class RandomRoutingFaults(RoutingDesign design, List<Router> ends, Random random)
{
    private const int CaseCount = 16;

    public RoutingFault Next()
    {
        while (true)
        {
            if (TryDraw() is { } drawn)
            {
                return drawn;
            }
        }
    }

    /// <summary>Draws a place and a kind of fault, and returns null if that kind cannot happen there.</summary>
    private RoutingFault TryDraw()
    {
        var device = random.Pick(design.Network.Devices);
        var medium = random.Pick(design.Network.Media);
        var subnet = random.Pick(design.Subnets);
        var protocol = random.Pick(subnet.ProtocolFaults.Keys);
        var trunked = random.Pick(design.Subnets.Where(candidate => candidate.Trunk is not null));
        var drained = random.Pick(random.OneIn(2) ? ends : design.Routers);
        var mediumName = $"{medium.Kind} {medium.LinkName}";

        // A kind of fault with several numbers is that many times as likely.
        return random.Next(CaseCount) switch
        {
            0 or 1 or 2 or 3 or 4 => new($"cut {mediumName}", delta => medium.Faults += delta),
            5 => new($"shut the first port of {mediumName}", delta => medium.Ports[0].Shutdowns += delta),
            6 => new($"power of {device.Name}", delta => device.PowerFaults += delta),
            7 or 8 when trunked is not null => new($"VLAN of {trunked}", delta => trunked.VlanFaults += delta),
            9 => LoseProtocol(subnet, protocol),
            10 or 11 or 12 or 13 when subnet.ProtocolFaults.Count > 1 => LoseProtocol(subnet, protocol),
            14 or 15 when design.Runs(drained, Protocol.Isis) => new($"overload of {drained}", delta =>
                drained.Overloads += delta
            ),
            _ => null,
        };
    }

    private static RoutingFault LoseProtocol(Subnet subnet, Protocol protocol) =>
        new($"{protocol} off {subnet}", delta => subnet.ProtocolFaults[protocol] += delta);
}

/// <summary>A fault of a routed network.</summary>
/// <param name="Name">Describes the fault in the transcript.</param>
/// <param name="AddFaults">Adds to the count of such faults in progress: 1 at the start, and -1 at the end.</param>
internal sealed record RoutingFault(string Name, Action<int> AddFaults);
