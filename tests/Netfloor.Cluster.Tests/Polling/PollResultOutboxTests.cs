using Netfloor.Cluster.Messages;
using Netfloor.Cluster.Polling;
using Netfloor.History;
using Netfloor.Monitoring.Polling;

namespace Netfloor.Cluster.Tests.Polling;

public class PollResultOutboxTests
{
    [Fact]
    public void While_the_database_is_away_it_keeps_the_latest_that_fit_and_writes_them_in_order()
    {
        var outbox = new PollResultOutbox(mostBytes: 100_000);
        for (var n = 0; n < 1000; n++)
        {
            outbox.Add(
                new PollResultMessage($"{n}", DateTimeOffset.UnixEpoch)
                {
                    Outcome = new PollOutcome([], null, "timeout", default),
                }
            );
            Assert.Throws<HistoryException>(() => outbox.Flush(_ => throw new HistoryException("away")));
        }

        var (waiting, written) = (outbox.UnwrittenCount, new List<string>());
        Assert.InRange(waiting, 250, 500);
        outbox.Flush(batches =>
            written.AddRange(
                batches
                    .SelectMany(batch => MessageSerializer.Deserialize<PollResultMessage[]>(batch.Body))
                    .Select(sighting => sighting.DeviceKey)
            )
        );
        Assert.Equal(Enumerable.Range(1000 - waiting, waiting).Select(n => $"{n}"), written);
        Assert.Equal((1000, 1000 - waiting, 0), (outbox.PollsMade, outbox.PollsDropped, outbox.UnwrittenCount));
    }
}
