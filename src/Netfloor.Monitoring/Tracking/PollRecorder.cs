using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Turns polls into observations, and keeps track of the time that they cover.</summary>
/// <remarks>
/// Uptime counts only on evidence. The time between two polls of a device counts as observed only if the second
/// follows the first about on schedule. A longer gap, or a step of the clock, is recorded as a pause.
/// </remarks>
internal sealed class PollRecorder(PolledDevices devices, ObservationLog observations)
{
    // A poll may be late by one interval if the previous poll ran long, and by another half an interval within its own
    // round.
    private const double MaxIntervalsBetweenPolls = 2.5;

    private TimeSpan _longestPollDuration;
    private DateTimeOffset _lastClockStep;

    public TimeSpan PollInterval { get; set; }

    private TimeSpan MaxGap => (MaxIntervalsBetweenPolls * PollInterval) + _longestPollDuration;

    private LinkStateEvaluator Evaluator => observations.Evaluator;

    /// <summary>Allows for the time that the slowest of these devices may spend on retries.</summary>
    public void UseTimeoutsOf(IReadOnlyList<DeviceConfig> configs) =>
        _longestPollDuration = configs
            .Select(config => config.Target.Limits)
            .Select(limits => limits.Timeout * (limits.Retries + 2))
            .DefaultIfEmpty()
            .Max();

    /// <summary>Records a poll, which adds an observation only if it differs from the device's last one.</summary>
    public PollEffects Record(TrackedDevice device, PollOutcome outcome, DateTimeOffset now)
    {
        // A poll that was under way when the clock was set is dated by the old clock, so its time is clamped.
        var reportedAt = TimeMath.TruncateToMilliseconds(outcome.Poll?.Ports.At ?? outcome.FailedAt ?? now);
        var at = TimeMath.Earlier(TimeMath.Later(reportedAt, _lastClockStep), now);
        if (at - device.PolledAt > MaxGap)
        {
            devices.RecordPause(device);
        }

        var effects = device.IsDuplicate ? PollEffects.None : Observe(device, outcome, at);

        device.LastPoll = PollSummary.From(outcome);
        device.WasLastAttemptAborted = false;
        device.PolledAt = at;
        if (outcome.Poll is not null)
        {
            var startedAt = TimeMath.TruncateToMilliseconds(at - outcome.Duration);
            device.AnsweredAt = TimeMath.Later(startedAt, _lastClockStep);
        }

        return effects;
    }

    /// <summary>Ends every record where it was last confirmed, since none may span a step of the clock.</summary>
    public void OnClockStep(DateTimeOffset now)
    {
        observations.PauseAllDevices(isClockStep: true);
        _lastClockStep = now;
        foreach (var device in devices.AllEntries)
        {
            device.PolledAt = null;
            device.AnsweredAt = null;
        }
    }

    /// <summary>Makes the state of each device unknown whose next poll is overdue.</summary>
    public void PauseOverdueDevices(DateTimeOffset now)
    {
        foreach (var device in devices.Distinct)
        {
            if (device.LastPoll is not null && now - device.PolledAt > MaxGap)
            {
                devices.RecordPause(device);
                device.LastPoll = null;
            }
        }
    }

    /// <summary>
    /// Records in the history the time up to which every reachable device has been polled. It is the oldest of their
    /// latest answers.
    /// </summary>
    public void ConfirmCoverage()
    {
        var oldestAnswer = devices
            .Distinct.Where(device => Evaluator.GetDevice(device.Name).IsAnswering)
            .Min(device => device.AnsweredAt);
        if (oldestAnswer is { } until)
        {
            observations.Confirm(until);
        }
    }

    private static bool ChangesLagMembership(Observation observation, ObservedDevice before) =>
        observation is PollDelta { Ports: { } ports }
        && ports.Any(port => port.Value?.Bundle != before.Ports.GetValueOrDefault(port.Key)?.Value.Bundle);

    private PollEffects Observe(TrackedDevice device, PollOutcome outcome, DateTimeOffset at)
    {
        var before = Evaluator.GetDevice(device.Name);
        if (FindObservation(device, before, outcome, at) is not { } observation)
        {
            return PollEffects.None;
        }

        var statesBefore = Evaluator.GetLinksAt(device.Name).Select(link => link.Evaluation.State).ToList();
        observations.Add(observation);

        var farEnds = Evaluator
            .GetLinksAt(device.Name)
            .Where((link, index) => link.Evaluation.IsDown && link.Evaluation.State != statesBefore[index])
            .SelectMany(link => link.Definition.Ends)
            .Select(end => end.Device)
            .Where(name => name != device.Name)
            .ToHashSet();
        return new PollEffects(farEnds, ChangesLagMembership(observation, before));
    }

    private Observation? FindObservation(
        TrackedDevice device,
        ObservedDevice before,
        PollOutcome outcome,
        DateTimeOffset at
    )
    {
        var lastAnswer = before.IsAnswering ? device.AnsweredAt : before.LastAnswerAt;
        var previousAnswerAt = TimeMath.Earlier(lastAnswer ?? at, at);
        if (outcome.Poll is { } poll)
        {
            var emptyDelta = new PollDelta(device.Name, previousAnswerAt, at);
            return PollComparer.FindChanges(emptyDelta, before, poll, outcome.WatchedPorts);
        }

        // Of a run of unanswered polls only the first is recorded, and none is if the history does not know the device.
        var isKnown = before.Properties is not null || Evaluator.GetLinksAt(device.Name).Any();
        if (before.PollingState == DevicePollingState.Silent || !isKnown)
        {
            return null;
        }

        return new DeviceUnreachable(device.Name, before.IsAnswering ? previousAnswerAt : at, at);
    }
}

/// <summary>The consequences of a poll for what must be asked next.</summary>
/// <param name="FarEndsOfFailedLinks">The devices at the other ends of the links that have just gone down.</param>
/// <param name="HasLagMembershipChanged">Whether a port has joined or left a link aggregation group.</param>
internal sealed record PollEffects(IReadOnlySet<string> FarEndsOfFailedLinks, bool HasLagMembershipChanged)
{
    public static PollEffects None { get; } = new(new HashSet<string>(), HasLagMembershipChanged: false);
}
