using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Reading;
using Netfloor.Monitoring.Polling;

namespace Netfloor.Monitoring.Tracking;

/// <summary>How the polling of one device stands. Only the tracker's loop touches it.</summary>
internal sealed class TrackedDevice(DeviceProbe probe)
{
    public DeviceProbe Probe => probe;

    public string Name => probe.Name;

    public string Address { get; } = probe.Config.Target.Address.ToString();

    /// <summary>Another entry leads to the same device, and stands for it.</summary>
    public bool IsTwin { get; set; }

    /// <summary>The one that the topology is built from.</summary>
    public DeviceReading? Reading { get; set; }

    public LastPoll? Outcome { get; set; }

    /// <summary>Of the last poll that was answered.</summary>
    public AgentTimestamps? Clocks { get; set; }

    /// <summary>When the last poll ended, answered or not.</summary>
    public DateTimeOffset? PolledAt { get; set; }

    /// <summary>When the last poll that was answered began. What it said held at least until then.</summary>
    public DateTimeOffset? AnsweredAt { get; set; }

    public bool? Reachable => Outcome?.IsAnswered;

    /// <summary>Whether its last poll did not ask about all that is watched now.</summary>
    public bool OwesPoll => Reachable != false && Reading is not null && !IsTwin && Outcome?.Watched != probe.Watched;
}

/// <summary>What is kept of a poll. The rest would live for a round, which is long enough to cost the collector dearly.</summary>
internal sealed record LastPoll(
    IReadOnlyList<WatchedPort> Watched,
    bool IsAnswered,
    bool MustReadAgain,
    string? Failure,
    TimeSpan Took
)
{
    public static LastPoll Of(PollOutcome outcome) =>
        new(
            outcome.WatchedPorts,
            outcome.Poll is not null,
            outcome.Poll?.Ports.MustReadAgain == true,
            outcome.Failure,
            outcome.Duration
        );
}
