using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The one loop that all news passes through. It waits, hands the news to the <see cref="TrackedNetwork"/>, and publishes.</summary>
internal sealed class TrackingService : BackgroundService, INetworkStateSource, IPollableDevices
{
    private static readonly TimeSpan BatchDelay = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan ConfirmInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(100);

    // Each piece of news says whether there is anything to publish after it.
    private readonly Channel<Func<bool>> _news = Channel.CreateUnbounded<Func<bool>>(
        new UnboundedChannelOptions { SingleReader = true }
    );
    private readonly CancellationTokenSource _stopping = new();
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly TrackedNetwork _network;
    private readonly ClockStepDetector _clock;
    private readonly ReadRateLimiter _pacer;
    private readonly TopologyPacer _topology;
    private Dictionary<TrackedDevice, DeviceSession> _sessions = [];

    public TrackingService(
        ServiceConfig config,
        DeviceList devices,
        IHistoryStore store,
        TimeProvider time,
        ILogger<TrackingService> log
    )
    {
        (_time, _log) = (time, log);
        _clock = new ClockStepDetector(time);
        _pacer = new ReadRateLimiter(time);
        _network = new TrackedNetwork(store, device => new SnmpClient(device.Target, time), time, log);
        _topology = new TopologyPacer(_network, time, log);
        _topology.Built += () => _news.Writer.TryWrite(() => true);
        Configure(config, devices.Devices);
        Publish();
    }

    public event Action? Changed;

    /// <summary>Raised on the tracker's loop.</summary>
    public event Action? ClockStepped;

    public NetworkState State { get; private set; } = NetworkState.Empty;

    /// <summary>Replaced whole, so that any thread may read it.</summary>
    public IReadOnlyList<DeviceSession> Sessions { get; private set; } = [];

    public (TimeSpan Polls, TimeSpan Bounds) LongestStart =>
        (TimeSpan.FromSeconds(3 + (Sessions.Count / 50.0)), TimeSpan.FromSeconds(10));

    IReadOnlyList<IPollableDevice> IPollableDevices.All => Sessions;

    public Task PollAllAsync(CancellationToken stop) =>
        PollRound.RunAsync(Sessions, device => device.PollAsync(), _time, stop);

    /// <summary>Polls these devices from now on. Completes once <see cref="Sessions"/> and <see cref="State"/> have them.</summary>
    public Task UseAsync(ServiceConfig config, IReadOnlyList<DeviceConfig> devices)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Post(() =>
        {
            Configure(config, devices);
            Publish();
            done.SetResult();
        });
        return done.Task.WaitAsync(_stopping.Token);
    }

    public override void Dispose()
    {
        _stopping.Cancel();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var link = stoppingToken.Register(_stopping.Cancel);
        using var confirming = _time.CreateTimer(_ => Post(Confirm), null, ConfirmInterval, ConfirmInterval);
        using var checking = _time.CreateTimer(
            _ => _news.Writer.TryWrite(() => _network.TakeInImports() || _topology.IsDue),
            null,
            CheckInterval,
            CheckInterval
        );
        try
        {
            while (await _news.Reader.WaitToReadAsync(stoppingToken))
            {
                var hasNews = false;
                while (_news.Reader.TryRead(out var news))
                {
                    CheckClock();
                    hasNews |= news();
                }

                if (hasNews)
                {
                    Publish();

                    // Lets a round's results gather, since each conclusion costs a pass over all the links.
                    await Task.Delay(BatchDelay * (1 + (State.Links.Count / 2500)), _time, stoppingToken);
                }
            }
        }
        finally
        {
            _network.Confirm();
            _network.Flush();
        }
    }

    private void Post(Action news) =>
        _news.Writer.TryWrite(() =>
        {
            news();
            return true;
        });

    private void Confirm()
    {
        _network.PauseOverdue();
        _network.Confirm();
    }

    private void Configure(ServiceConfig config, IReadOnlyList<DeviceConfig> devices)
    {
        _network.Configure(config, devices);
        _sessions = _network.Devices.ToDictionary(
            device => device,
            device => _sessions.GetValueOrDefault(device) ?? Connect(device)
        );
        Sessions = [.. _sessions.Values];
    }

    private DeviceSession Connect(TrackedDevice device)
    {
        var listener = new SessionListener(
            reading => Post(() => _network.Take(device, reading)),
            cause => Post(() => _network.WarnOfFailedReading(device, cause)),
            outcome => _news.Writer.TryWrite(() => Take(device, outcome))
        );
        return new DeviceSession(device.Probe, listener, _pacer, _time, _stopping.Token);
    }

    // Most polls change only how long the last one took, which can wait for the next confirmation.
    private bool Take(TrackedDevice device, PollOutcome outcome)
    {
        var before = (device.Reachable, device.Outcome?.Failure);
        _network.Take(device, outcome);
        return before != (device.Reachable, device.Outcome?.Failure) || !State.IsSettled || _network.HasNews;
    }

    private void CheckClock()
    {
        if (_clock.Step() is { } step)
        {
            _network.StartAnew();
            _log.ClockStepped(step.TotalSeconds);
            ClockStepped?.Invoke();
        }
    }

    private void Publish()
    {
        _topology.Step();
        var before = State;
        _network.Conclude(_topology.IsBuilding);
        State = _network.State;
        Ask(_network.ToRead, session => session.ReadSoon());
        Ask(_network.ToPoll, session => session.PollSoon());
        if (State.Version != before.Version || State.IsSettled != before.IsSettled)
        {
            Changed?.Invoke();
        }
    }

    private void Ask(HashSet<TrackedDevice> devices, Action<DeviceSession> ask)
    {
        devices.Select(_sessions.GetValueOrDefault).OfType<DeviceSession>().ToList().ForEach(ask);
        devices.Clear();
    }
}
