using Netfloor.Monitoring.Polling;

namespace Netfloor.Monitoring.Tests.Polling;

public class RoundsTests
{
    [Theory]
    [InlineData(12, 30, 0)]
    [InlineData(2000, 30, 8)]
    [InlineData(10_000, 30, 15)]
    [InlineData(2000, 0.1, 1)]
    public async Task A_round_asks_every_device_once_at_an_even_pace(int devices, double interval, double seconds)
    {
        var (clock, asked) = (new SkippingClock(), new List<(int Device, double At)>());
        Task Ask(int device)
        {
            asked.Add((device, clock.Elapsed.TotalSeconds));
            return Task.CompletedTask;
        }

        await PollRound.SpreadAsync(
            [.. Enumerable.Range(0, devices)],
            Ask,
            TimeSpan.FromSeconds(interval),
            clock,
            TestContext.Current.CancellationToken
        );
        Assert.Equal(Enumerable.Range(0, devices), asked.Select(entry => entry.Device));
        Assert.All(asked, entry => Assert.InRange(entry.At - (seconds * entry.Device / devices), -0.06, 0.01));
    }

    /// <summary>Every wait ends at once, and moves the clock on by as much.</summary>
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
