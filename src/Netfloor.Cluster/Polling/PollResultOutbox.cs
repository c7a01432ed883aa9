using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Messages;

namespace Netfloor.Cluster.Polling;

/// <summary>Buffers this instance's poll results until they can be written to the database.</summary>
/// <remarks>
/// When the buffer is full, the oldest results are dropped, and the time that they covered counts as unobserved.
/// Any thread may call <see cref="Add"/>, but only one may call <see cref="Flush"/>.
/// </remarks>
internal sealed class PollResultOutbox(long maxBytes = PollResultOutbox.DefaultMaxBytes)
{
    private const long DefaultMaxBytes = 64 * 1024 * 1024;
    private const int MaxResultsPerBatch = 500;
    private const int MaxBatchesPerWrite = 200;
    private const int OverheadBytesPerBatch = 150;

    private readonly Lock _gate = new();
    private readonly Queue<BufferedBatch> _batches = [];
    private List<PollResultMessage> _unbatchedResults = [];
    private long _bufferedBytes;

    public long PollsMade { get; private set; }

    public long PollsDropped { get; private set; }

    /// <summary>The number of results that the last flush could not write.</summary>
    public int UnwrittenCount { get; private set; }

    public void Add(PollResultMessage result)
    {
        lock (_gate)
        {
            _unbatchedResults.Add(result);
            if (IsPoll(result))
            {
                PollsMade++;
            }
        }
    }

    /// <summary>Writes everything that is buffered, the oldest first. What cannot be written stays buffered.</summary>
    /// <param name="write">Stores all of the batches that it is given, or throws.</param>
    public void Flush(Action<IReadOnlyList<PollResultBatch>> write)
    {
        BatchNewResults();
        DropOldestWhileOverLimit();
        try
        {
            while (_batches.Count > 0)
            {
                var batches = _batches.Take(MaxBatchesPerWrite).Select(buffered => buffered.Batch).ToList();
                write(batches);
                for (var i = 0; i < batches.Count; i++)
                {
                    RemoveOldestBatch();
                }
            }
        }
        finally
        {
            UnwrittenCount = _batches.Sum(buffered => buffered.ResultCount);
        }
    }

    private static bool IsPoll(PollResultMessage result) => result.Outcome is not null;

    private void BatchNewResults()
    {
        List<PollResultMessage> newResults;
        lock (_gate)
        {
            newResults = _unbatchedResults;
            _unbatchedResults = [];
        }

        foreach (var results in newResults.Chunk(MaxResultsPerBatch))
        {
            var earliestAt = results.Min(result => result.At);
            var batch = new PollResultBatch(earliestAt, MessageSerializer.PollResults.Serialize(results));
            var buffered = new BufferedBatch(batch, ResultCount: results.Length, PollCount: results.Count(IsPoll));
            _batches.Enqueue(buffered);
            _bufferedBytes += buffered.Bytes;
        }
    }

    private void DropOldestWhileOverLimit()
    {
        while (_bufferedBytes > maxBytes)
        {
            var dropped = RemoveOldestBatch();
            PollsDropped += dropped.PollCount;
        }
    }

    private BufferedBatch RemoveOldestBatch()
    {
        var oldest = _batches.Dequeue();
        _bufferedBytes -= oldest.Bytes;
        return oldest;
    }

    /// <summary>A serialized batch, with the counts that the metrics need.</summary>
    private readonly record struct BufferedBatch(PollResultBatch Batch, int ResultCount, int PollCount)
    {
        public int Bytes => Batch.Body.Length + OverheadBytesPerBatch;
    }
}
