using Netfloor.Discovery.Reading;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>What came of one poll.</summary>
/// <param name="WatchedPorts">The ports that it asked about.</param>
/// <param name="Poll">Null if it failed.</param>
/// <param name="Failure">Why it failed.</param>
/// <param name="Duration">How long it took either way.</param>
internal sealed record PollOutcome(
    IReadOnlyList<WatchedPort> WatchedPorts,
    DevicePoll? Poll,
    string? Failure,
    TimeSpan Duration
)
{
    /// <summary>When it was given up. Null for just now.</summary>
    public DateTimeOffset? FailedAt { get; init; }
}

/// <summary>Reads and polls one device when it is told to. A reading and a poll may be under way together.</summary>
internal sealed class DeviceProbe(DeviceConfig config, ISnmpClient client, TimeProvider time)
{
    private readonly DevicePoller _poller = new(client, time);
    private DeviceReading? _reading;

    public DeviceConfig Config => config;

    public ISnmpClient Client => client;

    /// <summary>What the model calls it.</summary>
    public string Name { get; set; } = "";

    public DeviceReading? Reading
    {
        get => Volatile.Read(ref _reading);
        set => Volatile.Write(ref _reading, value);
    }

    /// <summary>The ports that carry links. A poll fetches no others. Replaced whole.</summary>
    public IReadOnlyList<WatchedPort> Watched { get; set; } = [];

    public IReadOnlySet<string> Protocols { get; set; } = Discovery.Routing.DiscoveryProtocols.All;

    /// <summary>Reads all its tables.</summary>
    public async Task<DeviceReading> ReadAsync(CancellationToken stop) =>
        Reading = await DeviceReader.ReadAsync(client, Protocols, stop);

    /// <summary>Only after a reading, without which there are no ifIndex values to ask for.</summary>
    public async Task<PollOutcome> PollAsync(CancellationToken stop)
    {
        var started = time.GetTimestamp();
        var (reading, watched) = (Reading!, Watched);
        try
        {
            var poll = await _poller.PollAsync(reading, watched, stop);
            Interlocked.CompareExchange(ref _reading, poll.Reading, reading);
            return new PollOutcome(watched, poll, null, time.GetElapsedTime(started));
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            return new PollOutcome(watched, null, failure.Message, time.GetElapsedTime(started));
        }
    }
}
