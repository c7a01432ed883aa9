namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Something that happens to the plant or to netfloor.</summary>
/// <param name="Name">For the story of a failure.</param>
/// <param name="Begin">Starts it.</param>
/// <param name="End">Ends it.</param>
internal sealed record Event(string Name, Action Begin, Action End)
{
    /// <summary>It shows on a port, so it may come and go between two polls.</summary>
    public bool MayFlap { get; init; }

    /// <summary>Nothing can tell for certain which circuit is which after it.</summary>
    public bool IsAmbiguous { get; init; }
}

/// <summary>Draws events that fit the plant as it is at that moment.</summary>
internal sealed class RandomEvents(Plant plant, Watcher watcher, Random random, bool freezesNetfloor)
{
    private readonly HashSet<Medium> _moving = [];
    private readonly HashSet<Medium> _moved = [];
    private int _renames;

    public Event Next()
    {
        var (box, medium) = (random.Pick(plant.Boxes), random.Pick(plant.Media));
        var port = random.Pick(medium.Ports);
        var what = $"{medium.Kind} {string.Join('-', medium.Ports.Select(end => $"{end.Box.FirstName}:{end.Name}"))}";
        var where = $"{port.Box.FirstName}:{port.Name}";

        // Two moves with no sighting in between can leave nothing to know a circuit by.
        var isMovable =
            medium is { Ports.Count: 2, Lag: null }
            && !_moving.Contains(medium)
            && (
                !_moved.Contains(medium)
                || (watcher.IsRunning && watcher.State.Links.Any(link => link.Name == medium.LinkName))
            );
        return random.Next(plant.Boxes[0].RunsOspf ? 27 : 21) switch
        {
            0 or 1 or 2 => Fault($"cut {what}", by => medium.Faults += by) with
            {
                MayFlap = medium.Kind == MediumKind.Cable,
            },
            3 => Fault($"unplug {where}", by => port.Unplugs += by) with { MayFlap = true },
            4 => Fault($"shut {where}", by => port.Shuts += by),
            5 when medium.Kind != MediumKind.Cable => Fault($"one way to {where}", by => port.Deafness += by),
            6 when medium.Duct is { } duct => Fault($"cut {duct.Name}", by => duct.Faults += by),
            7 or 8 => Fault($"power of {box.FirstName}", by => box.Faults += by),
            9 when box.Feed is { } feed => Fault("feed", by => feed.Faults += by),
            10 when medium.Lag is { } lag => Fault($"LAG of {what}", by => lag.Faults += by),
            11 when medium.Lag is { ServesLacp: true } or { UnlistsDeadMembers: true } => Fault($"LACP of {what}", by =>
                medium.SyncFaults += by
            ),
            12 when medium.Kind == MediumKind.Segment => Fault($"split {what}", by =>
                medium.Ports.Take(2).ToList().ForEach(end => end.Splits += by)
            ),
            13 => Fault($"agent of {box.FirstName}", by => box.AgentFaults += by) with { MayFlap = true },
            14 => Fault($"LLDP of {box.FirstName}", by => box.LldpStops += by),
            15 => Fault($"loss to {box.FirstName}", by => box.LossySpells += by),
            16 when watcher.IsRunning && freezesNetfloor => new Event("netfloor frozen", watcher.Freeze, watcher.Resume)
            {
                MayFlap = true,
            },
            16 when watcher.IsRunning => new Event("netfloor stopped", watcher.Kill, watcher.Start) { MayFlap = true },
            17 => new Event("reload", watcher.Reload, () => { }) { MayFlap = true },
            18 => new Event($"rename {box.FirstName}", () => box.Name = $"{box.FirstName}n{++_renames}", () => { })
            {
                MayFlap = true,
            },
            19 or 20 when isMovable => Move(medium, what),
            21 or 22 or 23 when medium.Lag is null && medium.Ports.TrueForAll(end => end.Box.RunsOspf) => Fault(
                $"routing on {what}",
                by => medium.RoutingFaults += by
            ),
            24 or 25 when port.Card is { } card => Fault($"card of {where}", by => card.Faults += by),
            26 => Fault($"OSPF tables of {box.FirstName}", by => box.OspfAgentFaults += by),
            _ => Next(),
        };
    }

    private static Event Fault(string name, Action<int> count) => new(name, () => count(1), () => count(-1));

    // Its ends are out for as long as the event lasts.
    private Event Move(Medium medium, string what)
    {
        var end = random.Next(2);
        var (near, far) = (medium.Ports[end], medium.Ports[1 - end]);
        var elsewhere = random.Pick(plant.Boxes.Where(box => box != near.Box && box != far.Box && !box.IsHost));
        (string Name, Box[] To) move = random.Next(5) switch
        {
            0 => ("both ends", [near.Box, far.Box]),
            1 when elsewhere is not null && !near.Box.IsHost => (
                $"{near.Box.FirstName}'s end to {elsewhere.FirstName}",
                [elsewhere]
            ),
            _ => ($"{near.Box.FirstName}'s end", [near.Box]),
        };
        void Plug(Func<Box, Socket> port) =>
            move.To.Index().ToList().ForEach(to => medium.Plug(to.Index == 0 ? end : 1 - end, port(to.Item)));
        return new Event(
            $"move {move.Name} of {what}",
            () =>
            {
                _moving.Add(medium);
                _moved.Add(medium);
                Plug(box => box.AddPort());
                medium.Ports[end].Unplugs++;
            },
            () =>
            {
                _moving.Remove(medium);
                medium.Ports[end].Unplugs--;
            }
        )
        {
            MayFlap = true,
            IsAmbiguous = move.To is not [var same] || same != near.Box,
        };
    }
}
