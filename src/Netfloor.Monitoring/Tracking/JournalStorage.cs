using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Writes a single service's history. While the disk fails, records wait in memory, in order.</summary>
internal sealed class JournalStorage(IHistoryStore store, ILogger log) : ITrackingStorage
{
    private readonly Journal _journal = new(store);

    public UnwrittenRecords Unwritten => new(_journal.Waiting, _journal.Failure);

    public void Store(TrackingResult result)
    {
        // The state is rebuilt at least once a second, which is often enough to retry a failed write.
        if (!result.IsStateRebuilt)
        {
            return;
        }

        foreach (var change in result.Changes)
        {
            _journal.Add(change);
        }

        var failureBefore = _journal.Failure;
        _journal.Flush();
        if (_journal.Failure == failureBefore)
        {
            return;
        }

        if (_journal.Failure is { } cause)
        {
            log.StorageChanged(LogLevel.Error, $"{cause} Records wait in memory");
        }
        else
        {
            log.StorageChanged(LogLevel.Information, "written again, with nothing lost");
        }
    }
}
