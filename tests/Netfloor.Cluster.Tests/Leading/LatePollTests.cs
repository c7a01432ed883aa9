using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Cluster.Leading;
using Netfloor.Cluster.Messages;
using Netfloor.Discovery;
using Netfloor.History;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Leading;

/// <summary>Two routers share one link, and their polls reach the leader late, twice or out of order.</summary>
/// <remarks>
/// Each case lists what the leader receives. "a10" is a's poll at 10 s, and "a10!" is one that finds its port down.
/// "late50" is the leader's check for overdue devices at 50 s, and "new50" is a new leader. The agents do not report
/// when their ports changed.
/// </remarks>
public sealed class LatePollTests : IDisposable, IDevicePollers
{
    private static readonly DateTimeOffset Zero = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly ScratchFolder _scratch = new();
    private readonly FakeTimeProvider _time = new(Zero);
    private readonly Dictionary<string, VersionedReading> _readingsByKey = [];
    private readonly ServiceConfig _config;
    private readonly SqliteHistoryStore _store;
    private PollResultProcessor _processor;
    private TrackingDriver _driver;
    private IReadOnlyList<PollingInstruction> _instructions;

    public LatePollTests()
    {
        var file = _scratch.Write(
            "netfloor.yaml",
            """
            auths: {lab: {}}
            devices: [{address: 192.0.2.1, name: a}, {address: 192.0.2.2, name: b}]
            schedule: {poll: 10s}
            snmp: {timeout: 1s}
            """
        );
        _config = ConfigReader.Read(file, _time);
        _store = SqliteHistoryStore.Open(_config.DataFolder, asService: true);
    }

    public void Dispose()
    {
        _store.Dispose();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData("a10! b11! a20 b21 a30 b30", "1-30", "1-21")]
    // The polls are written twice, for the same leader and for the next.
    [InlineData("a10! b11! a20 b21 a10! b11! a30 b30", "1-30", "1-21")]
    [InlineData("a5 b5 a10! b11! new12 a5 b5 a20! b20! a30 b30", "1-10 20-30", "5-30")]
    // One end reports an outage after the other has seen all of it.
    [InlineData("a10! a20 b11! a30 b30", "1-30", "1-20")]
    // Nobody polls b for a long time.
    [InlineData("a10 b10 a20 a30 a40 a50 late50 a60 b60 a70 b70", "1-10 60-70", "")]
    // The instance that polls b had only lost the database. Its polls count, except while the far end was changing.
    [InlineData("a10 b10 a20 a30 a40 a50 late50 b20 b30 b40 b50", "1-10 20-50", "")]
    [InlineData("a10 b10 a20 a30 a40 late45 a50! a60 a70 a80 b20 b30 b40 b50 b60 b70 b80", "1-10 60-80", "")]
    public async Task No_order_of_arrival_doubles_an_outage_or_invents_uptime(
        string arrivals,
        string observed,
        string outages
    )
    {
        foreach (var device in _config.Devices)
        {
            var reading = await DeviceReader.ReadAsync(CreateAgent(device.Name, isPortUp: true), default);
            _readingsByKey[device.Key] = VersionedReading.CreateNext(null, reading, Zero);
        }

        StartLeader();
        foreach (var arrival in $"a1 b1 {arrivals}".Split(' '))
        {
            await ApplyAsync(arrival);
        }

        var history = _store.Read(ComponentId.Link("a:p--b:p"));
        Assert.Equal(
            (observed, outages),
            (Describe(history.Observed), Describe(history.Outages.Select(outage => outage.Period)))
        );
    }

    void IDevicePollers.UseInstructions(IReadOnlyList<PollingInstruction> instructions) => _instructions = instructions;

    // Each case has exactly the polls that it lists, so the leader's requests go unanswered.
    void IDevicePollers.RequestReads(IReadOnlyList<DeviceConfig> devices) { }

    void IDevicePollers.RequestPolls(IReadOnlyList<DeviceConfig> devices) { }

    private static MibView CreateAgent(string name, bool isPortUp) =>
        new FakeDevice(name).AddPort("p", up: isPortUp).AddLldpNeighbor("p", name == "a" ? "b" : "a", "p").View;

    private static string Describe(IEnumerable<Period> periods) =>
        string.Join(
            ' ',
            periods.Select(period => $"{(period.Start - Zero).TotalSeconds}-{(period.End - Zero).TotalSeconds}")
        );

    private void StartLeader()
    {
        _processor = new PollResultProcessor((_, serialized) => VersionedReading.Deserialize(serialized));
        foreach (var (key, reading) in _readingsByKey)
        {
            _processor.StoreReading(key, reading.Serialized);
        }

        var log = NullLogger<JobHealth>.Instance;
        var storage = new JournalStorage(_store, log);
        _driver = new TrackingDriver(_store, storage, this, new JobHealth(_time, log), _time, log)
        {
            StartInBackground = work => work(),
        };
        var readings = new SharedReadings(_processor.UseDevices(_config.Devices), AreRecent: true);
        _driver.PostConfig(_config, _config.Devices, readings);

        // The first step builds the topology, and the second applies it.
        _driver.Step();
        _driver.Step();
    }

    private async Task ApplyAsync(string arrival)
    {
        var word = string.Concat(arrival.TakeWhile(char.IsLetter));
        var at = Zero.AddSeconds(int.Parse(string.Concat(arrival.Where(char.IsDigit))));
        _time.SetUtcNow(TimeMath.Later(at, _time.GetUtcNow()));
        if (word == "new")
        {
            StartLeader();
        }
        else if (word == "late")
        {
            _driver.Post(new TimerElapsed());
            _driver.Step(hasBacklog: false);
        }
        else
        {
            var message = await PollAsync(word, at, isPortUp: !arrival.EndsWith('!'));
            _driver.Post(_processor.ToEvent(message));
            _driver.Step(hasBacklog: true);
        }
    }

    private async Task<PollResultMessage> PollAsync(string name, DateTimeOffset at, bool isPortUp)
    {
        var instruction = _instructions.Single(candidate => candidate.Name == name);
        var reading = _readingsByKey[instruction.Device.Key];
        var probe = new DeviceProbe(instruction.Device, CreateAgent(name, isPortUp), new FakeTimeProvider(at))
        {
            Reading = reading.Value,
            Watched = instruction.WatchedPorts,
        };
        return new PollResultMessage(instruction.Device.Key, at)
        {
            Outcome = await probe.PollAsync(default),
            ReadingVersion = reading.Version,
        };
    }
}
