using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>Hears what comes of talking to devices, on whichever thread did the talking.</summary>
internal interface IDeviceListener
{
    void Read(DeviceSession device, DeviceReading reading);

    void ReadFailed(DeviceSession device, string cause);

    /// <param name="device">The device.</param>
    /// <param name="poll">Null if it failed.</param>
    /// <param name="cause">Why it failed.</param>
    /// <param name="took">How long it took either way.</param>
    void Polled(DeviceSession device, PortPoll? poll, string? cause, TimeSpan took);
}

/// <summary>All the traffic to one device. It waits for no other device, and never has two polls or two readings under way.</summary>
internal sealed class DeviceSession
{
    private static readonly TimeSpan PollSpacing = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ReadSpacing = TimeSpan.FromSeconds(5);
    private const int MostPollsBetweenReads = 64;

    private readonly IDeviceListener _listener;
    private readonly TimeProvider _time;
    private readonly PortPoller _poller;
    private readonly SerialRunner _polls;
    private readonly SerialRunner _reads;
    private volatile DeviceReading? _reading;
    private volatile bool _wantsReading;
    private int _pollsBetweenReads = 1;
    private int _pollsSinceRead;

    public DeviceSession(DeviceConfig config, IDeviceListener listener, ReadPacer pacer, TimeProvider time, CancellationToken stop)
    {
        Config = config;
        _listener = listener;
        _time = time;
        Client = new SnmpClient(config.Target, time);
        _poller = new PortPoller(Client, time);
        _polls = new SerialRunner(() => PollOnceAsync(stop), PollSpacing, time, stop);
        _reads = new SerialRunner(() => ReadOnceAsync(pacer, stop), ReadSpacing, time, stop);
    }

    public DeviceConfig Config { get; }

    public SnmpClient Client { get; }

    /// <summary>What the model calls it.</summary>
    public string Name { get; set; } = "";

    public DeviceReading? Reading => _reading;

    /// <summary>The names of the ports that carry links. A poll fetches no others.</summary>
    public IReadOnlyCollection<string> Watched { get; set; } = [];

    /// <summary>The scheduled reading of all its tables.</summary>
    public Task ReadAsync() => _reads.RunUnlessBusy();

    /// <summary>The scheduled poll. Without a reading there are no ifIndex values to ask for, so that comes first.</summary>
    public Task PollAsync()
    {
        if (_reading is null)
        {
            return ReadAsync();
        }

        if (_wantsReading && ++_pollsSinceRead >= _pollsBetweenReads)
        {
            _pollsBetweenReads = Math.Min(2 * _pollsBetweenReads, MostPollsBetweenReads);
            _ = ReadAsync();
        }

        return _polls.RunUnlessBusy();
    }

    /// <summary>A poll that starts after this call, as soon as the rate limit allows.</summary>
    public void PollSoon() => (_reading is null ? _reads : _polls).RunAgain();

    /// <summary>Its tables are out of date.</summary>
    public void ReadSoon()
    {
        _pollsBetweenReads = 1;
        _reads.RunAgain();
    }

    /// <summary>Its tables lack something that may yet appear. Asked again and again, it reads ever more rarely.</summary>
    public void ReadEventually() => _wantsReading = true;

    private async Task ReadOnceAsync(ReadPacer pacer, CancellationToken stop)
    {
        await pacer.WaitAsync(stop);
        var started = _time.GetTimestamp();
        (_wantsReading, _pollsSinceRead) = (false, 0);
        try
        {
            _listener.Read(this, _reading = await DeviceReader.ReadAsync(Client, stop));
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            _wantsReading = true;
            if (_reading is null)
            {
                _listener.Polled(this, null, failure.Message, _time.GetElapsedTime(started));
            }
            else
            {
                _listener.ReadFailed(this, failure.Message);
            }
        }
    }

    private async Task PollOnceAsync(CancellationToken stop)
    {
        var (started, table) = (_time.GetTimestamp(), _reading!.Ports);
        try
        {
            var poll = await _poller.PollAsync([.. Watched.Select(table.Named).OfType<Port>()], stop);
            _listener.Polled(this, poll, null, _time.GetElapsedTime(started));
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            _listener.Polled(this, null, failure.Message, _time.GetElapsedTime(started));
        }
    }
}
