using Netfloor.Cluster.Messages;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Forwarding;

namespace Netfloor.Cluster.Following;

/// <summary>The network state and the report that an instance serves. The report is null until there is one.</summary>
internal sealed record ServedResults(NetworkState State, Report? Report);

/// <summary>An immutable copy of the leader's results, which is valid for a limited time after its heartbeat.</summary>
/// <remarks>
/// Once the lease has expired, anything that was up may have failed unseen. It is then served as unknown, and every
/// live lower bound as 0. What was down is still served as down.
/// </remarks>
internal sealed class LeasedSnapshot(LeaderHeartbeat heartbeat, NetworkState state, Report? report)
{
    public static readonly TimeSpan LeaseDuration = TimeSpan.FromSeconds(10);

    private readonly ServedResults _current = new(state, report);
    private readonly Lazy<ServedResults> _expired = new(() => BuildExpiredResults(state, report));

    public LeaderHeartbeat Heartbeat => heartbeat;

    /// <summary>A heartbeat far in the future counts as expired too, since the clock must have been set back.</summary>
    public bool HasExpired(DateTimeOffset now) => (now - heartbeat.EvaluatedUntil).Duration() > LeaseDuration;

    public ServedResults GetResultsAt(DateTimeOffset now) => HasExpired(now) ? _expired.Value : _current;

    private static ServedResults BuildExpiredResults(NetworkState state, Report? report)
    {
        var expiredState = state with
        {
            Devices = [.. state.Devices.Select(MarkUnknownIfUp)],
            Links = [.. state.Links.Select(MarkUnknownIfUp)],
            Conditions = [.. state.Conditions.Select(MarkUnknownIfUp)],
            Forwarding = state.Forwarding.Where(entry => entry.Value.Status != ForwardingStatus.Working).ToDictionary(),
        };
        if (report is null)
        {
            return new ServedResults(expiredState, Report: null);
        }

        var expiredReport = report with
        {
            Faults = expiredState.ToLiveFaults(report.Faults.InMaintenance),
            Pairs = [.. report.Pairs.Select(pair => pair.WithUnknownStates())],
            Version = report.Version with { Losses = report.Version.Losses + 1 },
        };
        return new ServedResults(expiredState, expiredReport);
    }

    private static DeviceState MarkUnknownIfUp(DeviceState device) =>
        device.Status == PortStatus.Up ? device with { Status = PortStatus.Unknown } : device;

    private static LinkState MarkUnknownIfUp(LinkState link) =>
        link.Status == PortStatus.Up ? link with { Status = PortStatus.Unknown } : link;

    private static WatchedCondition MarkUnknownIfUp(WatchedCondition condition) =>
        condition.Status == PortStatus.Up ? condition with { Status = PortStatus.Unknown } : condition;
}
