using System.Collections.Concurrent;
using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Runs tracking in a single service: it steps the <see cref="TrackingDriver"/> as events arrive.</summary>
internal sealed class TrackingService : BackgroundService, INetworkStateSource, IPollableDevices
{
    private const double FirstReadsPerSecond = 50;
    private const int LinksPerBatchDelay = 2500;

    // Even without events, a step looks for imports, overdue devices and a topology that has become due.
    private static readonly TimeSpan IdleStepInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan BatchDelay = TimeSpan.FromMilliseconds(20);

    private readonly Channel<bool> _wakeUps = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly ConcurrentQueue<TaskCompletionSource> _stepWaiters = new();
    private readonly CancellationTokenSource _stopping = new();
    private readonly TimeProvider _time;
    private readonly LocalPollers _pollers;
    private readonly TrackingDriver _driver;

    public TrackingService(
        ServiceConfig config,
        DeviceList devices,
        IHistoryStore store,
        JobHealth health,
        TimeProvider time,
        ILogger<TrackingService> log
    )
    {
        _time = time;
        _pollers = new LocalPollers(Post, health, time, _stopping.Token);
        _driver = new TrackingDriver(store, new JournalStorage(store, log), _pollers, health, time, log)
        {
            ImportCheckInterval = IdleStepInterval,
        };
        _driver.EventPosted += WakeUp;

        // The first step runs here, so that the scheduled jobs find a session for every device.
        _driver.PostConfig(config, devices.Devices);
        _driver.Step();
    }

    public event Action? Changed
    {
        add => _driver.StateChanged += value;
        remove => _driver.StateChanged -= value;
    }

    /// <inheritdoc cref="TrackingDriver.ClockStepDetected"/>
    public event Action? ClockStepDetected
    {
        add => _driver.ClockStepDetected += value;
        remove => _driver.ClockStepDetected -= value;
    }

    public NetworkState State => _driver.State;

    public IReadOnlyList<DeviceSession> Sessions => _pollers.Sessions;

    public StartupLimits StartupLimits =>
        new(
            FirstPolls: TimeSpan.FromSeconds(3 + (Sessions.Count / FirstReadsPerSecond)),
            FirstBounds: TimeSpan.FromSeconds(10)
        );

    IReadOnlyList<IPollableDevice> IPollableDevices.All => Sessions;

    public Task PollAllAsync(CancellationToken stop) =>
        PollRound.RunAsync(Sessions, session => session.PollAsync(), _time, stop);

    /// <summary>Puts a config to use. It completes once <see cref="Sessions"/> and the state reflect it.</summary>
    public Task ApplyConfigAsync(ServiceConfig config, IReadOnlyList<DeviceConfig> devices)
    {
        var stepped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _driver.PostConfig(config, devices);
        _stepWaiters.Enqueue(stepped);
        WakeUp();
        return stepped.Task.WaitAsync(_stopping.Token);
    }

    public override void Dispose()
    {
        _stopping.Cancel();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stopRegistration = stoppingToken.Register(_stopping.Cancel);
        using var idleTimer = _time.CreateTimer(_ => WakeUp(), null, IdleStepInterval, IdleStepInterval);
        try
        {
            while (true)
            {
                await _wakeUps.Reader.ReadAsync(stoppingToken);
                if (Step())
                {
                    // The pause lets a round's results gather, since each rebuild takes a pass over all links.
                    var delay = BatchDelay * (1 + (State.Links.Count / LinksPerBatchDelay));
                    await Task.Delay(delay, _time, stoppingToken);
                }
            }
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // A last step stores how far the latest polls reached.
            _driver.Post(new TimerElapsed());
            _driver.Step();
        }
        catch
        {
            // The service stops, but no observation that was made may be lost.
            _driver.StoreFailedStep();
            throw;
        }
    }

    private bool Step()
    {
        // The waiters are taken first, so that this step includes the events that each of them has posted.
        var waiters = new List<TaskCompletionSource>();
        while (_stepWaiters.TryDequeue(out var waiter))
        {
            waiters.Add(waiter);
        }

        var isStateRebuilt = _driver.Step();
        foreach (var waiter in waiters)
        {
            waiter.SetResult();
        }

        return isStateRebuilt;
    }

    private void Post(TrackingEvent trackingEvent) => _driver.Post(trackingEvent);

    private void WakeUp() => _wakeUps.Writer.TryWrite(true);
}
