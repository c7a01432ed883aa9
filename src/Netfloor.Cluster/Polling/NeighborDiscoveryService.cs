using Microsoft.Extensions.Hosting;

namespace Netfloor.Cluster.Polling;

/// <summary>
/// Looks for new devices among the neighbours in the tables that this instance has read, if the config has
/// <c>discovery.follow</c>.
/// </summary>
/// <remarks>
/// A device that is found joins the default poller group, so only that group's instances search. The leader learns of
/// the device when its first reading arrives.
/// </remarks>
internal sealed class NeighborDiscoveryService(
    ServiceConfig config,
    DeviceList devices,
    ServedDevices served,
    ShardPoller poller,
    JobHealth health,
    TimeProvider time
) : BackgroundService
{
    private static readonly TimeSpan MinTimeBetweenSearches = TimeSpan.FromSeconds(2);

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (!config.Cluster!.PollerGroups.Contains(ClusterSettings.DefaultGroup))
        {
            return Task.CompletedTask;
        }

        var searchRunner = new CoalescingRunner(
            () => health.RunAsync(JobHealth.Discovery, () => SearchAsync(stoppingToken)),
            MinTimeBetweenSearches,
            time,
            stoppingToken
        );
        served.TablesRead += () =>
        {
            // A reload can turn the setting on or off.
            if (devices.Config.Discovery.Follow is not null)
            {
                searchRunner.RequestRun();
            }
        };
        return Task.CompletedTask;
    }

    private async Task SearchAsync(CancellationToken stop)
    {
        var knownDevices = served.ByKey;
        var probes = knownDevices.Values.Select(device => device.Session.Probe);
        var hasFoundDevices = await devices.FollowNeighborsAsync(probes, stop);
        if (hasFoundDevices)
        {
            var newKeys = devices.Devices.Select(device => device.Key).Except(knownDevices.Keys);
            poller.Start(newKeys, readsTables: true);
        }
    }
}
