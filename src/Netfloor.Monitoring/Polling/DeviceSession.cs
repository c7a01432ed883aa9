namespace Netfloor.Monitoring.Polling;

/// <summary>Hears what comes of talking to a device, on whichever thread did the talking.</summary>
internal sealed record SessionListener(
    Action<DeviceReading> Read,
    Action<string> ReadFailed,
    Action<PollOutcome> Polled
);

/// <summary>Times the traffic to one device. It waits for no other device, and never has two polls or two readings under way.</summary>
internal sealed class DeviceSession : IPollableDevice
{
    private const int MostPollsBetweenReads = 64;
    private static readonly TimeSpan PollSpacing = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ReadSpacing = TimeSpan.FromSeconds(5);

    private readonly CoalescingRunner _polls;
    private readonly CoalescingRunner _reads;
    private volatile bool _hasFailedToRead;
    private volatile bool _hasFailedToPoll;
    private int _pollsBetweenReads = 1;
    private int _pollsSinceRead;

    public DeviceSession(
        DeviceProbe probe,
        SessionListener listener,
        ReadRateLimiter pacer,
        TimeProvider time,
        CancellationToken stop
    )
    {
        Probe = probe;
        _polls = new CoalescingRunner(() => PollOnceAsync(listener, stop), PollSpacing, time, stop);
        _reads = new CoalescingRunner(() => ReadOnceAsync(listener, pacer, time, stop), ReadSpacing, time, stop);
    }

    public DeviceProbe Probe { get; }

    public bool HasFailed => _hasFailedToRead || _hasFailedToPoll;

    public System.Net.IPAddress? Address => (Probe.Client as SnmpClient)?.Address;

    /// <summary>The scheduled reading of all its tables.</summary>
    public Task ReadAsync() => _reads.RunUnlessBusyAsync();

    /// <summary>The scheduled poll. A reading that has failed is tried again, ever more rarely.</summary>
    public Task PollAsync()
    {
        if (Probe.Reading is null)
        {
            return ReadAsync();
        }

        if (_hasFailedToRead && ++_pollsSinceRead >= _pollsBetweenReads)
        {
            _pollsBetweenReads = Math.Min(2 * _pollsBetweenReads, MostPollsBetweenReads);
            _ = ReadAsync();
        }

        return _polls.RunUnlessBusyAsync();
    }

    public void PollSoon() => (Probe.Reading is null ? _reads : _polls).RequestRun();

    public void ReadSoon()
    {
        _pollsBetweenReads = 1;
        _reads.RequestRun();
    }

    private async Task PollOnceAsync(SessionListener listener, CancellationToken stop)
    {
        var outcome = await Probe.PollAsync(stop);
        _hasFailedToPoll = outcome.Poll is null;
        listener.Polled(outcome);
    }

    private async Task ReadOnceAsync(
        SessionListener listener,
        ReadRateLimiter pacer,
        TimeProvider time,
        CancellationToken stop
    )
    {
        var isFirst = Probe.Reading is null;
        await pacer.WaitAsync(stop);
        if (isFirst && Probe.Reading is not null)
        {
            // Another instance has read it meanwhile.
            return;
        }

        var started = time.GetTimestamp();
        (_hasFailedToRead, _pollsSinceRead) = (false, 0);
        try
        {
            listener.Read(await Probe.ReadAsync(stop));
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            _hasFailedToRead = true;
            if (Probe.Reading is null)
            {
                listener.Polled(new PollOutcome([], null, failure.Message, time.GetElapsedTime(started)));
            }
            else
            {
                listener.ReadFailed(failure.Message);
            }
        }
    }
}
