using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Messages;

namespace Netfloor.Cluster.Polling;

/// <summary>Sightings on their way to the database. When it is full the oldest go, and their time is unobserved.</summary>
/// <remarks>Any thread may add, and one flushes.</remarks>
internal sealed class PollResultOutbox(long mostBytes = 64 << 20)
{
    private const int BatchSize = 500;
    private const int BatchesAtOnce = 200;
    private const int BytesBesideBody = 150;

    private readonly Lock _gate = new();
    private readonly Queue<(PollResultBatch Batch, int Count, int Polls)> _packed = [];
    private List<PollResultMessage> _fresh = [];
    private long _bytes;

    public long PollsMade { get; private set; }

    public long PollsDropped { get; private set; }

    /// <summary>The sightings that the last flush could not write.</summary>
    public int UnwrittenCount { get; private set; }

    public void Add(PollResultMessage sighting)
    {
        lock (_gate)
        {
            _fresh.Add(sighting);
            PollsMade += sighting.Outcome is null ? 0 : 1;
        }
    }

    /// <param name="write">Stores all of the batches, or throws.</param>
    public void Flush(Action<IReadOnlyList<PollResultBatch>> write)
    {
        Pack();
        try
        {
            while (_packed.Take(BatchesAtOnce).Select(entry => entry.Batch).ToList() is [_, ..] batches)
            {
                write(batches);
                batches.ForEach(_ => Remove());
            }
        }
        finally
        {
            UnwrittenCount = _packed.Sum(entry => entry.Count);
        }
    }

    private void Pack()
    {
        List<PollResultMessage> fresh;
        lock (_gate)
        {
            (fresh, _fresh) = (_fresh, []);
        }

        foreach (var sightings in fresh.Chunk(BatchSize))
        {
            var batch = new PollResultBatch(
                sightings.Min(sighting => sighting.At),
                MessageSerializer.Serialize(sightings)
            );
            _packed.Enqueue((batch, sightings.Length, sightings.Count(sighting => sighting.Outcome is not null)));
            _bytes += batch.Body.Length + BytesBesideBody;
        }

        while (_bytes > mostBytes)
        {
            PollsDropped += Remove();
        }
    }

    private int Remove()
    {
        var (batch, _, polls) = _packed.Dequeue();
        _bytes -= batch.Body.Length + BytesBesideBody;
        return polls;
    }
}
