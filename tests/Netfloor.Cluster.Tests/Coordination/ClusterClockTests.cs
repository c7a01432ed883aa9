using Microsoft.Extensions.Time.Testing;
using Netfloor.Cluster.Coordination;

namespace Netfloor.Cluster.Tests.Coordination;

public class ClusterClockTests
{
    [Theory]
    [InlineData(-3600)]
    [InlineData(3600)]
    public void The_clock_is_as_close_to_the_servers_as_the_quickest_answer_allows(int serverSkewSeconds)
    {
        var machine = new FakeTimeProvider();
        var clock = new ClusterClock(machine);

        SynchronizeAndAssert(requestMilliseconds: 300, answerMilliseconds: 100, maxErrorMilliseconds: 400);
        SynchronizeAndAssert(requestMilliseconds: 1, answerMilliseconds: 2, maxErrorMilliseconds: 3);

        // Slow exchanges do not spoil the setting, whichever direction is the slow one.
        SynchronizeAndAssert(requestMilliseconds: 5000, answerMilliseconds: 0, maxErrorMilliseconds: 3);
        SynchronizeAndAssert(requestMilliseconds: 0, answerMilliseconds: 5000, maxErrorMilliseconds: 3);

        DateTimeOffset GetServerTime() => machine.GetUtcNow().AddSeconds(serverSkewSeconds);

        void SynchronizeAndAssert(int requestMilliseconds, int answerMilliseconds, int maxErrorMilliseconds)
        {
            clock.Synchronize(() =>
            {
                machine.Advance(TimeSpan.FromMilliseconds(requestMilliseconds));
                var serverTime = GetServerTime();
                machine.Advance(TimeSpan.FromMilliseconds(answerMilliseconds));
                return serverTime;
            });
            machine.Advance(TimeSpan.FromSeconds(1));

            var error = clock.GetUtcNow() - GetServerTime();
            Assert.InRange(error.TotalMilliseconds, -maxErrorMilliseconds, maxErrorMilliseconds);
        }
    }
}
