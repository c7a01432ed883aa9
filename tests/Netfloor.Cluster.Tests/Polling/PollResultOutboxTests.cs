using Netfloor.Cluster.Messages;
using Netfloor.Cluster.Polling;
using Netfloor.History;
using Netfloor.Monitoring.Polling;

namespace Netfloor.Cluster.Tests.Polling;

public class PollResultOutboxTests
{
    private const int PollCount = 1000;

    [Fact]
    public void While_the_database_is_away_it_keeps_the_latest_that_fit_and_writes_them_in_order()
    {
        var outbox = new PollResultOutbox(maxBytes: 100_000);
        var timedOut = new PollOutcome([], Poll: null, "timeout", TimeSpan.Zero);
        for (var number = 0; number < PollCount; number++)
        {
            outbox.Add(new PollResultMessage($"{number}", DateTimeOffset.UnixEpoch) { Outcome = timedOut });
            Assert.Throws<HistoryException>(() => outbox.Flush(_ => throw new HistoryException("away")));
        }

        var keptCount = outbox.UnwrittenCount;
        Assert.InRange(keptCount, 250, 500);

        List<PollResultMessage> written = [];
        outbox.Flush(batches =>
            written.AddRange(batches.SelectMany(batch => MessageSerializer.PollResults.Deserialize(batch.Body)))
        );

        var latestKeys = Enumerable.Range(PollCount - keptCount, keptCount).Select(number => $"{number}");
        Assert.Equal(latestKeys, written.Select(result => result.DeviceKey));
        Assert.Equal(PollCount, outbox.PollsMade);
        Assert.Equal(PollCount - keptCount, outbox.PollsDropped);
        Assert.Equal(0, outbox.UnwrittenCount);
    }
}
