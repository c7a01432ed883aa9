using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Cluster.Leading;
using Netfloor.Cluster.Messages;
using Netfloor.History;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Leading;

/// <summary>Two routers on one link, and polls in the order that they reach the judge. "a10" is a's poll at 10 s, and "a10!" finds its port down.</summary>
/// <remarks>"late50" is the judge's check for overdue devices at 50 s, and "new50" a new judge. The agents date no changes.</remarks>
public sealed class LatePollTests : IDisposable
{
    private static readonly DateTimeOffset Zero = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("a10! b11! a20 b21 a30 b30", "1-30", "1-21")]
    // Written twice, to the same judge and to the next.
    [InlineData("a10! b11! a20 b21 a10! b11! a30 b30", "1-30", "1-21")]
    [InlineData("a5 b5 a10! b11! new12 a5 b5 a20! b20! a30 b30", "1-10 20-30", "5-30")]
    // One end's word of an outage comes after the other has seen all of it.
    [InlineData("a10! a20 b11! a30 b30", "1-30", "1-20")]
    // Nobody asks b for a long time.
    [InlineData("a10 b10 a20 a30 a40 a50 late50 a60 b60 a70 b70", "1-10 60-70", "")]
    // Its instance had only lost the database. The polls count, but not for the time in which the far end had news.
    [InlineData("a10 b10 a20 a30 a40 a50 late50 b20 b30 b40 b50", "1-10 20-50", "")]
    [InlineData("a10 b10 a20 a30 a40 late45 a50! a60 a70 a80 b20 b30 b40 b50 b60 b70 b80", "1-10 60-80", "")]
    public async Task No_order_of_arrival_doubles_an_outage_or_invents_uptime(
        string arrivals,
        string observed,
        string outages
    )
    {
        var time = new FakeTimeProvider(Zero);
        var config = ConfigReader.Read(
            _scratch.Write(
                "netfloor.yaml",
                "auths: {lab: {}}\ndevices: [{address: 192.0.2.1, name: a}, {address: 192.0.2.2, name: b}]\nschedule: {poll: 10s}\nsnmp: {timeout: 1s}"
            ),
            time
        );
        MibView Agent(string name, bool isUp) =>
            new FakeDevice(name).AddPort("p", up: isUp).AddLldpNeighbor("p", name == "a" ? "b" : "a", "p").View;
        var readings = await Task.WhenAll(
            config.Devices.Select(async device =>
                VersionedReading.CreateNext(
                    null,
                    await Discovery.DeviceReader.ReadAsync(Agent(device.Name, true), default),
                    Zero
                )
            )
        );
        using var store = SqliteHistoryStore.Open(config.DataFolder, asService: true);
        (TrackedNetwork Network, PollResultProcessor Intake) NewJudge()
        {
            var network = new TrackedNetwork(store, _ => new MibView([]), time, NullLogger.Instance);
            var intake = new PollResultProcessor(network, (_, packed) => VersionedReading.Deserialize(packed), time);
            config
                .Devices.Zip(readings)
                .ToList()
                .ForEach(device => intake.RestoreReading(device.First.Key, device.Second.Serialized));
            intake.Configure(config, config.Devices, trustsReadings: true);
            var input = network.StartTopology();
            network.Take(input.Build(), input);
            network.Conclude(isBuilding: false);
            return (network, intake);
        }

        var judge = NewJudge();
        foreach (var word in $"a1 b1 {arrivals}".Split(' '))
        {
            var (name, at) = (
                string.Concat(word.TakeWhile(char.IsLetter)),
                Zero.AddSeconds(int.Parse(string.Concat(word.Where(char.IsDigit))))
            );
            time.SetUtcNow(TimeMath.Later(at, time.GetUtcNow()));
            judge = name == "new" ? NewJudge() : judge;
            if (name == "late")
            {
                judge.Network.PauseOverdue();
            }
            else if (name != "new")
            {
                var (device, reading) = (config.Devices[name[0] - 'a'], readings[name[0] - 'a']);
                var probe = new DeviceProbe(device, Agent(name, !word.EndsWith('!')), new FakeTimeProvider(at))
                {
                    Reading = reading.Value,
                    Watched = judge.Intake.Devices[device.Key].Probe.Watched,
                };
                judge.Intake.Process(
                    new PollResultMessage(device.Key, at)
                    {
                        Outcome = await probe.PollAsync(default),
                        ReadingVersion = reading.Version,
                    }
                );
            }

            judge.Network.Confirm();
            judge.Network.Conclude(isBuilding: false);
        }

        static string Text(IEnumerable<Period> periods) =>
            string.Join(
                ' ',
                periods.Select(period => $"{(period.Start - Zero).TotalSeconds}-{(period.End - Zero).TotalSeconds}")
            );
        var history = store.Read(ComponentId.Link("a:p--b:p"));
        Assert.Equal(
            (observed, outages),
            (Text(history.Observed), Text(history.Outages.Select(outage => outage.Period)))
        );
    }
}
