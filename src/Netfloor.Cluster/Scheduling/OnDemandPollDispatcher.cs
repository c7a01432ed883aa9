using System.Net;
using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Polling;
using Quartz;

namespace Netfloor.Cluster.Scheduling;

/// <summary>Gets devices polled or read outside their schedule, as after a trap or at the leader's request.</summary>
/// <remarks>
/// Requests are gathered into batches, one for each poller group and kind of request. If this instance serves the
/// group, it polls a batch itself when the batch has at most <see cref="MaxDevicesPolledLocally"/> devices or the
/// database is down. Other batches become one-off Quartz jobs, which any instance of the group may run, except that a
/// large batch of polls is dropped if scheduled polls are frequent. Repeated requests for a device that is still
/// waiting count as one.
/// </remarks>
internal sealed class OnDemandPollDispatcher(
    DeviceList devices,
    ServedDevices served,
    ShardPoller poller,
    ClusterMembership membership,
    ISchedulerFactory schedulers,
    TimeProvider time,
    ILogger<OnDemandPollDispatcher> log
) : BackgroundService, IPollableDevices
{
    private const int MaxDevicesPolledLocally = 20;
    private const int MaxDevicesPerJob = 100;
    private static readonly TimeSpan PauseAfterDispatch = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    // If scheduled polls are at most this far apart, a large batch of polls is left to the next scheduled round. Extra
    // jobs would not get it done any sooner.
    private static readonly TimeSpan ShortPollInterval = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private readonly Channel<bool> _wakeUps = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(capacity: 1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly HashSet<DeviceRequest> _deferredRequests = [];
    private HashSet<DeviceRequest> _pendingRequests = [];
    private PollableDeviceList? _pollableDevices;

    /// <summary>All the cluster's devices, including those that this instance does not serve.</summary>
    public IReadOnlyList<IPollableDevice> All
    {
        get
        {
            var list = _pollableDevices;
            if (list is null || list.Version != devices.Version)
            {
                list = new PollableDeviceList(
                    devices.Version,
                    [.. devices.Devices.Select(device => new DispatchedDevice(this, served, device))]
                );
                _pollableDevices = list;
            }

            return list.Devices;
        }
    }

    /// <summary>Queues a poll of the devices, or a reading of their tables, and returns at once.</summary>
    public void Request(IEnumerable<DeviceConfig> requestedDevices, bool readsTables)
    {
        lock (_gate)
        {
            foreach (var device in requestedDevices)
            {
                _pendingRequests.Add(new DeviceRequest(device.PollerGroup, readsTables, device.Key));
            }

            if (_pendingRequests.Count > 0)
            {
                WakeUp();
            }
        }
    }

    public Task PollAllAsync(CancellationToken stop)
    {
        Request(devices.Devices, readsTables: false);
        return Task.CompletedTask;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var retryTimer = time.CreateTimer(
            _ => RetryDeferredRequests(),
            state: null,
            RetryInterval,
            RetryInterval
        );
        await foreach (var _ in _wakeUps.Reader.ReadAllAsync(stoppingToken))
        {
            await DispatchPendingRequestsAsync(stoppingToken);
        }
    }

    private void WakeUp() => _wakeUps.Writer.TryWrite(true);

    private void RetryDeferredRequests()
    {
        lock (_gate)
        {
            _pendingRequests.UnionWith(_deferredRequests);
            _deferredRequests.Clear();
            WakeUp();
        }
    }

    private async Task DispatchPendingRequestsAsync(CancellationToken stop)
    {
        HashSet<DeviceRequest> requests;
        lock (_gate)
        {
            requests = _pendingRequests;
            _pendingRequests = [];
        }

        foreach (var batch in requests.GroupBy(request => (request.PollerGroup, request.ReadsTables)))
        {
            var deviceKeys = batch.Select(request => request.DeviceKey).ToList();
            var isHandled = await TryDispatchAsync(batch.Key.PollerGroup, batch.Key.ReadsTables, deviceKeys, stop);
            if (!isHandled)
            {
                lock (_gate)
                {
                    _deferredRequests.UnionWith(batch);
                }
            }
        }

        // The pause lets a burst of requests gather into one batch.
        if (requests.Count > 0)
        {
            await Task.Delay(PauseAfterDispatch, time, stop);
        }
    }

    /// <returns>False if the requests must be tried again later.</returns>
    private async Task<bool> TryDispatchAsync(
        string pollerGroup,
        bool readsTables,
        List<string> deviceKeys,
        CancellationToken stop
    )
    {
        var isDatabaseDown = membership.DatabaseFailure is not null;
        var isServedHere = devices.Config.Cluster!.PollerGroups.Contains(pollerGroup);
        var areFewDevices = deviceKeys.Count <= MaxDevicesPolledLocally;
        if (isServedHere && (areFewDevices || isDatabaseDown))
        {
            poller.Start(deviceKeys, readsTables);
            return true;
        }

        var isLeftToNextRound =
            !areFewDevices && !readsTables && devices.Config.Schedules.Poll.Interval <= ShortPollInterval;
        if (isLeftToNextRound)
        {
            return true;
        }

        // Jobs for a group that no instance serves would pile up in the database.
        if (isDatabaseDown || membership.UnservedGroups.Contains(pollerGroup))
        {
            return false;
        }

        return await TryScheduleJobsAsync(pollerGroup, readsTables, deviceKeys, stop);
    }

    private async Task<bool> TryScheduleJobsAsync(
        string pollerGroup,
        bool readsTables,
        List<string> deviceKeys,
        CancellationToken stop
    )
    {
        try
        {
            var scheduler = await schedulers.GetScheduler(stop);
            foreach (var keysOfJob in deviceKeys.Chunk(MaxDevicesPerJob))
            {
                var job = JobBuilder.Create<PollJob>().Build();
                var trigger = PollJob.CreateTrigger(pollerGroup, keysOfJob, readsTables, time).StartNow().Build();
                await scheduler.ScheduleJob(job, trigger, cancellationToken: stop);
            }

            return true;
        }
        catch (SchedulerException failure)
        {
            log.ClusterChanged(
                LogLevel.Debug,
                $"{deviceKeys.Count} devices could not be handed out yet: {failure.Message}"
            );
            return false;
        }
    }

    /// <summary>A request to poll one device, or to read its tables.</summary>
    private readonly record struct DeviceRequest(string PollerGroup, bool ReadsTables, string DeviceKey);

    /// <summary>The pollable devices that were made from one version of the device list.</summary>
    private sealed record PollableDeviceList(long Version, IReadOnlyList<IPollableDevice> Devices);

    /// <summary>A device whose extra polls and readings go through the dispatcher.</summary>
    private sealed class DispatchedDevice(OnDemandPollDispatcher dispatcher, ServedDevices served, DeviceConfig device)
        : IPollableDevice
    {
        private readonly IPAddress? _literalAddress = IPAddress.TryParse(device.Target.Address.Host, out var address)
            ? address
            : null;

        // A host name is resolved only by the instances that poll the device.
        public IPAddress? Address => _literalAddress ?? served.ByKey.GetValueOrDefault(device.Key)?.Session.Address;

        public void PollSoon() => dispatcher.Request([device], readsTables: false);

        public void ReadSoon() => dispatcher.Request([device], readsTables: true);
    }
}
