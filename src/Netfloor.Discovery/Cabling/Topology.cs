namespace Netfloor.Discovery;

/// <summary>A polled device under the name that the model knows it by.</summary>
public sealed record Device(string Name, DeviceReading Reading)
{
    /// <summary>Other names and chassis ids under which its neighbours know it.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];
}

/// <summary>One end of a link. The end at a shared segment has an empty port.</summary>
public readonly record struct LinkEnd(string Device, string Port)
{
    public bool IsSegment => Port.Length == 0;

    public override string ToString() => IsSegment ? Device : $"{Device}:{Port}";
}

/// <summary>Two ends, in the ordinal order of their written forms, so that both devices' views give the same value.</summary>
public readonly record struct Cable
{
    public Cable(LinkEnd one, LinkEnd other) =>
        (From, To) = string.CompareOrdinal(one.ToString(), other.ToString()) <= 0 ? (one, other) : (other, one);

    public LinkEnd From { get; }

    public LinkEnd To { get; }

    public string Name => $"{From}--{To}";

    /// <summary>The shared segment that it leads to, if any.</summary>
    internal string? Segment =>
        From.IsSegment ? From.Device
        : To.IsSegment ? To.Device
        : null;

    /// <summary>The ends that are ports of devices.</summary>
    public IEnumerable<LinkEnd> Ports => new[] { From, To }.Where(end => !end.IsSegment);

    public LinkEnd Opposite(string device) => From.Device == device ? To : From;
}

/// <param name="Cable">A link from before.</param>
/// <param name="IsMutual">Its ends have agreed on its ports.</param>
/// <param name="IsRouted">It has had a routing adjacency.</param>
internal readonly record struct KnownCable(Cable Cable, bool IsMutual, bool IsRouted = false);

/// <summary>A link that the neighbour tables show.</summary>
/// <param name="Cable">Its ends.</param>
/// <param name="FromPort">The port at <see cref="Cable.From"/> as its device listed it, if it did.</param>
/// <param name="ToPort">Likewise.</param>
public sealed record DiscoveredLink(Cable Cable, Port? FromPort, Port? ToPort)
{
    public IReadOnlyList<string> Protocols { get; init; } = [];

    public bool SeenFromBothEnds { get; init; }

    /// <summary>The LAG that it is a member of, as <c>DEVICE:PORT</c>.</summary>
    public string? Bundle { get; init; }

    /// <summary>The neighbour rows that show it: on which device, with which key, and of which device.</summary>
    internal IReadOnlyList<(string Device, string Key, string Sender)> NeighborRows { get; init; } = [];

    /// <summary>The same for the routing peers that it carries.</summary>
    internal IReadOnlyList<(string Device, string Key, string Sender)> PeerRows { get; init; } = [];

    public PortStatus Status =>
        LinkStatus.Of(
            FromPort?.IfIndex is null ? null : FromPort.Status,
            ToPort?.IfIndex is null ? null : ToPort.Status
        );
}

public sealed record ExcludedLink(DiscoveredLink Link, string Reason)
{
    /// <summary>A rule says that it is no cable of its own. Otherwise there is only too little evidence today.</summary>
    public bool IsRuledOut { get; init; }

    /// <summary>It is a routing peer, which says nothing of what is cabled to the port.</summary>
    internal bool IsFromRouting { get; init; }

    /// <summary>It is a cable between routers that do not route over it.</summary>
    internal bool IsUnrouted { get; init; }
}

/// <summary>The cabling that a set of readings shows.</summary>
public sealed record Topology(IReadOnlyList<DiscoveredLink> Links, IReadOnlyList<ExcludedLink> Excluded)
{
    /// <summary>The management addresses of neighbours that are not polled, on ports that could carry a link.</summary>
    public IReadOnlyList<System.Net.IPAddress> Strangers { get; init; } = [];
}

public static class LinkStatus
{
    /// <summary>One end that is down is enough to know. To be up, every end that can be asked must say so.</summary>
    /// <param name="one">Null for an end that has no state to ask for, and unknown for one that did not answer.</param>
    /// <param name="other">Likewise.</param>
    public static PortStatus Of(PortStatus? one, PortStatus? other) =>
        (one, other) switch
        {
            (PortStatus.Shut, _) or (_, PortStatus.Shut) => PortStatus.Shut,
            (PortStatus.Down, _) or (_, PortStatus.Down) => PortStatus.Down,
            (PortStatus.Up, PortStatus.Up or null) or (null, PortStatus.Up) => PortStatus.Up,
            _ => PortStatus.Unknown,
        };
}
