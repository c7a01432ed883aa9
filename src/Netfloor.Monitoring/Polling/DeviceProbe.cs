using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Reading;
using Netfloor.Discovery.Routing;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>Makes the SNMP requests to one device. <see cref="DeviceSession"/> decides when.</summary>
/// <remarks>
/// A reading walks all of the device's interface, neighbour and routing tables. A poll is much cheaper: it fetches
/// only the rows of the watched ports, by the indexes of the last reading. One of each may run at the same time.
/// </remarks>
internal sealed class DeviceProbe(DeviceConfig config, ISnmpClient client, TimeProvider time)
{
    private readonly DevicePoller _poller = new(client, time);
    private DeviceReading? _reading;

    public DeviceConfig Config => config;

    public ISnmpClient Client => client;

    /// <summary>The name of the device's node in the model.</summary>
    public string Name { get; set; } = "";

    /// <summary>The latest tables, or null if they have never been read.</summary>
    public DeviceReading? Reading
    {
        get => Volatile.Read(ref _reading);
        set => Volatile.Write(ref _reading, value);
    }

    /// <summary>The ports to poll. The list is replaced and never edited, since a poll may be using it.</summary>
    public IReadOnlyList<WatchedPort> Watched { get; set; } = [];

    /// <summary>The addresses that polls look up in the device's routing tables.</summary>
    public RouteQueries RouteQueries
    {
        get => _poller.RouteQueries;
        set => _poller.RouteQueries = value;
    }

    public IReadOnlySet<string> Protocols { get; set; } = DiscoveryProtocols.All;

    /// <summary>Reads all of the device's tables, and keeps them for the polls that follow.</summary>
    /// <exception cref="SnmpException">The device did not answer.</exception>
    public async Task<DeviceReading> ReadAsync(CancellationToken stop)
    {
        var reading = await DeviceReader.ReadAsync(client, Protocols, stop);
        Reading = reading;
        return reading;
    }

    /// <summary>Polls the watched ports. Only an SNMP error gives a failed outcome; any other is thrown.</summary>
    public async Task<PollOutcome> PollAsync(CancellationToken stop)
    {
        var startTimestamp = time.GetTimestamp();
        var reading = Reading ?? throw new InvalidOperationException("A device must be read before it is polled.");
        var watchedPorts = Watched;
        try
        {
            var poll = await _poller.PollAsync(reading, watchedPorts, stop);

            // The poll may have walked the neighbours again. A full reading that has finished meanwhile is newer.
            Interlocked.CompareExchange(ref _reading, poll.Reading, reading);
            return new PollOutcome(watchedPorts, poll, Failure: null, time.GetElapsedTime(startTimestamp));
        }
        catch (SnmpException failure) when (!stop.IsCancellationRequested)
        {
            return new PollOutcome(watchedPorts, Poll: null, failure.Message, time.GetElapsedTime(startTimestamp));
        }
    }
}
