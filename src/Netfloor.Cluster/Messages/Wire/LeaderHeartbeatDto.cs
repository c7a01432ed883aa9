using System.Text.Json.Serialization;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="LeaderHeartbeat"/>.</summary>
internal sealed record LeaderHeartbeatDto(
    [property: JsonPropertyName("instance")] string Instance,
    [property: JsonPropertyName("evaluated_until")] DateTimeOffset EvaluatedUntil,
    [property: JsonPropertyName("last_job_successes")] IReadOnlyDictionary<string, DateTimeOffset?> LastJobSuccesses,
    [property: JsonPropertyName("config_digests")] IReadOnlyDictionary<string, string> ConfigDigests
)
{
    public static LeaderHeartbeatDto From(LeaderHeartbeat heartbeat) =>
        new(
            Instance: heartbeat.Instance,
            EvaluatedUntil: heartbeat.EvaluatedUntil,
            LastJobSuccesses: heartbeat.LastJobSuccesses,
            ConfigDigests: heartbeat.ConfigDigests
        );

    public LeaderHeartbeat ToDomain() => new(Instance, EvaluatedUntil, LastJobSuccesses, ConfigDigests);
}
