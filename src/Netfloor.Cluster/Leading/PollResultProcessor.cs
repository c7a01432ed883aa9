using Netfloor.Cluster.Messages;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Leading;

/// <summary>Hands the instances' sightings to the network, as if they had been made here.</summary>
/// <param name="network">The judge's.</param>
/// <param name="unpack">Gives a device's reading from its packed form.</param>
/// <param name="time">The cluster's clock.</param>
internal sealed class PollResultProcessor(
    TrackedNetwork network,
    Func<string, byte[], VersionedReading> unpack,
    TimeProvider time
)
{
    private readonly Dictionary<string, VersionedReading> _readings = [];
    private Dictionary<string, TrackedDevice> _devices = [];

    /// <summary>By key.</summary>
    public IReadOnlyDictionary<string, TrackedDevice> Devices => _devices;

    /// <summary>The latest of each device, by key.</summary>
    public IReadOnlyDictionary<string, VersionedReading> Readings => _readings;

    /// <summary>Before the first <see cref="Configure"/>: a reading that an earlier judge had.</summary>
    public void RestoreReading(string key, byte[] packed) => _readings[key] = unpack(key, packed);

    /// <param name="config">The judge's.</param>
    /// <param name="devices">All that are polled.</param>
    /// <param name="trustsReadings">Whether the tables that it has of a device that is new to the network are recent.</param>
    public void Configure(ServiceConfig config, IReadOnlyList<DeviceConfig> devices, bool trustsReadings)
    {
        network.Configure(config, devices);
        _devices = network.Devices.ToDictionary(device => device.Probe.Config.Key);
        _readings.Keys.Except(_devices.Keys).ToList().ForEach(key => _readings.Remove(key));
        foreach (var (key, device) in _devices.Where(entry => entry.Value.Reading is null))
        {
            var reading = _readings.GetValueOrDefault(key)?.Value;
            if (reading is not null)
            {
                network.Take(device, reading);
            }

            if (!trustsReadings || reading?.Protocols.SetEquals(config.Discovery.Protocols) != true)
            {
                network.ToRead.Add(device);
            }
        }
    }

    public void Process(PollResultMessage sighting)
    {
        if (_devices.GetValueOrDefault(sighting.DeviceKey) is not { } device)
        {
            return;
        }

        if (sighting.ReadFailure is { } cause)
        {
            network.WarnOfFailedReading(device, cause);
        }
        else if (sighting.Outcome is { Poll: null } failure)
        {
            Process(device, failure);
        }
        else if (ReadingOf(sighting) is not { } reading)
        {
            // Another instance has read newer tables since.
            network.ToPoll.Add(device);
        }
        else
        {
            // A poll brings new ports only if the word of their reading was lost.
            if (sighting.Outcome is null || !reading.Ports.IsSameAs(device.Reading?.Ports))
            {
                network.Take(device, reading);
            }

            if (sighting.Outcome is { Poll: { } poll } outcome)
            {
                var watched = WatchLists.AreSame(outcome.WatchedPorts, device.Probe.Watched)
                    ? device.Probe.Watched
                    : outcome.WatchedPorts;
                Process(device, outcome with { WatchedPorts = watched, Poll = poll with { Reading = reading } });
            }
        }
    }

    private void Process(TrackedDevice device, PollOutcome outcome)
    {
        if (!LatePollFilter.IsLate(outcome, device, network.Judgement, time.GetUtcNow()))
        {
            network.Take(device, outcome);
        }

        if (device.OwesPoll)
        {
            network.ToPoll.Add(device);
        }
    }

    private DeviceReading? ReadingOf(PollResultMessage sighting)
    {
        if (
            sighting.SerializedReading is { } packed
            && sighting.ReadingVersion > (_readings.GetValueOrDefault(sighting.DeviceKey)?.Version ?? 0)
        )
        {
            RestoreReading(sighting.DeviceKey, packed);
        }

        return _readings.GetValueOrDefault(sighting.DeviceKey) is { } known && known.Version == sighting.ReadingVersion
            ? known.Value
            : null;
    }
}
