using System.Text.Json.Serialization;

namespace Netfloor.History.Observations;

/// <summary>A stored event: a change in what a device reports, in whether it answers, or in the cabling.</summary>
/// <remarks>
/// Observations are stored as JSON, and link states and outages are derived by replaying them. The JSON names are a
/// storage format: every stored property and enum member has an explicit one, and none may be changed or removed.
/// </remarks>
/// <param name="At">When the observation was made.</param>
[JsonDerivedType(typeof(PollDelta), "answer")]
[JsonDerivedType(typeof(DeviceUnreachable), "silence")]
[JsonDerivedType(typeof(PollingPaused), "pause")]
[JsonDerivedType(typeof(LinkFound), "link_found")]
[JsonDerivedType(typeof(LinkRetired), "link_retired")]
[JsonDerivedType(typeof(LinkReplaced), "replacement")]
[JsonDerivedType(typeof(DeviceRenamed), "rename")]
[JsonDerivedType(typeof(RoutingChanged), "routing")]
[JsonDerivedType(typeof(ConditionChanged), "condition")]
internal abstract record Observation([property: JsonPropertyName("at")] DateTimeOffset At);

/// <summary>The differences between a poll and the device's previous answer. Anything left out is unchanged.</summary>
/// <param name="Device">The device's node name.</param>
/// <param name="PreviousAnswerAt">When the device last answered. Every change happened after this time.</param>
/// <param name="At">When the device answered this poll.</param>
internal sealed record PollDelta(
    [property: JsonPropertyName("device")] string Device,
    [property: JsonPropertyName("since")] DateTimeOffset PreviousAnswerAt,
    DateTimeOffset At
) : Observation(At)
{
    [JsonPropertyName("traits")]
    public DeviceProperties? Properties { get; init; }

    [JsonPropertyName("restart")]
    public AgentRestart? Restart { get; init; }

    /// <summary>The new state of each port, by name. A null value means that the port was not polled.</summary>
    [JsonPropertyName("ports")]
    public Dictionary<string, ObservedPortState?>? Ports { get; init; }

    /// <summary>When each port or its LAG last changed state, for the ports whose agent reports that time.</summary>
    [JsonPropertyName("changed_at")]
    public Dictionary<string, DateTimeOffset>? PortChangedAt { get; init; }

    /// <summary>
    /// Whether each neighbour is in the neighbour table, by neighbour key. A null value means that it was not polled.
    /// </summary>
    [JsonPropertyName("neighbors")]
    public Dictionary<string, bool?>? Neighbors { get; init; }

    /// <summary>
    /// Whether the adjacency with each routing peer is up, by peer key. A null value means that the peer was not
    /// polled, or that its protocol's table could not be read.
    /// </summary>
    [JsonPropertyName("peers")]
    public Dictionary<string, bool?>? RoutingPeers { get; init; }
}

/// <summary>The first poll that a device did not answer.</summary>
internal sealed record DeviceUnreachable(
    [property: JsonPropertyName("device")] string Device,
    [property: JsonPropertyName("since")] DateTimeOffset LastAnswerAt,
    DateTimeOffset At
) : Observation(At);

/// <summary>Polling stopped, so the time until the next poll is unobserved.</summary>
/// <param name="Device">The device that is no longer polled, or null if polling stopped for every device.</param>
/// <param name="At">The time of the last poll.</param>
/// <param name="IsClockStep">Whether the clock was set, so later times cannot be compared with earlier ones.</param>
internal sealed record PollingPaused(
    [property: JsonPropertyName("device")] string? Device,
    DateTimeOffset At,
    [property: JsonPropertyName("is_clock_set")] bool IsClockStep = false
) : Observation(At);

/// <summary>Discovery found a new link, found a retired link again, or found a link by different table rows.</summary>
/// <param name="Name">The link's name.</param>
/// <param name="Ends">Two ends for a point-to-point link, or one for a link to a shared segment.</param>
/// <param name="Segment">The shared segment's name, or null for a point-to-point link.</param>
/// <param name="At">When the link was found.</param>
internal sealed record LinkFound(
    [property: JsonPropertyName("link")] string Name,
    [property: JsonPropertyName("ends")] IReadOnlyList<PolledLinkEnd> Ends,
    [property: JsonPropertyName("segment")] string? Segment,
    DateTimeOffset At
) : Observation(At);

/// <summary>A link was taken out of the topology.</summary>
/// <param name="Name">The link's name.</param>
/// <param name="At">When the link was retired.</param>
/// <param name="MayReturn">Whether the link had only stopped working, with no proof that it was removed.</param>
internal sealed record LinkRetired(
    [property: JsonPropertyName("link")] string Name,
    DateTimeOffset At,
    [property: JsonPropertyName("may_return")] bool MayReturn = false
) : Observation(At);

/// <summary>A link replaced another. It inherits the old link's history if it is certainly the same circuit.</summary>
internal sealed record LinkReplaced(
    [property: JsonPropertyName("old")] string OldName,
    [property: JsonPropertyName("new")] string NewName,
    [property: JsonPropertyName("is_certain")] bool IsCertain,
    DateTimeOffset At
) : Observation(At);

/// <summary>A device changed its name. Its links, whose names contain the device's, are renamed with it.</summary>
internal sealed record DeviceRenamed(
    [property: JsonPropertyName("old")] string OldName,
    [property: JsonPropertyName("new")] string NewName,
    [property: JsonPropertyName("links")] IReadOnlyDictionary<string, LinkFound> LinksByOldName,
    DateTimeOffset At
) : Observation(At);
