using Netfloor.Discovery.Reading;

namespace Netfloor.Monitoring.Polling;

/// <summary>The result of one poll: the device's answers, or the reason why it gave none.</summary>
/// <param name="WatchedPorts">The ports that the poll asked about.</param>
/// <param name="Poll">The answers, or null if the device did not give them.</param>
/// <param name="Failure">The SNMP error, if the device did not answer.</param>
/// <param name="Duration">How long the poll took, whether or not it was answered.</param>
internal sealed record PollOutcome(
    IReadOnlyList<WatchedPort> WatchedPorts,
    DevicePoll? Poll,
    string? Failure,
    TimeSpan Duration
)
{
    /// <summary>When an unanswered poll was given up. If it is null, the time of its arrival is used.</summary>
    public DateTimeOffset? FailedAt { get; init; }
}
