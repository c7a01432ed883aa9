using System.Net;
using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Polling;
using Quartz;

namespace Netfloor.Cluster.Scheduling;

/// <summary>Gets devices asked out of turn: from here if they are few and served here, and otherwise by whichever instance Quartz picks.</summary>
internal sealed class OnDemandPollDispatcher(
    DeviceList devices,
    ServedDevices served,
    ShardPoller poller,
    ClusterMembership roster,
    ISchedulerFactory schedulers,
    TimeProvider time,
    ILogger<OnDemandPollDispatcher> log
) : BackgroundService, IPollableDevices
{
    private const int Few = 20;
    private const int DevicesInJob = 100;
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Soon = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private readonly Channel<bool> _calls = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private HashSet<(string Group, bool ReadsTables, string Key)> _wanted = [];
    private HashSet<(string Group, bool ReadsTables, string Key)> _putOff = [];
    private Listing? _listing;

    public IReadOnlyList<IPollableDevice> All =>
        (
            _listing =
                _listing?.Version == devices.Version
                    ? _listing
                    : new(devices.Version, [.. devices.Devices.Select(device => new Askable(this, served, device))])
        ).Devices;

    public void Request(IEnumerable<DeviceConfig> some, bool readsTables)
    {
        lock (_gate)
        {
            _wanted.UnionWith(some.Select(device => (device.PollerGroup, readsTables, device.Key)));
            if (_wanted.Count > 0)
            {
                _calls.Writer.TryWrite(true);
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
        using var retrying = time.CreateTimer(_ => Retry(), null, RetryInterval, RetryInterval);
        while (await _calls.Reader.ReadAsync(stoppingToken))
        {
            ILookup<(string Group, bool ReadsTables), string> wanted;
            lock (_gate)
            {
                (wanted, _wanted) = (_wanted.ToLookup(ask => (ask.Group, ask.ReadsTables), ask => ask.Key), []);
            }

            foreach (var keys in wanted)
            {
                if (!await DispatchAsync(keys.Key.Group, keys.Key.ReadsTables, [.. keys], stoppingToken))
                {
                    lock (_gate)
                    {
                        _putOff.UnionWith(keys.Select(key => (keys.Key.Group, keys.Key.ReadsTables, key)));
                    }
                }
            }

            await Task.Delay(wanted.Count > 0 ? Rest : TimeSpan.Zero, time, stoppingToken);
        }
    }

    private void Retry()
    {
        lock (_gate)
        {
            _wanted.UnionWith(_putOff);
            _putOff = [];
            _calls.Writer.TryWrite(true);
        }
    }

    /// <returns>False if it is to be tried again.</returns>
    private async Task<bool> DispatchAsync(string group, bool readsTables, List<string> keys, CancellationToken stop)
    {
        var isAway = roster.DatabaseFailure is not null;
        if (devices.Config.Cluster!.PollerGroups.Contains(group) && (keys.Count <= Few || isAway))
        {
            poller.Start(keys, readsTables);
            return true;
        }

        // The next round is as quick.
        if (keys.Count > Few && !readsTables && devices.Config.Schedules.Poll.Interval <= Soon)
        {
            return true;
        }

        // Jobs that nobody takes would pile up.
        if (isAway || roster.UnservedGroups.Contains(group))
        {
            return false;
        }

        try
        {
            var scheduler = await schedulers.GetScheduler(stop);
            foreach (var some in keys.Chunk(DevicesInJob))
            {
                await scheduler.ScheduleJob(
                    JobBuilder.Create<PollJob>().Build(),
                    PollJob.CreateTrigger(group, some, readsTables, time).StartNow().Build(),
                    cancellationToken: stop
                );
            }

            return true;
        }
        catch (SchedulerException failure)
        {
            log.ClusterChanged(LogLevel.Debug, $"{keys.Count} devices could not be handed out yet: {failure.Message}");
            return false;
        }
    }

    private sealed record Listing(long Version, IReadOnlyList<IPollableDevice> Devices);

    private sealed class Askable(OnDemandPollDispatcher dispatcher, ServedDevices served, DeviceConfig device)
        : IPollableDevice
    {
        private readonly IPAddress? _written = IPAddress.TryParse(device.Target.Address.Host, out var address)
            ? address
            : null;

        public IPAddress? Address => _written ?? served.ByKey.GetValueOrDefault(device.Key)?.Session.Address;

        public void PollSoon() => dispatcher.Request([device], readsTables: false);

        public void ReadSoon() => dispatcher.Request([device], readsTables: true);
    }
}
