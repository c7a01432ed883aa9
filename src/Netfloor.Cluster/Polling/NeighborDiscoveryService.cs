using Microsoft.Extensions.Hosting;

namespace Netfloor.Cluster.Polling;

/// <summary>Follows neighbours after this instance has read tables. What it finds is in the default group, and the judge learns of it by its first reading.</summary>
internal sealed class NeighborDiscoveryService(
    ServiceConfig config,
    DeviceList devices,
    ServedDevices served,
    ShardPoller poller,
    JobHealth health,
    TimeProvider time
) : BackgroundService
{
    private static readonly TimeSpan Spacing = TimeSpan.FromSeconds(2);

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (config.Cluster!.PollerGroups.Contains(ClusterSettings.DefaultGroup))
        {
            var searches = new CoalescingRunner(
                () => health.RunAsync(JobHealth.Discovery, () => SearchAsync(stoppingToken)),
                Spacing,
                time,
                stoppingToken
            );
            served.TablesRead += () => (devices.Config.Discovery.Follow is null ? null : searches)?.RequestRun();
        }

        return Task.CompletedTask;
    }

    private async Task SearchAsync(CancellationToken stop)
    {
        var known = served.ByKey;
        if (await devices.FollowNeighborsAsync(known.Values.Select(device => device.Session.Probe), stop))
        {
            poller.Start(devices.Devices.Select(device => device.Key).Except(known.Keys), readsTables: true);
        }
    }
}
