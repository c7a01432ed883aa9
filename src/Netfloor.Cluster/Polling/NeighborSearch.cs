using Microsoft.Extensions.Hosting;

namespace Netfloor.Cluster.Polling;

/// <summary>Follows neighbours after this instance has read tables. What it finds is in the default group, and the judge learns of it by its first reading.</summary>
internal sealed class NeighborSearch(
    ServiceConfig config,
    DeviceList devices,
    ServedDevices served,
    Poller poller,
    JobHealth health,
    TimeProvider time
) : BackgroundService
{
    private static readonly TimeSpan Spacing = TimeSpan.FromSeconds(2);

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (config.Cluster!.Groups.Contains(ClusterSettings.DefaultGroup))
        {
            var searches = new SerialRunner(
                () => health.RunAsync(JobHealth.Discovery, () => SearchAsync(stoppingToken)),
                Spacing,
                time,
                stoppingToken
            );
            served.Read += () => (devices.Config.Discovery.Follow is null ? null : searches)?.RunAgain();
        }

        return Task.CompletedTask;
    }

    private async Task SearchAsync(CancellationToken stop)
    {
        var known = served.All;
        if (await devices.FollowAsync(known.Values.Select(device => device.Session.Probe), stop))
        {
            poller.Start(devices.Devices.Select(device => device.Key).Except(known.Keys), readsTables: true);
        }
    }
}
