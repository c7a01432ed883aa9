using Netfloor.Monitoring.Tracking;

namespace Netfloor.Web.Metrics;

/// <summary>The metrics of each device's last poll.</summary>
internal sealed class DeviceMetrics(MetricRegistry registry) : MetricSection<IReadOnlyList<DeviceState>>(registry)
{
    private readonly MetricFamily _reachable = registry.AddGauge(
        "device_reachable",
        "1 if the device answered its last poll.",
        ["device"]
    );
    private readonly MetricFamily _pollDuration = registry.AddGauge(
        "device_poll_duration_seconds",
        "How long the device's last poll took.",
        ["device"]
    );

    protected override void SetValues(IReadOnlyList<DeviceState> devices)
    {
        foreach (var device in devices)
        {
            string[] labels = [device.Name];
            _reachable.Set(labels, device.Reachable);
            _pollDuration.Set(labels, device.PollDuration?.TotalSeconds);
        }
    }

    protected override bool HaveSameValues(IReadOnlyList<DeviceState> previous, IReadOnlyList<DeviceState> current) =>
        previous.SequenceEqual(current);
}
