using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>Gives each device a name of its own. Two devices under one name would be one node, and join paths that are not joined.</summary>
internal sealed class DeviceNames
{
    private readonly Dictionary<string, string> _names = [];
    private readonly Dictionary<string, string> _keys = [];
    private readonly Dictionary<string, List<(string Key, DeviceReading Reading)>> _bySysName = [];

    /// <param name="devices">Those with a name in the config keep it.</param>
    /// <param name="remembered">By key, the names from before. They stand until the device says otherwise.</param>
    public DeviceNames(IEnumerable<DeviceConfig> devices, IReadOnlyDictionary<string, string> remembered)
    {
        foreach (var device in devices.OrderBy(device => device.Name is null))
        {
            if ((device.Name ?? remembered.GetValueOrDefault(device.Key)) is { } name && !_keys.ContainsKey(name))
            {
                Give(device, name);
            }
        }
    }

    /// <summary>A device that has never answered goes by its address.</summary>
    public string GetName(DeviceConfig device) =>
        _names.GetValueOrDefault(device.Key) ?? Give(device, Free(device, device.Label, device.Key));

    /// <summary>Names the device after what it has said.</summary>
    /// <returns>The name of another entry that leads to the same device, in which case this one is to be left out.</returns>
    public string? AssignName(DeviceConfig device, DeviceReading reading)
    {
        var namesakes = _bySysName.TryGetValue(reading.Name ?? "", out var known)
            ? known
            : _bySysName[reading.Name ?? ""] = [];
        namesakes.RemoveAll(other => other.Key == device.Key);
        if (namesakes.Find(other => other.Reading.IsSameDeviceAs(reading)) is { Key: { } first })
        {
            return _names[first];
        }

        namesakes.Add((device.Key, reading));
        var own = GetName(device);
        if (device.Name is null && reading.Name is { } name && !own.StartsWith(name + "@", StringComparison.Ordinal))
        {
            Give(device, Free(device, name, $"{name}@{device.Label}", $"{name}@{device.Key}"));
        }

        return null;
    }

    private string Free(DeviceConfig device, params string[] choices) =>
        choices.FirstOrDefault(name => _keys.GetValueOrDefault(name, device.Key) == device.Key, choices[^1]);

    private string Give(DeviceConfig device, string name)
    {
        _keys.Remove(_names.GetValueOrDefault(device.Key, ""));
        _keys[name] = device.Key;
        return _names[device.Key] = name;
    }
}
