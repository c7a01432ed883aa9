using System.Text.Json.Serialization;

namespace Netfloor.History.Observations;

/// <summary>A change in what a device said, or in what is cabled. Stored as JSON, so names are only ever added.</summary>
[JsonDerivedType(typeof(PollDelta), "answer")]
[JsonDerivedType(typeof(DeviceUnreachable), "silence")]
[JsonDerivedType(typeof(PollingPaused), "pause")]
[JsonDerivedType(typeof(LinkFound), "link_found")]
[JsonDerivedType(typeof(LinkRetired), "link_retired")]
[JsonDerivedType(typeof(LinkReplaced), "replacement")]
[JsonDerivedType(typeof(DeviceRenamed), "rename")]
internal abstract record Observation(DateTimeOffset At);

/// <summary>A poll that differed from the device's last answer. What it does not mention is as it was.</summary>
/// <param name="Device">Its node's name.</param>
/// <param name="PreviousAnswerAt">When it last answered. Each change came after this.</param>
/// <param name="At">When it answered now.</param>
internal sealed record PollDelta(
    string Device,
    [property: JsonPropertyName("since")] DateTimeOffset PreviousAnswerAt,
    DateTimeOffset At
) : Observation(At)
{
    [JsonPropertyName("traits")]
    public DeviceProperties? Properties { get; init; }

    public AgentRestart? Restart { get; init; }

    /// <summary>By name. Null for a port that was not asked about.</summary>
    public Dictionary<string, ObservedPortState?>? Ports { get; init; }

    /// <summary>By port: when it or its LAG last changed, where the agent dates that.</summary>
    [JsonPropertyName("changed_at")]
    public Dictionary<string, DateTimeOffset>? PortChangedAt { get; init; }

    /// <summary>By key: whether that neighbour is heard. Null for one that was not asked about.</summary>
    public Dictionary<string, bool?>? Neighbors { get; init; }

    /// <summary>By key: whether that routing peer works. Null for one that was not asked about, or whose protocol does not answer.</summary>
    [JsonPropertyName("peers")]
    public Dictionary<string, bool?>? RoutingPeers { get; init; }
}

/// <summary>The first poll that a device did not answer. It last answered at <paramref name="LastAnswerAt"/>.</summary>
internal sealed record DeviceUnreachable(
    string Device,
    [property: JsonPropertyName("since")] DateTimeOffset LastAnswerAt,
    DateTimeOffset At
) : Observation(At);

/// <summary>Nobody asked from this time on.</summary>
/// <param name="Device">Null for all of them.</param>
/// <param name="At">Of the last poll.</param>
/// <param name="IsClockStep">Times after this cannot be compared with those before it.</param>
internal sealed record PollingPaused(
    string? Device,
    DateTimeOffset At,
    [property: JsonPropertyName("is_clock_set")] bool IsClockStep = false
) : Observation(At);

/// <summary>The neighbour tables show a link for the first time, or again, or by other rows than before.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Ends">Two, or one for a link to a shared segment.</param>
/// <param name="Segment">That segment's name.</param>
/// <param name="At">When.</param>
internal sealed record LinkFound(
    [property: JsonPropertyName("link")] string Name,
    IReadOnlyList<PolledLinkEnd> Ends,
    string? Segment,
    DateTimeOffset At
) : Observation(At);

/// <summary>A link left the network. <paramref name="MayReturn"/> says that nothing proves it gone: it had only stopped working.</summary>
internal sealed record LinkRetired(
    [property: JsonPropertyName("link")] string Name,
    DateTimeOffset At,
    bool MayReturn = false
) : Observation(At);

/// <summary>A link took the place of another. If it is certainly the same circuit, it has the other's history.</summary>
internal sealed record LinkReplaced(
    [property: JsonPropertyName("old")] string OldName,
    [property: JsonPropertyName("new")] string NewName,
    bool IsCertain,
    DateTimeOffset At
) : Observation(At);

/// <summary>The same hardware goes by another name, and so do its links, which are given by their old names.</summary>
internal sealed record DeviceRenamed(
    [property: JsonPropertyName("old")] string OldName,
    [property: JsonPropertyName("new")] string NewName,
    [property: JsonPropertyName("links")] IReadOnlyDictionary<string, LinkFound> LinksByOldName,
    DateTimeOffset At
) : Observation(At);

/// <summary>One end of a link, with the neighbours that it hears while the link works: each one's device, by its key.</summary>
internal sealed record PolledLinkEnd(
    string Device,
    string Port,
    [property: JsonPropertyName("hears")] IReadOnlyDictionary<string, string> ExpectedNeighbors
)
{
    /// <summary>Stands for a neighbour that it must hear, and has not heard on this port yet.</summary>
    public const string UnknownNeighborKey = "";

    /// <summary>The same for the routing peers that it has had over the link.</summary>
    [JsonPropertyName("peers")]
    public IReadOnlyDictionary<string, string>? ExpectedPeers { get; init; }

    [JsonPropertyName("place")]
    public PortHardwareLocation? Location { get; init; }

    /// <summary>Peers of one protocol can stand in for each other.</summary>
    public static string GetProtocol(string key) => key.IndexOf(' ') is >= 0 and var end ? key[..end] : key;
}

/// <summary>The parts of its device that a port shares with others.</summary>
/// <param name="PhysicalPort">The physical port that it is a unit of.</param>
/// <param name="LineCard">Its line card.</param>
/// <param name="Chassis">Its member of a stack.</param>
internal sealed record PortHardwareLocation(
    [property: JsonPropertyName("socket")] string? PhysicalPort,
    [property: JsonPropertyName("card")] string? LineCard,
    string? Chassis
);

/// <param name="HasNeighborTable">It could be read, even if it was empty.</param>
/// <param name="HasAnyNeighbor">On any port, polled or not.</param>
/// <param name="HoldSeconds">For how long its neighbours go on listing it after its last frame.</param>
/// <param name="IsHost">It neither routes nor bridges.</param>
/// <param name="ChassisId">Null while its LLDP is off.</param>
/// <param name="Mac">That of its first port.</param>
internal sealed record DeviceProperties(
    bool HasNeighborTable,
    [property: JsonPropertyName("hears_anyone")] bool HasAnyNeighbor,
    double HoldSeconds,
    bool IsHost,
    string? ChassisId,
    string? Mac
)
{
    /// <summary>For how long its routing protocols can overlook a silent fault.</summary>
    public double RoutingHoldSeconds { get; init; }

    /// <summary>IS-IS asks others not to route through it. Null if it does not tell.</summary>
    public bool? IsOverloaded { get; init; }

    /// <summary>For two answers from one address. It is another box only if an id that both give says so, and none says otherwise.</summary>
    public bool MayBeSameHardware(DeviceProperties other) =>
        new[] { (ChassisId, other.ChassisId), (Mac, other.Mac) }.Where(ids => ids is (not null, not null)).ToList()
            is var both
        && (both.Count == 0 || both.Exists(ids => ids.Item1 == ids.Item2));
}

/// <param name="At">When the agent started.</param>
/// <param name="IsWholeDevice">Whether the machine started too. Null if it does not tell.</param>
internal sealed record AgentRestart(DateTimeOffset At, bool? IsWholeDevice);

/// <param name="State">The port's.</param>
/// <param name="Bundle">The LAG that it belongs to.</param>
/// <param name="BundleState">That LAG's.</param>
/// <param name="IsDistributing">Whether the port does its part in it. Null if that is not known.</param>
internal sealed record ObservedPortState(
    OperState State,
    string? Bundle = null,
    OperState BundleState = default,
    bool? IsDistributing = null
);

internal enum OperState
{
    Unknown,
    Up,
    Down,
    Shut,

    /// <summary>The device serves no interface table.</summary>
    NotServed,
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    UseStringEnumConverter = true
)]
[JsonSerializable(typeof(Observation))]
internal sealed partial class ObservationJsonContext : JsonSerializerContext;
