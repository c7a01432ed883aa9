namespace Netfloor.Cluster.Messages;

/// <summary>The leader's statement that its published results are current. The leader renews it each second.</summary>
/// <param name="Instance">The name of the leader.</param>
/// <param name="EvaluatedUntil">The leader has evaluated every poll that was in the database by this time.</param>
/// <param name="LastJobSuccesses">When any instance last finished each job, by the job's name.</param>
/// <param name="ConfigDigests">A digest of each section of the leader's config, by the section's key.</param>
internal sealed record LeaderHeartbeat(
    string Instance,
    DateTimeOffset EvaluatedUntil,
    IReadOnlyDictionary<string, DateTimeOffset?> LastJobSuccesses,
    IReadOnlyDictionary<string, string> ConfigDigests
);
