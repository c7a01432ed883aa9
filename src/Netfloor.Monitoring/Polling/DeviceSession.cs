using System.Net;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Polling;

/// <summary>Paces the polls and table readings of one device, and reports their results to a listener.</summary>
/// <remarks>
/// It never has two polls or two readings under way, and it waits for no other device. Only an SNMP error counts as
/// a device that does not answer. Any other exception is a bug in netfloor, so that attempt counts as not made.
/// </remarks>
internal sealed class DeviceSession : IPollableDevice
{
    private const int MaxPollsBetweenReadRetries = 64;
    private static readonly TimeSpan MinExtraPollSpacing = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MinExtraReadSpacing = TimeSpan.FromSeconds(5);

    private readonly IDeviceSessionListener _listener;
    private readonly ReadRateLimiter _readLimiter;
    private readonly JobHealth _health;
    private readonly TimeProvider _time;
    private readonly CancellationToken _stop;
    private readonly CoalescingRunner _polls;
    private readonly CoalescingRunner _reads;
    private volatile bool _hasLastReadFailed;
    private volatile bool _hasLastPollFailed;
    private int _pollsBetweenReadRetries = 1;
    private int _pollsSinceRead;

    public DeviceSession(
        DeviceProbe probe,
        IDeviceSessionListener listener,
        ReadRateLimiter readLimiter,
        JobHealth health,
        TimeProvider time,
        CancellationToken stop
    )
    {
        Probe = probe;
        _listener = listener;
        _readLimiter = readLimiter;
        _health = health;
        _time = time;
        _stop = stop;
        _polls = new CoalescingRunner(PollOnceAsync, MinExtraPollSpacing, time, stop);
        _reads = new CoalescingRunner(ReadOnceAsync, MinExtraReadSpacing, time, stop);
    }

    public DeviceProbe Probe { get; }

    /// <summary>Whether the last poll or the last reading failed.</summary>
    public bool HasFailed => _hasLastReadFailed || _hasLastPollFailed;

    public IPAddress? Address => (Probe.Client as SnmpClient)?.Address;

    /// <summary>Makes the scheduled reading of all tables.</summary>
    public Task ReadAsync() => _reads.RunUnlessBusyAsync();

    /// <summary>Makes the scheduled poll. It also retries a failed reading, with exponential back-off.</summary>
    public Task PollAsync()
    {
        if (Probe.Reading is null)
        {
            return ReadAsync();
        }

        if (_hasLastReadFailed)
        {
            _pollsSinceRead++;
            if (_pollsSinceRead >= _pollsBetweenReadRetries)
            {
                _pollsBetweenReadRetries = Math.Min(2 * _pollsBetweenReadRetries, MaxPollsBetweenReadRetries);
                _ = ReadAsync();
            }
        }

        return _polls.RunUnlessBusyAsync();
    }

    public void PollSoon()
    {
        if (Probe.Reading is null)
        {
            _reads.RequestRun();
        }
        else
        {
            _polls.RequestRun();
        }
    }

    public void ReadSoon()
    {
        _pollsBetweenReadRetries = 1;
        _reads.RequestRun();
    }

    private async Task PollOnceAsync()
    {
        try
        {
            var outcome = await Probe.PollAsync(_stop);
            _hasLastPollFailed = outcome.Poll is null;
            _listener.OnPollCompleted(outcome);
        }
        catch (Exception exception) when (!_stop.IsCancellationRequested)
        {
            _health.ReportUnexpectedError(JobHealth.Poll, $"polling {Probe.Name}", exception);
            _listener.OnAborted();
        }
    }

    private async Task ReadOnceAsync()
    {
        var isFirstReading = Probe.Reading is null;
        await _readLimiter.WaitAsync(_stop);
        if (isFirstReading && Probe.Reading is not null)
        {
            // Another instance of the cluster has read the device meanwhile.
            return;
        }

        var startTimestamp = _time.GetTimestamp();
        _hasLastReadFailed = false;
        _pollsSinceRead = 0;
        try
        {
            _listener.OnTablesRead(await Probe.ReadAsync(_stop));
        }
        catch (SnmpException failure) when (!_stop.IsCancellationRequested)
        {
            _hasLastReadFailed = true;
            ReportFailedRead(failure.Message, _time.GetElapsedTime(startTimestamp));
        }
        catch (Exception exception) when (!_stop.IsCancellationRequested)
        {
            _hasLastReadFailed = true;
            _health.ReportUnexpectedError(JobHealth.Discovery, $"reading the tables of {Probe.Name}", exception);
            _listener.OnAborted();
        }
    }

    private void ReportFailedRead(string cause, TimeSpan duration)
    {
        if (Probe.Reading is null)
        {
            // A device without tables cannot be polled, so this is the only sign that it does not answer.
            _listener.OnPollCompleted(new PollOutcome(WatchedPorts: [], Poll: null, cause, duration));
        }
        else
        {
            _listener.OnTableReadFailed(cause);
        }
    }
}
