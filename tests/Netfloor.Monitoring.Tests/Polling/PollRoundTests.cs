using Netfloor.Monitoring.Polling;

namespace Netfloor.Monitoring.Tests.Polling;

/// <summary>Tests that a round of polls is spread evenly over time.</summary>
public class PollRoundTests
{
    [Theory]
    [InlineData(12, 30, 0)]
    [InlineData(2000, 30, 8)]
    [InlineData(10_000, 30, 15)]
    [InlineData(2000, 0.1, 1)]
    public async Task A_round_asks_every_device_once_at_an_even_pace(
        int devices,
        double intervalSeconds,
        double roundSeconds
    )
    {
        var clock = new SkippingClock();
        var polls = new List<(int Device, double AtSeconds)>();
        Task RecordPoll(int device)
        {
            polls.Add((device, clock.Elapsed.TotalSeconds));
            return Task.CompletedTask;
        }

        await PollRound.SpreadAsync(
            [.. Enumerable.Range(0, devices)],
            RecordPoll,
            TimeSpan.FromSeconds(intervalSeconds),
            clock,
            TestContext.Current.CancellationToken
        );
        Assert.Equal(Enumerable.Range(0, devices), polls.Select(poll => poll.Device));
        Assert.All(polls, poll =>
        {
            var dueSeconds = roundSeconds * poll.Device / devices;
            Assert.InRange(poll.AtSeconds - dueSeconds, -0.06, 0.01);
        });
    }

    /// <summary>A clock on which every wait ends at once, and advances the time by its length.</summary>
    private sealed class SkippingClock : TimeProvider
    {
        public TimeSpan Elapsed { get; private set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Elapsed.Ticks;

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            Elapsed += dueTime;
            return System.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
