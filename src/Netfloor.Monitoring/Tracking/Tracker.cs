using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Keeps the picture of the network. All news passes through one loop, which stores it and only then shows it.</summary>
internal sealed class Tracker : BackgroundService, IDeviceListener
{
    private static readonly TimeSpan BatchDelay = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan HousekeepingInterval = TimeSpan.FromSeconds(1);

    private readonly Channel<Action> _news = Channel.CreateUnbounded<Action>(new UnboundedChannelOptions { SingleReader = true });
    private readonly CancellationTokenSource _stopping = new();
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly Journal _journal;
    private readonly Recorder _recorder;
    private readonly Inventory _inventory;
    private readonly PolledDevices _devices;
    private readonly StateRecorder _states;
    private readonly IHistoryStore _store;
    private readonly ClockStepDetector _clock;
    private readonly TopologyRebuilder _rebuilder;
    private ServiceConfig _config;
    private long _rewirings;
    private bool _mustRewire;

    public Tracker(ServiceConfig config, DeviceList devices, IHistoryStore store, StoredState resumed, TimeProvider time, ILogger<Tracker> log)
    {
        var (stored, pacer) = (store.ReadTopology(), new ReadPacer(time));
        _config = config;
        _time = time;
        _log = log;
        _journal = new Journal(store);
        _store = store;
        _clock = new ClockStepDetector(time);
        _recorder = new Recorder(_journal, resumed);
        if (resumed.LastSeen > time.GetUtcNow())
        {
            _recorder.StartAnew();
        }

        _inventory = new Inventory(stored.Links, _journal, _recorder, log);
        _devices = new PolledDevices(stored.DeviceNames, device => new DeviceSession(device, this, pacer, time, _stopping.Token), _journal, _recorder, log);
        (_states, _rebuilder) = (new StateRecorder(_recorder, log), new TopologyRebuilder(Post, time));
        Configure(config, devices.Devices);
        StoreAndPublish();
    }

    /// <summary>Raised on the tracker's loop when <see cref="NetworkState.Version"/> has risen.</summary>
    public event Action? Changed;

    /// <summary>Raised on the tracker's loop, as is the next.</summary>
    public event Action? ClockStepped;

    public event Action? HistoryImported;

    public NetworkState State { get; private set; } = NetworkState.Empty;

    public IReadOnlyList<DeviceSession> Sessions => _devices.Sessions;

    /// <summary>Polls these devices from now on. Completes once <see cref="Sessions"/> has them.</summary>
    public Task UseAsync(ServiceConfig config, IReadOnlyList<DeviceConfig> devices)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Post(() =>
        {
            Configure(config, devices);
            Rewire();
            done.SetResult();
        });
        return done.Task.WaitAsync(_stopping.Token);
    }

    public void Read(DeviceSession device, DeviceReading reading) => Post(device, tracked =>
        {
            var isFirst = tracked.Reading is null;
            _mustRewire |= _devices.Take(tracked, reading);
            _rebuilder.Want();
            if (isFirst || tracked.Poll is not { MustReadAgain: false })
            {
                device.PollSoon();
            }
        });

    public void ReadFailed(DeviceSession device, string cause) => Post(device, tracked =>
        {
            if (tracked.Reachable == true)
            {
                _log.DeviceWarning(tracked.Name, $"its tables could not be read, so the last reading stands: {cause}");
            }
        });

    public void Polled(DeviceSession device, PortPoll? poll, string? cause, TimeSpan took) => Post(device, tracked =>
        {
            var isBack = poll is not null && tracked.Failure is not null;
            if (cause != tracked.Failure)
            {
                _log.DeviceChanged(isBack ? LogLevel.Information : LogLevel.Warning, tracked.Name, device.Config.Target.Address, cause ?? "it answers again");
            }

            if (isBack || poll is { MustReadAgain: true })
            {
                device.ReadSoon();
            }

            // A poll that was under way when the clock was set back is dated ahead.
            tracked.Poll = poll?.At > _time.GetUtcNow() ? poll.DatedAt(_time.GetUtcNow()) : poll;
            tracked.Failure = cause;
            tracked.PollTime = took;
            if (!tracked.IsTwin)
            {
                _states.AfterPoll(tracked, _time.GetUtcNow());
            }
        });

    public override void Dispose()
    {
        _stopping.Cancel();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var link = stoppingToken.Register(_stopping.Cancel);
        using var timer = _time.CreateTimer(_ => Post(RetireAndConfirm), null, HousekeepingInterval, HousekeepingInterval);
        try
        {
            while (await _news.Reader.WaitToReadAsync(stoppingToken))
            {
                while (_news.Reader.TryRead(out var news))
                {
                    CheckClock();
                    news();
                }

                StoreAndPublish();

                // Lets a round's results gather, since each conclusion costs a pass over all the links.
                await Task.Delay(BatchDelay * (1 + (State.Links.Count / 5000)), _time, stoppingToken);
            }
        }
        finally
        {
            _recorder.Stop();
            _journal.Flush();
        }
    }

    private void Post(Action news) => _news.Writer.TryWrite(news);

    private void Post(DeviceSession session, Action<TrackedDevice> news) =>
        Post(() =>
        {
            if (_devices.Of(session) is { } device)
            {
                news(device);
            }
        });

    private void Configure(ServiceConfig config, IReadOnlyList<DeviceConfig> devices)
    {
        // A poll may be late by its own retries, or by a whole turn if the one before it ran long.
        var longestPoll = devices.Select(device => device.Target.Limits.Timeout * (device.Target.Limits.Retries + 2)).DefaultIfEmpty().Max();
        (_config, _recorder.LongestGap) = (config, (2.5 * config.Schedules.Poll.Interval) + longestPoll);
        _devices.Set(devices);
        _mustRewire = true;
        _rebuilder.Want();
    }

    private void CheckClock()
    {
        if (_clock.Step() is not { } step)
        {
            return;
        }

        _recorder.StartAnew();
        foreach (var device in _devices.Devices)
        {
            device.Poll = device.Poll?.DatedAt(_time.GetUtcNow());
            device.Links.ForEach(link => link.ForgetTimes(_time.GetUtcNow()));
        }

        _log.ClockStepped(step.TotalSeconds);
        ClockStepped?.Invoke();
    }

    private void TakeInImports()
    {
        try
        {
            if (_journal.Waiting == 0 && _store.RecountIfImported() is { } counts)
            {
                _recorder.Recount(counts);
                HistoryImported?.Invoke();
            }
        }
        catch (HistoryException)
        {
            // It is asked again in a second, and the journal reports a disk that fails.
        }
    }

    private void RetireAndConfirm()
    {
        var now = _time.GetUtcNow();
        foreach (var link in _inventory.Links.Where(link => link.IsUnlisted && link.Status is PortStatus.Down or PortStatus.Shut).ToList())
        {
            if (now - _recorder.DownSince(link.Id) > _config.Discovery.RetireAfter)
            {
                _inventory.Retire(link, "it has been down for longer than retire_after", now);
                _mustRewire = true;
            }
        }

        // At once, or a poll that is waiting in line would open a new outage on a retired link.
        if (_mustRewire)
        {
            Rewire();
        }

        _recorder.Beat();
    }

    private void TakeTopology(Task<Topology> built, Dictionary<string, Device> devices)
    {
        if (built.Exception is { } failure)
        {
            _log.JobFailed("discovery", failure.GetBaseException().Message);
            return;
        }

        _inventory.Merge(built.Result, devices, _config.Discovery.Rules, _time.GetUtcNow());
        Rewire();
    }

    private void StoreAndPublish()
    {
        _rebuilder.StartIfDue(_devices, _inventory, _config.Discovery.Rules, TakeTopology);
        if (_mustRewire)
        {
            Rewire();
        }

        var failureBefore = _journal.Failure;
        _journal.Flush();
        if (_journal.Failure != failureBefore)
        {
            _log.StorageChanged(
                _journal.Failure is null ? LogLevel.Information : LogLevel.Error,
                _journal.Failure is { } cause ? $"{cause} Records wait in memory" : "written again, with nothing lost"
            );
        }

        TakeInImports();
        Publish();
    }

    private void Rewire()
    {
        _mustRewire = false;
        _devices.Wire(_inventory.Links);
        foreach (var link in _inventory.Links.Where(link => link.Ends.Count > 0))
        {
            _states.Update(link, _time.GetUtcNow());
        }

        foreach (var device in _devices.Devices.Where(device => device.OwesPoll()))
        {
            device.Session.PollSoon();
        }

        var isSame =
            State.Devices.Select(device => device.Name).SequenceEqual(_devices.Devices.Select(device => device.Name))
            && State.Links.Select(link => link.Name).SequenceEqual(_inventory.Links.Where(link => link.Ends.Count > 0).Select(link => link.Id.Name));
        _rewirings += isSame ? 0 : 1;
    }

    private void Publish()
    {
        var before = State;
        State = new NetworkState(
            [.. _devices.Devices.Select(d => new DeviceState(d.Name, d.Session.Config.Target.Address.ToString(), d.Status, d.Reachable, d.PollTime, d.Failure))],
            [
                .. _inventory
                    .Links.Where(link => link.Ends.Count > 0)
                    .Select(link => new LinkState(link.Cable, link.Id.Name, link.Status, _recorder.OutageCount(link.Id) - (link.Verdict.InDoubtSince is null ? 0 : 1))),
            ]
        )
        {
            Version = _rewirings + _states.Changes,
            IsSettled = before.IsSettled || (_rebuilder.IsIdle && _devices.Devices.All(device => device.Reachable is not null && !device.OwesPoll())),
            RetiredLinks = _inventory.Retired,
            Unwritten = (_journal.Waiting, _journal.Failure),
        };
        if (State.Version != before.Version || State.IsSettled != before.IsSettled)
        {
            Changed?.Invoke();
        }
    }
}
