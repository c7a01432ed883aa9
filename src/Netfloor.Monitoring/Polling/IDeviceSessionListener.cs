namespace Netfloor.Monitoring.Polling;

/// <summary>Receives the results of a <see cref="DeviceSession"/>, on whichever thread made the request.</summary>
internal interface IDeviceSessionListener
{
    void OnTablesRead(DeviceReading reading);

    /// <summary>The tables could not be read again. A failed first reading is reported as a failed poll.</summary>
    void OnTableReadFailed(string cause);

    void OnPollCompleted(PollOutcome outcome);

    /// <summary>An error of netfloor's own has ended a poll or a reading. It has been logged and counted.</summary>
    void OnAborted();
}
