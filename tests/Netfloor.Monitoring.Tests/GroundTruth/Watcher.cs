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
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>netfloor on a plant and a fake clock: the real readers, judge, database, model and solver, with this class in place of the threads.</summary>
/// <remarks>A poll with no news stores nothing, so quiet time is skipped. The config's poll interval is long enough for that not to look like a gap.</remarks>
internal sealed class Watcher : IDisposable
{
    public static readonly TimeSpan Poll = TimeSpan.FromSeconds(30);
    public static readonly TimeSpan RetireAfter = TimeSpan.FromDays(20);
    public static readonly DateTimeOffset Zero = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly string _folder = Directory
        .CreateDirectory(
            Path.Combine(Directory.Exists("/dev/shm") ? "/dev/shm" : Path.GetTempPath(), $"nf{Guid.NewGuid():N}")
        )
        .FullName;
    private readonly Plant _plant;
    private readonly Random _random;
    private readonly ILogger _log;
    private readonly Func<Box, ISnmpClient> _agentOf;
    private SqliteHistoryStore _store;
    private TrackedNetwork _network;

    /// <param name="plant">What to watch.</param>
    /// <param name="declared">The config's <c>network</c> and <c>pairs</c>.</param>
    /// <param name="random">For the order of polls and the timing of LLDP.</param>
    /// <param name="log">Gets the service's log.</param>
    /// <param name="agentOf">Gives agents in place of the plant's own.</param>
    public Watcher(
        Plant plant,
        string declared,
        Random random,
        Func<TimeProvider, ILogger> log = null,
        Func<Box, ISnmpClient> agentOf = null
    )
    {
        (_plant, _random) = (plant, random);
        _log = log?.Invoke(Time) ?? NullLogger.Instance;
        Agents = new PlantAgents(plant, Time, random);
        _agentOf = agentOf ?? Agents.Of;
        Declare(declared);
        Start();
    }

    public FakeTimeProvider Time { get; } = new(Zero);

    public DateTimeOffset Now => Time.GetUtcNow();

    public PlantAgents Agents { get; }

    public ServiceConfig Config { get; private set; }

    public string ConfigFile => Path.Combine(_folder, "netfloor.yaml");

    public bool IsRunning => _network is not null;

    public NetworkState State => _network.State;

    public IHistoryStore Store => _store;

    public void Declare(string declared)
    {
        var devices = string.Join(", ", _plant.Boxes.Select((_, i) => $"{{address: 192.0.2.{i + 1}}}"));
        File.WriteAllText(
            ConfigFile,
            $"auths: {{lab: {{}}}}\ndevices: [{devices}]\nschedule: {{poll: 1y}}\ndiscovery: {{retire_after: {RetireAfter.Days}d}}\n{declared}"
        );
        Config = ConfigReader.Read(ConfigFile, Time);
        _network?.Configure(Config, Config.Devices);
    }

    public void Start()
    {
        _store?.Dispose();
        _store = SqliteHistoryStore.Open(Config.DataFolder, asService: false);
        _network = new TrackedNetwork(
            _store,
            device => _agentOf(_plant.Boxes[int.Parse(device.Target.Address.Host.Split('.')[3]) - 1]),
            Time,
            _log
        );
        _network.Configure(Config, Config.Devices);
        Round();
    }

    /// <summary>As with kill -9, a second after the last poll.</summary>
    public void Kill()
    {
        _network.Flush();
        _network = null;
    }

    /// <summary>With other settings for some devices, so that those are taken up from nothing.</summary>
    public void Reload() =>
        _network?.Configure(
            Config,
            [
                .. Config.Devices.Select(device =>
                    device with
                    {
                        Target = device.Target with
                        {
                            Limits = device.Target.Limits with { Retries = _random.Next(2) },
                        },
                    }
                ),
            ]
        );

    /// <summary>Polls every device, in any order, and does all that this calls for.</summary>
    public void Round(bool discovers = false)
    {
        if (_network is null)
        {
            return;
        }

        var devices = _network.Devices.ToArray();
        _random.Shuffle(devices);
        _network.ToRead.UnionWith(discovers ? devices : []);
        foreach (var device in devices)
        {
            Ask(device);
            if (_random.Next(8) == 0)
            {
                _network.Conclude(isBuilding: false);
            }
        }

        for (
            var turn = 0;
            turn == 0 || (turn < 6 && (_network.WantsTopology || _network.ToRead.Count + _network.ToPoll.Count > 0));
            turn++
        )
        {
            Drain(_network.ToRead, Read);
            if (_network.WantsTopology && _network.StartTopology() is var input)
            {
                _network.Take(input.Build(), input);
            }

            Drain(_network.ToPoll, Ask);
            _network.Conclude(isBuilding: false);
        }

        _network.Confirm();
    }

    /// <summary>Changes the plant now, and polls until its agents have told all that they will.</summary>
    public void Change(Action change)
    {
        Round();
        Time.Advance(TimeSpan.FromSeconds(1));
        change();
        Agents.Update();
        for (var settled = Now + PlantAgents.Hold + (2 * Poll); Now < settled; Round())
        {
            Time.Advance(Poll);
        }
    }

    public void Wait(TimeSpan span)
    {
        Time.Advance(span);
        Round(discovers: true);
    }

    /// <summary>The model as the service would make it now.</summary>
    public LiveModel Model()
    {
        _network.Flush();
        return LiveModel.Build(DiscoveredNetwork.FromState(State, Now), Config, maintenance =>
            LiveModel.ReadHistory(_store, Config, maintenance, Now)
        );
    }

    public ViewReport Solve(NetworkModel model, View view, int pair = 0) =>
        new ViewSolver(model.Network, model.Spec.Pairs[pair].ToPair(model.Network))
            .Solve(
                model,
                view == View.Live ? State.ToLiveFaults([]) : LiveFaults.AllUp,
                Config.Analysis.SolveOptions,
                new ViewBudget(Poll, Poll, Time, default)
            )
            .Report;

    /// <summary>What a pair had in a period, as <c>report</c> gives it.</summary>
    public Func<Period, PairRecord> Records(NetworkModel model, int pair)
    {
        _network.Flush();
        var (histories, topology) = (_store.Read(Period.Always), _store.ReadTopology());
        var solvers = new ScenarioSolver(
            model,
            [model.Spec.Pairs[pair].ToPair(model.Network)],
            Config.Analysis,
            Time,
            default
        )
        {
            MaxThreads = 1,
        };
        return period =>
            PairHistoryReplay.Run(new NetworkHistory(histories, new CountingRules(period), 0.95), topology, solvers)[0];
    }

    public void Dispose()
    {
        _store.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    private static void Drain(HashSet<TrackedDevice> wanted, Action<TrackedDevice> serve)
    {
        var devices = wanted.ToList();
        wanted.Clear();
        devices.ForEach(serve);
    }

    // The agents answer at once, so no task is ever waited for.
    private void Ask(TrackedDevice device)
    {
        Time.Advance(TimeSpan.FromMilliseconds(10));
        if (device.Probe.Reading is null)
        {
            Read(device);
            return;
        }

        _network.Take(device, device.Probe.PollAsync(default).GetAwaiter().GetResult());
    }

    private void Read(TrackedDevice device)
    {
        var reading = device.Probe.ReadAsync(default);
        if (reading.IsCompletedSuccessfully)
        {
            _network.Take(device, reading.Result);
        }
        else if (
            Assert.IsType<SnmpException>(reading.Exception.InnerException) is var failure
            && device.Probe.Reading is null
        )
        {
            _network.Take(device, new PollOutcome([], null, failure.Message, TimeSpan.Zero));
        }
    }
}
