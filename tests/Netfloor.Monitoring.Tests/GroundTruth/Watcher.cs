using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Analysis.Models;
using Netfloor.Analysis.Review;
using Netfloor.Analysis.Solving;
using Netfloor.Analysis.Views;
using Netfloor.History;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Specs;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Runs netfloor against a simulated network, on a fake clock and on the test's own thread.</summary>
/// <remarks>
/// The table readers, the tracking driver, the database, the model and the solver are those of the service, and a gap
/// between polls counts as unobserved time just as it does there. Only <see cref="SkipTo"/> lifts that rule.
/// </remarks>
internal sealed class Watcher : IDisposable
{
    public static readonly TimeSpan Poll = TimeSpan.FromSeconds(30);
    public static readonly TimeSpan RetireAfter = TimeSpan.FromDays(20);
    public static readonly DateTimeOffset Zero = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private const int MaxFollowUpRounds = 6;
    private static readonly TimeSpan TimePerPoll = TimeSpan.FromMilliseconds(10);

    private readonly string _folder = CreateFolderInMemory();
    private readonly PhysicalNetwork _network;
    private readonly Random _random;
    private readonly ILogger _log;
    private readonly Func<PhysicalDevice, ISnmpClient> _agentOf;
    private readonly JobHealth _health;
    private SqliteHistoryStore _store;
    private InlinePollers _pollers;
    private TrackingDriver _driver;
    private bool _isFrozen;
    private bool _isSkipping;

    /// <param name="network">The network to watch.</param>
    /// <param name="declared">The config's <c>network</c> and <c>pairs</c> sections.</param>
    /// <param name="random">Decides the order of polls and the timing of LLDP.</param>
    /// <param name="log">Creates the logger that receives the service's log.</param>
    /// <param name="agentOf">Gives SNMP agents to use in place of the network's own.</param>
    public Watcher(
        PhysicalNetwork network,
        string declared,
        Random random,
        Func<TimeProvider, ILogger> log = null,
        Func<PhysicalDevice, ISnmpClient> agentOf = null
    )
    {
        _network = network;
        _random = random;
        _log = log?.Invoke(Time) ?? NullLogger.Instance;
        _health = new JobHealth(Time, NullLogger<JobHealth>.Instance);
        Agents = new SimulatedAgents(network, Time, random);
        _agentOf = agentOf ?? Agents.GetClient;
        Declare(declared);
        Start();
    }

    public FakeTimeProvider Time { get; } = new(Zero);

    public DateTimeOffset Now => Time.GetUtcNow();

    public SimulatedAgents Agents { get; }

    public ServiceConfig Config { get; private set; }

    public string ConfigFile => Path.Combine(_folder, "netfloor.yaml");

    public bool IsRunning => _driver is not null && !_isFrozen;

    public NetworkState State => _driver.State;

    public IReadOnlyCollection<DeviceProbe> Probes => _pollers.Probes;

    public IHistoryStore Store => _store;

    /// <summary>Writes the config with these sections, and has a running service reload it.</summary>
    public void Declare(string declared)
    {
        var devices = string.Join(", ", _network.Devices.Select((_, index) => $"{{address: 192.0.2.{index + 1}}}"));
        File.WriteAllText(
            ConfigFile,
            $$$"""
            auths: {lab: {}}
            devices: [{{{devices}}}]
            schedule: {poll: {{{Poll.TotalSeconds}}}s}
            discovery: {retire_after: {{{RetireAfter.Days}}}d}
            {{{declared}}}
            """
        );
        Config = ConfigReader.Read(ConfigFile, Time);
        if (IsRunning)
        {
            Configure(Config.Devices);
        }
    }

    /// <summary>Starts the service on whatever its database holds.</summary>
    public void Start()
    {
        _store?.Dispose();
        _store = SqliteHistoryStore.Open(Config.DataFolder, asService: false);
        _pollers = new InlinePollers(Connect, Time);
        _driver = new TrackingDriver(_store, new JournalStorage(_store, _log), _pollers, _health, Time, _log)
        {
            StartInBackground = work => work(),
        };
        Configure(Config.Devices);
        Round();
    }

    /// <summary>Ends the service without a last step, as kill -9 does.</summary>
    public void Kill() => _driver = null;

    /// <summary>Suspends the service with all that it has in memory, as a paused virtual machine does.</summary>
    public void Freeze() => _isFrozen = true;

    public void Resume()
    {
        _isFrozen = false;
        Round();
    }

    /// <summary>Reloads with other settings for some devices, which are then tracked afresh.</summary>
    public void Reload()
    {
        if (IsRunning)
        {
            Configure([.. Config.Devices.Select(WithRandomRetries)]);
        }
    }

    /// <summary>Polls every device in a random order, and serves the requests that follow from that.</summary>
    public void Round(bool discovers = false)
    {
        if (!IsRunning)
        {
            return;
        }

        var probes = _pollers.Probes.ToArray();
        _random.Shuffle(probes);
        foreach (var probe in probes)
        {
            PollAndPost(probe);

            // The service applies polls in batches of any size.
            if (_random.OneIn(8))
            {
                Step();
            }
        }

        if (discovers)
        {
            _pollers.RequestReads([.. probes.Select(probe => probe.Config)]);
        }

        ServeRequests();
        if (_isSkipping)
        {
            _isSkipping = false;
            _driver.Post(new PollIntervalChanged(Poll));
        }

        _driver.Post(new TimerElapsed());
        Step();
    }

    /// <summary>Moves the clock over time in which nothing changes. A round of polls must follow.</summary>
    /// <remarks>
    /// Polls without a change store nothing, so months of them can be left out. For that one round, the service is
    /// told that its poll interval is as long as the time skipped.
    /// </remarks>
    public void SkipTo(DateTimeOffset time)
    {
        if (IsRunning && time - Now > Poll)
        {
            _isSkipping = true;
            _driver.Post(new PollIntervalChanged(time - Now + Poll));
        }

        Time.SetUtcNow(time);
    }

    /// <summary>Changes the network now, and polls until its agents have shown all that they will.</summary>
    public void Change(Action change)
    {
        Round();
        Time.Advance(TimeSpan.FromSeconds(1));
        change();
        Agents.Update();
        var settledAt = Now + SimulatedLldp.HoldTime + (2 * Poll);
        while (Now < settledAt)
        {
            Time.Advance(Poll);
            Round();
        }
    }

    /// <summary>Lets quiet time pass, and then polls and reads every device.</summary>
    public void Wait(TimeSpan span)
    {
        SkipTo(Now + span);
        Round(discovers: true);
    }

    /// <summary>Builds the model as the service would now.</summary>
    public LiveModel Model() =>
        LiveModel.Build(DiscoveredNetwork.FromState(State, Now), Config, maintenance =>
            LiveModel.ReadHistory(_store, Config, maintenance, Now)
        );

    public ViewReport Solve(NetworkModel model, View view, int pair = 0)
    {
        var solver = new ViewSolver(model.Network, model.Spec.Pairs[pair].ToPair(model.Network));
        var faults = view == View.Live ? State.ToLiveFaults([]) : LiveFaults.AllUp;
        var budget = new ViewBudget(Poll, Poll, Time, default);
        return solver.Solve(model, faults, Config.Analysis.SolveOptions, budget).Report;
    }

    /// <summary>Gives a pair's recorded uptime and downtime for any period, as <c>report</c> does.</summary>
    public Func<Period, PairRecord> Records(NetworkModel model, int pair)
    {
        var histories = _store.Read(Period.Always);
        var topology = _store.ReadTopology();
        var solvedPair = model.Spec.Pairs[pair].ToPair(model.Network);
        var solver = new ScenarioSolver(model, [solvedPair], Config.Analysis, Time, default) { MaxThreads = 1 };
        return period =>
            PairHistoryReplay.Run(new NetworkHistory(histories, new CountingRules(period), 0.95), topology, solver)[0];
    }

    public void Dispose()
    {
        _store.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    // Thousands of commits are far quicker on a file system in memory.
    private static string CreateFolderInMemory()
    {
        var parent = Directory.Exists("/dev/shm") ? "/dev/shm" : Path.GetTempPath();
        return Directory.CreateDirectory(Path.Combine(parent, $"nf{Guid.NewGuid():N}")).FullName;
    }

    private ISnmpClient Connect(DeviceConfig device)
    {
        var lastOctet = int.Parse(device.Target.Address.Host.Split('.')[3]);
        return _agentOf(_network.Devices[lastOctet - 1]);
    }

    private DeviceConfig WithRandomRetries(DeviceConfig device)
    {
        var limits = device.Target.Limits with { Retries = _random.Next(2) };
        return device with { Target = device.Target with { Limits = limits } };
    }

    private void Configure(IReadOnlyList<DeviceConfig> devices)
    {
        _driver.PostConfig(Config, devices);
        Step();
    }

    private void PollAndPost(DeviceProbe probe)
    {
        Time.Advance(TimePerPoll);
        _driver.Post(InlinePollers.Poll(probe));
    }

    private void ServeRequests()
    {
        Step();
        for (var round = 0; round < MaxFollowUpRounds && (_pollers.HasRequests || _driver.HasPostedEvents); round++)
        {
            _pollers.TakeReadRequests().ForEach(probe => _driver.Post(InlinePollers.Read(probe)));
            Step();

            // This step applies the topology that the one before has built.
            Step();
            _pollers.TakePollRequests().ForEach(PollAndPost);
            Step();
        }
    }

    private void Step()
    {
        _driver.Step();
        Assert.Equal(0, _health.Statistics[JobHealth.Discovery].UnexpectedErrors);
        Assert.Null(_driver.State.Unwritten.Cause);
    }
}
