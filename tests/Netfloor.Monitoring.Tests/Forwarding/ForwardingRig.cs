using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Demo;
using Netfloor.History;
using Netfloor.History.Evaluation;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tests.GroundTruth;
using Netfloor.Monitoring.Tracking;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Forwarding;

/// <summary>Tracks simulated routers that serve forwarding tables, on a fake clock and the test's own thread.</summary>
internal sealed class ForwardingRig : IDisposable
{
    public static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(10);

    private const int StartUpRounds = 12;
    private static readonly TimeSpan ExtraPollDelay = TimeSpan.FromMilliseconds(100);

    private readonly ScratchFolder _scratch = new();
    private ServiceConfig _config;
    private SqliteHistoryStore _store;
    private InlinePollers _pollers;
    private TrackingDriver _driver;

    /// <param name="cables">The cables, such as "a-b b-c".</param>
    public ForwardingRig(string cables)
    {
        Network = new SimulatedNetwork(Time);
        foreach (var cable in cables.Split(' '))
        {
            var ends = cable.Split('-');
            Cables[cable] = Network.Connect(ends[0], ends[1]);
        }

        Network.StartRouting();
        foreach (var router in Network.Routers)
        {
            router.RequestReceived += _ => RequestCount++;
        }
    }

    public FakeTimeProvider Time { get; } = new(Watcher.Zero);

    public SimulatedNetwork Network { get; }

    /// <summary>The port at the first end of each cable.</summary>
    public Dictionary<string, SimulatedPort> Cables { get; } = [];

    public int RequestCount { get; set; }

    public NetworkState State => _driver.State;

    public IEnumerable<DeviceProbe> Probes => _pollers.Probes;

    /// <summary>Starts tracking on whatever the database holds, and polls until the first traces are done.</summary>
    public void Start(string declared, int rounds = StartUpRounds)
    {
        _store?.Dispose();
        _config = ReadConfig(declared);
        _store = SqliteHistoryStore.Open(_config.DataFolder, asService: false);
        _pollers = new InlinePollers(Connect, Time);
        var health = new JobHealth(Time, NullLogger<JobHealth>.Instance);
        var storage = new JournalStorage(_store, NullLogger.Instance);
        _driver = new TrackingDriver(_store, storage, _pollers, health, Time, NullLogger.Instance)
        {
            StartInBackground = work => work(),
        };
        Reload(declared);
        Poll(rounds);
    }

    public void Reload(string declared)
    {
        _config = ReadConfig(declared);
        _driver.PostConfig(_config, _config.Devices);
        _driver.Step();
    }

    /// <summary>Makes scheduled rounds of polls, each with the extra polls and readings that it leads to.</summary>
    public void Poll(int rounds = 1)
    {
        for (var round = 0; round < rounds; round++)
        {
            Time.Advance(PollInterval);
            Apply([.. _pollers.Probes.Select(InlinePollers.Poll)]);
            while (_pollers.HasRequests || _driver.HasPostedEvents)
            {
                Time.Advance(ExtraPollDelay);
                Apply([
                    .. _pollers.TakeReadRequests().Select(InlinePollers.Read),
                    .. _pollers.TakePollRequests().Select(InlinePollers.Poll),
                ]);
            }
        }
    }

    public void Discover() => Apply([.. _pollers.Probes.Select(InlinePollers.Read)]);

    public void SetFilter(string router, string destination, bool isOn)
    {
        var filtered = Network[router].FilteredDestinations;
        Network.Change(() => _ = isOn ? filtered.Add(Network[destination]) : filtered.Remove(Network[destination]));
    }

    /// <summary>Reads the only forwarding condition back from the database.</summary>
    public EvaluatedCondition ReadCondition() =>
        ((IHistoryStore)_store)
            .ReplayObservations()
            .Evaluator.AllConditions.Where(condition => condition.Key.StartsWith("forwarding"))
            .Select(condition => condition.Value)
            .SingleOrDefault(EvaluatedCondition.NeverReported);

    public IReadOnlyList<Outage> ReadOutages() => ReadCondition().BuildHistory(Time.GetUtcNow()).Records.Outages;

    public void Dispose()
    {
        _store?.Dispose();
        Network.Dispose();
        _scratch.Dispose();
    }

    private ServiceConfig ReadConfig(string declared)
    {
        var text = $"{Network.DeviceConfig}schedule: {{poll: {PollInterval.TotalSeconds}s}}\n{declared}";
        return ConfigReader.Read(_scratch.Write("netfloor.yaml", text), Time);
    }

    private DirectClient Connect(DeviceConfig device) =>
        new(Network.Routers.Single(router => router.Agent.Address == device.Target.Address));

    private void Apply(List<DeviceEvent> events)
    {
        events.ForEach(_driver.Post);
        _driver.Step();
    }

    /// <summary>Reads a simulated router without a socket, so that every request is answered at once.</summary>
    private sealed class DirectClient(SimulatedRouter router) : ISnmpClient
    {
        public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
            GetView().GetAsync(oids, cancel);

        public Task<IReadOnlyList<VarBind>> GetNextAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
            GetView().GetNextAsync(oids, cancel);

        public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
            IReadOnlyList<Oid> columns,
            CancellationToken cancel
        ) => GetView().WalkAsync(columns, cancel);

        private MibView GetView() => router.HandleRequest() ?? throw new SnmpException("no answer", isSilence: true);
    }
}
