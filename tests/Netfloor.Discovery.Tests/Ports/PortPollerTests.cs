using Microsoft.Extensions.Time.Testing;
using Netfloor.Discovery.Ports;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Tests.Ports;

/// <summary>Two polls 30 s apart. Uptimes and changes are in hundredths of a second.</summary>
public class PortPollerTests
{
    [Theory]
    [InlineData(10_000, 500, 13_000, 500, null, false)]
    [InlineData(10_000, 500, 13_000, 12_000, 10.0, false)]
    [InlineData(4_294_966_296, 500, 2000, 4_294_967_000, 22.96, false)]
    [InlineData(10_000, 500, 1000, 200, null, true)]
    [InlineData(10_000, 500, 900_000, 899_000, null, true)]
    [InlineData(100_000, 500, 103_000, 600, null, false)]
    public async Task A_change_is_dated_across_the_wrap_but_not_across_a_restart(
        long uptime,
        long change,
        long laterUptime,
        long laterChange,
        double? secondsAgo,
        bool restarted
    )
    {
        var (time, device) = (new FakeTimeProvider(), new Changing());
        var poller = new PortPoller(device, time);
        var port = (await new FakeDevice("a").AddPort("p1").ReadAsync()).Reading.Ports.Named("p1");
        device.Set("p1", uptime, change);
        await poller.PollAsync([port], default);
        time.Advance(TimeSpan.FromSeconds(30));
        device.Set("p1", laterUptime, laterChange);
        var poll = await poller.PollAsync([port], default);
        Assert.Equal(
            (secondsAgo, restarted),
            ((poll.At - poll.Ports["p1"].ChangedAt)?.TotalSeconds, poll.MustReadAgain)
        );

        device.Set("another", laterUptime, laterChange);
        Assert.Empty((await poller.PollAsync([port], default)).Ports);
    }

    private sealed class Changing : ISnmpClient
    {
        private MibView _view;

        public void Set(string name, long uptime, long change) =>
            _view = new MibView([
                .. new FakeDevice("a").AddPort(name).View.Entries,
                new(IfMib.SysUpTime, SnmpValue.Of(uptime, SnmpType.TimeTicks)),
                new(Oid.Parse("1.3.6.1.2.1.2.2.1.9.101"), SnmpValue.Of(change, SnmpType.TimeTicks)),
            ]);

        public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
            _view.GetAsync(oids, cancel);

        public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
            IReadOnlyList<Oid> columns,
            CancellationToken cancel
        ) => throw new InvalidOperationException("A poll walks nothing.");
    }
}
