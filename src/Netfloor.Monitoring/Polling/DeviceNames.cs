using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>Gives each device a unique name: the config's, else its sysName, else its address.</summary>
/// <remarks>Two devices under one name would become one node, which would join paths that are not joined.</remarks>
internal sealed class DeviceNames
{
    private readonly Dictionary<string, string> _namesByKey = [];
    private readonly Dictionary<string, string> _keysByName = [];
    private readonly Dictionary<string, List<ReadDevice>> _devicesBySysName = [];

    /// <param name="devices">The devices to name.</param>
    /// <param name="storedNames">Earlier names by device key. Each is used until the device reports another.</param>
    public DeviceNames(IEnumerable<DeviceConfig> devices, IReadOnlyDictionary<string, string> storedNames)
    {
        // Names from the config go first, so that they win over stored ones.
        foreach (var device in devices.OrderBy(device => device.Name is null))
        {
            var name = device.Name ?? storedNames.GetValueOrDefault(device.Key);
            if (name is not null && !_keysByName.ContainsKey(name))
            {
                SetName(device, name);
            }
        }
    }

    /// <summary>Returns a device's name. One that has no name yet is named after its address.</summary>
    public string GetName(DeviceConfig device)
    {
        if (!_namesByKey.ContainsKey(device.Key))
        {
            SetName(device, ChooseFreeName(device, device.Label, device.Key));
        }

        return _namesByKey[device.Key];
    }

    /// <summary>Names a device after its sysName, unless the config names it.</summary>
    /// <returns>The name of another entry that reaches the same device, or null if this is no duplicate.</returns>
    public string? AssignName(DeviceConfig device, DeviceReading reading)
    {
        var sysName = reading.Name ?? "";
        if (!_devicesBySysName.TryGetValue(sysName, out var sameNamed))
        {
            sameNamed = [];
            _devicesBySysName[sysName] = sameNamed;
        }

        sameNamed.RemoveAll(other => other.Key == device.Key);
        if (sameNamed.Find(other => other.Reading.IsSameDeviceAs(reading)) is { } original)
        {
            return _namesByKey[original.Key];
        }

        sameNamed.Add(new ReadDevice(device.Key, reading));

        // A name of the form sysName@address is kept, even if the plain sysName has become free.
        var hasQualifiedName = GetName(device).StartsWith(sysName + "@", StringComparison.Ordinal);
        if (device.Name is null && reading.Name is not null && !hasQualifiedName)
        {
            SetName(device, ChooseFreeName(device, sysName, $"{sysName}@{device.Label}", $"{sysName}@{device.Key}"));
        }

        return null;
    }

    // The last candidate contains the device's key, and so is always free.
    private string ChooseFreeName(DeviceConfig device, params string[] candidates) =>
        candidates.FirstOrDefault(name => IsFreeFor(device, name), candidates[^1]);

    private bool IsFreeFor(DeviceConfig device, string name) =>
        !_keysByName.TryGetValue(name, out var ownerKey) || ownerKey == device.Key;

    private void SetName(DeviceConfig device, string name)
    {
        if (_namesByKey.TryGetValue(device.Key, out var formerName))
        {
            _keysByName.Remove(formerName);
        }

        _keysByName[name] = device.Key;
        _namesByKey[device.Key] = name;
    }

    private sealed record ReadDevice(string Key, DeviceReading Reading);
}
