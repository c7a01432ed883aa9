namespace Netfloor.Monitoring.Tracking;

/// <summary>Stores the result of each tracking step before its state is shown.</summary>
internal interface ITrackingStorage
{
    /// <summary>The records that it has accepted, but has not been able to write yet.</summary>
    UnwrittenRecords Unwritten { get; }

    /// <exception cref="HistoryException">It was neither stored nor kept, so tracking must end.</exception>
    void Store(TrackingResult result);
}
