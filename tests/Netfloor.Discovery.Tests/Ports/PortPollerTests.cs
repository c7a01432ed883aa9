using Microsoft.Extensions.Time.Testing;
using Netfloor.Discovery.Ports;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Tests.Ports;

/// <summary>Tests how the poller dates a port's change of state from sysUpTime and ifLastChange.</summary>
public class PortPollerTests
{
    /// <summary>The two polls are 30 seconds apart. The agent's times are in hundredths of a second.</summary>
    [Theory]
    [InlineData(10_000, 500, 13_000, 500, null, false)] // Nothing has changed.
    [InlineData(10_000, 500, 13_000, 12_000, 10.0, false)] // The port has changed.
    [InlineData(4_294_966_296, 500, 2000, 4_294_967_000, 22.96, false)] // The uptime has wrapped.
    [InlineData(10_000, 500, 1000, 200, null, true)] // The uptime has gone back.
    [InlineData(10_000, 500, 900_000, 899_000, null, true)] // The uptime has jumped ahead.
    [InlineData(100_000, 500, 103_000, 600, null, false)] // The change is dated before the first poll.
    public async Task A_change_is_dated_across_a_counter_wrap_but_not_across_a_restart(
        long firstUptime,
        long firstLastChange,
        long secondUptime,
        long secondLastChange,
        double? expectedSecondsAgo,
        bool expectsRestart
    )
    {
        var time = new FakeTimeProvider();
        var agent = new SinglePortAgent();
        var poller = new PortPoller(agent, time);
        var device = await new FakeDevice("a").AddPort("p1").ReadAsync();
        var port = device.Reading.Ports.Named("p1");
        agent.SetState("p1", firstUptime, firstLastChange);
        await poller.PollAsync([port], default);

        time.Advance(TimeSpan.FromSeconds(30));
        agent.SetState("p1", secondUptime, secondLastChange);
        var poll = await poller.PollAsync([port], default);

        var timeSinceChange = poll.At - poll.Ports["p1"].ChangedAt;
        Assert.Equal(expectedSecondsAgo, timeSinceChange?.TotalSeconds);
        Assert.Equal(expectsRestart, poll.MustReadAgain);

        // Once its ifIndex belongs to another port, the port has no state.
        agent.SetState("another", secondUptime, secondLastChange);
        var pollAfterRenumbering = await poller.PollAsync([port], default);
        Assert.Empty(pollAfterRenumbering.Ports);
    }

    /// <summary>A device with one port, whose name and times a test can change between polls.</summary>
    private sealed class SinglePortAgent : ISnmpClient
    {
        private MibView _view;

        public void SetState(string portName, long uptime, long lastChange)
        {
            var device = new FakeDevice("a").AddPort(portName);
            var lastChangeOid = IfMib.IfEntry.Append(IfMib.IfLastChange, (uint)device.GetIfIndex(portName));
            _view = new MibView([
                .. device.View.Entries,
                new VarBind(IfMib.SysUpTime, SnmpValue.Of(uptime, SnmpType.TimeTicks)),
                new VarBind(lastChangeOid, SnmpValue.Of(lastChange, SnmpType.TimeTicks)),
            ]);
        }

        public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
            _view.GetAsync(oids, cancel);

        public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
            IReadOnlyList<Oid> columns,
            CancellationToken cancel
        ) => throw new InvalidOperationException("A poll walks nothing.");
    }
}
