using Netfloor.Cluster.Messages;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Following;

/// <summary>What a judge has vouched for, and what is left of that when no judge renews it. Immutable.</summary>
internal sealed class LeasedSnapshot
{
    public static readonly TimeSpan LeaseDuration = TimeSpan.FromSeconds(10);

    private readonly (NetworkState State, Report? Report) _given;
    private readonly Lazy<(NetworkState, Report?)> _lapsed;

    public LeasedSnapshot(LeaderHeartbeat notice, NetworkState state, Report? report)
    {
        (Heartbeat, _given) = (notice, (state, report));
        _lapsed = new(() =>
            Unwatched(state) is var left && report is not null ? (left, Unwatched(report, left)) : (left, null)
        );
    }

    public LeaderHeartbeat Heartbeat { get; }

    public bool HasExpired(DateTimeOffset now) => (now - Heartbeat.EvaluatedUntil).Duration() > LeaseDuration;

    public (NetworkState State, Report? Report) GetResultsAt(DateTimeOffset now) =>
        HasExpired(now) ? _lapsed.Value : _given;

    // Anything that was up may have failed since.
    private static NetworkState Unwatched(NetworkState state) =>
        state with
        {
            Devices =
            [
                .. state.Devices.Select(device =>
                    device.Status == PortStatus.Up ? device with { Status = PortStatus.Unknown } : device
                ),
            ],
            Links =
            [
                .. state.Links.Select(link =>
                    link.Status == PortStatus.Up ? link with { Status = PortStatus.Unknown } : link
                ),
            ],
        };

    private static Report Unwatched(Report report, NetworkState state) =>
        report with
        {
            Faults = state.ToLiveFaults(report.Faults.InMaintenance),
            Pairs = [.. report.Pairs.Select(pair => pair.WithUnknownStates())],
            Losses = report.Losses + 1,
        };
}
