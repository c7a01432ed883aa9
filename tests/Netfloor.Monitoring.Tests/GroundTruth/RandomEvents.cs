namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Draws random faults and changes that fit the simulated network as it is at that moment.</summary>
/// <remarks>A change to the order or the number of random draws gives every seed another meaning.</remarks>
/// <param name="network">The network that the events change.</param>
/// <param name="watcher">The netfloor service, which some events interrupt or reload.</param>
/// <param name="random">The scenario's source of random numbers.</param>
/// <param name="freezesNetfloor">Whether an interruption suspends netfloor, and does not kill it.</param>
internal sealed class RandomEvents(PhysicalNetwork network, Watcher watcher, Random random, bool freezesNetfloor)
{
    // The number of cases in TryDraw. The last few need OSPF or line cards.
    private const int CasesWithoutRouting = 21;
    private const int CasesWithRouting = 27;

    private readonly HashSet<Medium> _mediaBeingMoved = [];
    private readonly HashSet<Medium> _mediaEverMoved = [];
    private int _renameCount;

    public ScenarioEvent Next()
    {
        while (true)
        {
            if (TryDraw() is { } drawn)
            {
                return drawn;
            }
        }
    }

    /// <summary>Makes an event that adds one to a count of faults, and takes it away at its end.</summary>
    private static ScenarioEvent Fault(string name, Action<int> addFaults, bool mayFlap = false) =>
        new(name, Begin: () => addFaults(1), End: () => addFaults(-1)) { MayFlap = mayFlap };

    private static ScenarioEvent Instant(string name, Action change) =>
        new(name, change, End: () => { }) { MayFlap = true };

    private static string Describe(PhysicalPort port) => $"{port.Device.OriginalName}:{port.Name}";

    private static string Describe(Medium medium) => $"{medium.Kind} {string.Join('-', medium.Ports.Select(Describe))}";

    private static void AddPartitionFaults(Medium segment, int delta)
    {
        foreach (var port in segment.Ports.Take(2))
        {
            port.PartitionFaults += delta;
        }
    }

    /// <summary>Draws a place and a kind of event, and returns null if that kind cannot happen there.</summary>
    private ScenarioEvent TryDraw()
    {
        var device = random.Pick(network.Devices);
        var medium = random.Pick(network.Media);
        var port = random.Pick(medium.Ports);
        var deviceName = device.OriginalName;
        var mediumName = Describe(medium);
        var portName = Describe(port);
        var isCable = medium.Kind == MediumKind.Cable;
        var showsLacpFaults = medium.Lag is { ServesLacp: true } or { UnlistsDeadMembers: true };
        var hasOwnAdjacencies = medium.Lag is null && medium.Ports.TrueForAll(end => end.Device.RunsOspf);

        // A kind of event with several numbers is that many times as likely.
        return random.Next(network.Devices[0].RunsOspf ? CasesWithRouting : CasesWithoutRouting) switch
        {
            0 or 1 or 2 => Fault($"cut {mediumName}", delta => medium.Faults += delta, mayFlap: isCable),
            3 => Fault($"unplug {portName}", delta => port.UnplugFaults += delta, mayFlap: true),
            4 => Fault($"shut {portName}", delta => port.Shutdowns += delta),
            5 when !isCable => Fault($"one way to {portName}", delta => port.ReceiveFaults += delta),
            6 when medium.Duct is { } duct => Fault($"cut {duct.Name}", delta => duct.Faults += delta),
            7 or 8 => Fault($"power of {deviceName}", delta => device.PowerFaults += delta),
            9 when device.PowerFeed is { } feed => Fault("feed", delta => feed.Faults += delta),
            10 when medium.Lag is { } lag => Fault($"LAG of {mediumName}", delta => lag.Faults += delta),
            11 when showsLacpFaults => Fault($"LACP of {mediumName}", delta => medium.LacpFaults += delta),
            12 when medium.Kind == MediumKind.Segment => Fault($"split {mediumName}", delta =>
                AddPartitionFaults(medium, delta)
            ),
            13 => Fault($"agent of {deviceName}", delta => device.AgentFaults += delta, mayFlap: true),
            14 => Fault($"LLDP of {deviceName}", delta => device.LldpFaults += delta),
            15 => Fault($"loss to {deviceName}", delta => device.SnmpLossFaults += delta),
            16 when watcher.IsRunning => InterruptNetfloor(),
            17 => Instant("reload", watcher.Reload),
            18 => Instant($"rename {deviceName}", () => Rename(device)),
            19 or 20 when CanMove(medium) => DrawMove(medium),
            21 or 22 or 23 when hasOwnAdjacencies => Fault($"routing on {mediumName}", delta =>
                medium.RoutingFaults += delta
            ),
            24 or 25 when port.Card is { } card => Fault($"card of {portName}", delta => card.Faults += delta),
            26 => Fault($"OSPF tables of {deviceName}", delta => device.OspfAgentFaults += delta),
            _ => null,
        };
    }

    private ScenarioEvent InterruptNetfloor() =>
        freezesNetfloor
            ? new ScenarioEvent("netfloor frozen", watcher.Freeze, watcher.Resume) { MayFlap = true }
            : new ScenarioEvent("netfloor stopped", watcher.Kill, watcher.Start) { MayFlap = true };

    private void Rename(PhysicalDevice device)
    {
        _renameCount++;
        device.Name = $"{device.OriginalName}n{_renameCount}";
    }

    private bool CanMove(Medium medium)
    {
        if (medium.Ports.Count != 2 || medium.Lag is not null || _mediaBeingMoved.Contains(medium))
        {
            return false;
        }

        // A second move before netfloor has discovered the first can leave nothing to recognise the circuit by.
        return !_mediaEverMoved.Contains(medium)
            || (watcher.IsRunning && watcher.State.Links.Any(link => link.Name == medium.LinkName));
    }

    /// <summary>Draws a move of one or both ends to new ports. One end is unplugged while the event lasts.</summary>
    private ScenarioEvent DrawMove(Medium medium)
    {
        var nearEnd = random.Next(2);
        var farEnd = 1 - nearEnd;
        var nearDevice = medium.Ports[nearEnd].Device;
        var farDevice = medium.Ports[farEnd].Device;
        var thirdRouter = random.Pick(
            network.Devices.Where(device => device != nearDevice && device != farDevice && !device.IsHost)
        );
        var variant = random.Next(5);
        var movesBothEnds = variant == 0;
        var movesToThirdRouter = variant == 1 && thirdRouter is not null && !nearDevice.IsHost;

        var movedEnds = movesBothEnds ? "both ends" : $"{nearDevice.OriginalName}'s end";
        var destination = movesToThirdRouter ? $" to {thirdRouter.OriginalName}" : "";
        return new ScenarioEvent($"move {movedEnds}{destination} of {Describe(medium)}", Begin, End)
        {
            MayFlap = true,
            IsAmbiguous = movesBothEnds || movesToThirdRouter,
        };

        void Begin()
        {
            _mediaBeingMoved.Add(medium);
            _mediaEverMoved.Add(medium);
            var newNearDevice = movesToThirdRouter ? thirdRouter : nearDevice;
            medium.MoveEnd(nearEnd, newNearDevice.AddPort());
            if (movesBothEnds)
            {
                medium.MoveEnd(farEnd, farDevice.AddPort());
            }

            medium.Ports[nearEnd].UnplugFaults++;
        }

        void End()
        {
            _mediaBeingMoved.Remove(medium);
            medium.Ports[nearEnd].UnplugFaults--;
        }
    }
}
