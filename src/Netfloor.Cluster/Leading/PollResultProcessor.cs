using Netfloor.Cluster.Messages;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Leading;

/// <summary>Turns the instances' poll result messages into tracking events.</summary>
/// <remarks>
/// A poll's message usually names the reading that it is based on only by its version. So this class keeps the latest
/// reading of each device, and puts it back into the poll.
/// </remarks>
/// <param name="deserializeReading">Gives the reading of a device, from its key and its serialized form.</param>
internal sealed class PollResultProcessor(Func<string, byte[], VersionedReading> deserializeReading)
{
    private readonly Dictionary<string, VersionedReading> _readingsByKey = [];
    private Dictionary<string, DeviceConfig> _devicesByKey = [];

    /// <summary>The latest reading of each device, by the device's key.</summary>
    public IReadOnlyDictionary<string, VersionedReading> Readings => _readingsByKey;

    public bool HasDevice(string key) => _devicesByKey.ContainsKey(key);

    /// <exception cref="InvalidDataException">The reading is damaged, or is in another message format.</exception>
    public void StoreReading(string deviceKey, byte[] serialized) =>
        _readingsByKey[deviceKey] = deserializeReading(deviceKey, serialized);

    /// <summary>Sets the devices whose messages are accepted, and forgets the readings of all other devices.</summary>
    /// <returns>The readings that are known of these devices, by key.</returns>
    public Dictionary<string, DeviceReading> UseDevices(IReadOnlyList<DeviceConfig> devices)
    {
        _devicesByKey = devices.ToDictionary(device => device.Key);
        foreach (var key in _readingsByKey.Keys.Except(_devicesByKey.Keys).ToList())
        {
            _readingsByKey.Remove(key);
        }

        return _readingsByKey.ToDictionary(entry => entry.Key, entry => entry.Value.Value);
    }

    /// <returns>The message's event, or null if the leader's config does not have the device.</returns>
    /// <exception cref="InvalidDataException">The reading in the message cannot be read.</exception>
    public DeviceEvent? ToEvent(PollResultMessage message)
    {
        if (!_devicesByKey.TryGetValue(message.DeviceKey, out var device))
        {
            return null;
        }

        if (message.IsAborted)
        {
            return new AttemptAborted(device);
        }

        if (message.ReadFailure is { } cause)
        {
            return new TableReadFailed(device, cause);
        }

        if (message.Outcome is { Poll: null } unanswered)
        {
            return new RemotePollReceived(device, unanswered);
        }

        if (FindReading(message) is not { } reading)
        {
            // Another instance has read newer tables since.
            return new RemotePollDiscarded(device);
        }

        if (message.Outcome is { Poll: { } poll } answered)
        {
            return new RemotePollReceived(device, answered with { Poll = poll with { Reading = reading } });
        }

        return new TablesRead(device, reading);
    }

    private DeviceReading? FindReading(PollResultMessage message)
    {
        var knownVersion = _readingsByKey.GetValueOrDefault(message.DeviceKey)?.Version ?? 0;
        if (message.SerializedReading is { } serialized && message.ReadingVersion > knownVersion)
        {
            StoreReading(message.DeviceKey, serialized);
        }

        var known = _readingsByKey.GetValueOrDefault(message.DeviceKey);
        return known?.Version == message.ReadingVersion ? known.Value : null;
    }
}
