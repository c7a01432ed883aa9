using Microsoft.Extensions.Time.Testing;
using Netfloor.Cluster.Coordination;

namespace Netfloor.Cluster.Tests.Coordination;

public class ClusterClockTests
{
    [Theory]
    [InlineData(-3600)]
    [InlineData(3600)]
    public void It_is_as_near_to_the_servers_as_the_quickest_answer_allows(int skew)
    {
        var machine = new FakeTimeProvider();
        var clock = new ClusterClock(machine);
        foreach (var (there, back, mostError) in new[] { (300, 100, 400), (1, 2, 3), (5000, 0, 3), (0, 5000, 3) })
        {
            clock.Synchronize(() =>
            {
                machine.Advance(TimeSpan.FromMilliseconds(there));
                var server = machine.GetUtcNow().AddSeconds(skew);
                machine.Advance(TimeSpan.FromMilliseconds(back));
                return server;
            });
            machine.Advance(TimeSpan.FromSeconds(1));
            Assert.InRange(
                (clock.GetUtcNow() - machine.GetUtcNow().AddSeconds(skew)).TotalMilliseconds,
                -mostError,
                mostError
            );
        }
    }
}
