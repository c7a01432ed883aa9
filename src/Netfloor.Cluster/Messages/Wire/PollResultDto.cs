using System.Text.Json.Serialization;
using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Reading;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="PollResultMessage"/>.</summary>
internal sealed record PollResultDto(
    [property: JsonPropertyName("device")] string DeviceKey,
    [property: JsonPropertyName("at")] DateTimeOffset At,
    [property: JsonPropertyName("outcome")] PollOutcomeDto? Outcome,
    [property: JsonPropertyName("read_failure")] string? ReadFailure,
    [property: JsonPropertyName("aborted")] bool IsAborted,
    [property: JsonPropertyName("reading_version")] long ReadingVersion,
    [property: JsonPropertyName("reading")] byte[]? SerializedReading
)
{
    public static PollResultDto From(PollResultMessage result) =>
        new(
            DeviceKey: result.DeviceKey,
            At: result.At,
            Outcome: result.Outcome is null ? null : PollOutcomeDto.From(result.Outcome),
            ReadFailure: result.ReadFailure,
            IsAborted: result.IsAborted,
            ReadingVersion: result.ReadingVersion,
            SerializedReading: result.SerializedReading
        );

    public PollResultMessage ToDomain() =>
        new(DeviceKey, At)
        {
            Outcome = Outcome?.ToDomain(),
            ReadFailure = ReadFailure,
            IsAborted = IsAborted,
            ReadingVersion = ReadingVersion,
            SerializedReading = SerializedReading,
        };
}

/// <summary>The wire form of <see cref="PollOutcome"/>.</summary>
internal sealed record PollOutcomeDto(
    [property: JsonPropertyName("watched_ports")] WatchedPortDto[] WatchedPorts,
    [property: JsonPropertyName("poll")] DevicePollDto? Poll,
    [property: JsonPropertyName("failure")] string? Failure,
    [property: JsonPropertyName("duration")] TimeSpan Duration,
    [property: JsonPropertyName("failed_at")] DateTimeOffset? FailedAt
)
{
    public static PollOutcomeDto From(PollOutcome outcome) =>
        new(
            WatchedPorts: [.. outcome.WatchedPorts.Select(WatchedPortDto.From)],
            Poll: outcome.Poll is null ? null : DevicePollDto.From(outcome.Poll),
            Failure: outcome.Failure,
            Duration: outcome.Duration,
            FailedAt: outcome.FailedAt
        );

    public PollOutcome ToDomain() =>
        new([.. WatchedPorts.Select(port => port.ToDomain())], Poll?.ToDomain(), Failure, Duration)
        {
            FailedAt = FailedAt,
        };
}

/// <summary>The wire form of <see cref="WatchedPort"/>.</summary>
internal sealed record WatchedPortDto(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("neighbors")] string[] NeighborKeys,
    [property: JsonPropertyName("last_lag")] string? LastLag,
    [property: JsonPropertyName("peers")] string[] PeerKeys
)
{
    public static WatchedPortDto From(WatchedPort port) =>
        new(Name: port.Name, NeighborKeys: [.. port.NeighborKeys], LastLag: port.LastLag, PeerKeys: [.. port.PeerKeys]);

    public WatchedPort ToDomain() => new(Name, NeighborKeys, LastLag, PeerKeys);
}

/// <summary>
/// The wire form of <see cref="DevicePoll"/>. It leaves out the reading, which is sent separately, and whether the
/// agent has restarted, which the leader finds by comparing two polls.
/// </summary>
internal sealed record DevicePollDto(
    [property: JsonPropertyName("at")] DateTimeOffset At,
    [property: JsonPropertyName("ports")] PortStateDto[] Ports,
    [property: JsonPropertyName("must_read_again")] bool MustReadAgain,
    [property: JsonPropertyName("lag_memberships")] LagMembershipDto[] LagMemberships,
    [property: JsonPropertyName("present_neighbors")] string[]? PresentNeighborKeys,
    [property: JsonPropertyName("timestamps")] AgentTimestampsDto Timestamps,
    [property: JsonPropertyName("host_uptime")] TimeSpan? HostUptime,
    [property: JsonPropertyName("routes")] RouteAnswersDto? Routes
)
{
    public static DevicePollDto From(DevicePoll poll) =>
        new(
            At: poll.Ports.At,
            Ports: [.. poll.Ports.Ports.Select(port => PortStateDto.From(port.Key, port.Value))],
            MustReadAgain: poll.Ports.MustReadAgain,
            LagMemberships: [.. poll.LagMemberships.Select(member => LagMembershipDto.From(member.Key, member.Value))],
            PresentNeighborKeys: poll.PresentNeighborKeys?.ToArray(),
            Timestamps: AgentTimestampsDto.From(poll.Timestamps),
            HostUptime: poll.HostUptime,
            Routes: RouteAnswersDto.From(poll.Routes)
        );

    public DevicePoll ToDomain()
    {
        var portStates = Ports.ToDictionary(port => port.Name, port => port.ToDomain());
        var lagMemberships = LagMemberships.ToDictionary(member => member.MemberPort, member => member.ToDomain());

        // The leader puts its own copy of the reading into the poll before it uses the poll.
        return new DevicePoll(
            new PortPoll(At, portStates, MustReadAgain),
            lagMemberships,
            PresentNeighborKeys?.ToHashSet(),
            Reading: null!,
            Timestamps.ToDomain()
        )
        {
            HostUptime = HostUptime,
            Routes = Routes?.ToDomain() ?? RouteAnswers.None,
        };
    }
}

/// <summary>The wire form of a <see cref="PortState"/>, with the name of its port.</summary>
internal sealed record PortStateDto(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("status")] string Status,
    [property: JsonPropertyName("changed_at")] DateTimeOffset? ChangedAt
)
{
    public static PortStateDto From(string name, PortState state) =>
        new(Name: name, Status: EnumNames.PortStatuses.GetName(state.Status), ChangedAt: state.ChangedAt);

    public PortState ToDomain() => new(EnumNames.PortStatuses.Parse(Status), ChangedAt);
}

/// <summary>The wire form of a <see cref="LagMembership"/>, with the name of the member port.</summary>
internal sealed record LagMembershipDto(
    [property: JsonPropertyName("port")] string MemberPort,
    [property: JsonPropertyName("lag")] PortStateDto Lag,
    [property: JsonPropertyName("distributing")] bool? IsDistributing
)
{
    public static LagMembershipDto From(string memberPort, LagMembership membership) =>
        new(
            MemberPort: memberPort,
            Lag: PortStateDto.From(membership.LagName, membership.LagState),
            IsDistributing: membership.IsDistributing
        );

    public LagMembership ToDomain() => new(Lag.Name, Lag.ToDomain(), IsDistributing);
}

/// <summary>The wire form of <see cref="AgentTimestamps"/>.</summary>
internal sealed record AgentTimestampsDto(
    [property: JsonPropertyName("requested_at")] DateTimeOffset RequestedAt,
    [property: JsonPropertyName("answered_at")] DateTimeOffset AnsweredAt,
    [property: JsonPropertyName("uptime_ticks")] long? UptimeTicks,
    [property: JsonPropertyName("last_change_ticks")] IReadOnlyDictionary<string, long> LastChangeTicks
)
{
    public static AgentTimestampsDto From(AgentTimestamps timestamps) =>
        new(
            RequestedAt: timestamps.RequestedAt,
            AnsweredAt: timestamps.AnsweredAt,
            UptimeTicks: timestamps.UptimeTicks,
            LastChangeTicks: timestamps.LastChangeTicks
        );

    public AgentTimestamps ToDomain() => new(RequestedAt, AnsweredAt, UptimeTicks, LastChangeTicks);
}
