using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Reading;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>What <see cref="TrackedNetwork"/> remembers about the polling of one configured device.</summary>
internal sealed class TrackedDevice(DeviceConfig config, string name)
{
    public DeviceConfig Config => config;

    /// <summary>The name of the device's node in the model. It follows sysName unless the config gives one.</summary>
    public string Name { get; set; } = name;

    public string Address { get; } = config.Target.Address.ToString();

    /// <summary>Whether another entry of the config reaches the same device. Only that entry counts.</summary>
    public bool IsDuplicate { get; set; }

    /// <summary>The device's tables, as the topology uses them. It is null until they have been read.</summary>
    public DeviceReading? Reading { get; set; }

    /// <summary>The ports to poll. The list is replaced only when its contents change.</summary>
    public IReadOnlyList<WatchedPort> WatchedPorts { get; set; } = [];

    /// <summary>The routes to look up, and the latest answers.</summary>
    public DeviceRoutes Routes { get; } = new();

    /// <summary>The latest poll, or null if there has been none or the next one is overdue.</summary>
    public PollSummary? LastPoll { get; set; }

    /// <summary>Whether an error of netfloor's own has ended an attempt since the latest poll.</summary>
    public bool WasLastAttemptAborted { get; set; }

    /// <summary>The agent's uptime and its ports' change times, from the latest poll that it answered.</summary>
    public AgentTimestamps? AgentTimestamps { get; set; }

    /// <summary>When the latest poll ended, whether or not it was answered.</summary>
    public DateTimeOffset? PolledAt { get; set; }

    /// <summary>When the latest answered poll began. Its answers held at least until then.</summary>
    public DateTimeOffset? AnsweredAt { get; set; }

    public bool? Reachable => LastPoll?.IsAnswered;

    public bool IsUntried => Reading is null && LastPoll is null && !WasLastAttemptAborted;

    /// <summary>Whether the device may answer, and its latest poll did not ask about the ports watched now.</summary>
    public bool HasUnpolledPorts =>
        Reachable != false
        && Reading is not null
        && !IsDuplicate
        && !ReferenceEquals(LastPoll?.WatchedPorts, WatchedPorts);

    /// <summary>Whether start-up should still wait for a poll of this device.</summary>
    public bool IsPollAwaited => !WasLastAttemptAborted && (Reachable is null || HasUnpolledPorts);

    /// <summary>Tells whether another config entry would be polled and named just as this one is.</summary>
    public bool HasSameSettingsAs(DeviceConfig other) =>
        ReferenceEquals(config, other)
        || (
            config.Target == other.Target
            && config.Name == other.Name
            && config.PollerGroup == other.PollerGroup
            && config.Aliases.SequenceEqual(other.Aliases)
        );
}

/// <summary>The part of a poll's outcome that is kept until the next poll.</summary>
/// <remarks>Whole outcomes would live long enough to be promoted, which makes garbage collections slow.</remarks>
internal sealed record PollSummary(
    IReadOnlyList<WatchedPort> WatchedPorts,
    bool IsAnswered,
    bool AreTablesOutdated,
    string? Failure,
    TimeSpan Duration
)
{
    public static PollSummary From(PollOutcome outcome) =>
        new(
            outcome.WatchedPorts,
            IsAnswered: outcome.Poll is not null,
            AreTablesOutdated: outcome.Poll?.Ports.MustReadAgain == true,
            outcome.Failure,
            outcome.Duration
        );
}
