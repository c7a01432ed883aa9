using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The devices that are being polled. It names each one, and notices duplicates and renames.</summary>
/// <param name="storedNames">The names that the devices had in the last run, by device key.</param>
/// <param name="observations">Receives the changes of name and the pauses in polling.</param>
/// <param name="log">The service's log.</param>
internal sealed class PolledDevices(
    IReadOnlyDictionary<string, string> storedNames,
    ObservationLog observations,
    ILogger log
)
{
    private readonly Dictionary<string, string> _storedNames = new(storedNames);
    private Dictionary<string, TrackedDevice> _devicesByKey = [];
    private DeviceNames _names = new([], storedNames);

    /// <summary>Every entry of the config, including those that duplicate another.</summary>
    public IReadOnlyCollection<TrackedDevice> AllEntries => _devicesByKey.Values;

    /// <summary>One entry for each real device.</summary>
    public IEnumerable<TrackedDevice> Distinct => _devicesByKey.Values.Where(device => !device.IsDuplicate);

    /// <summary>Finds the device of a config entry, or null if it has been removed or reconfigured.</summary>
    public TrackedDevice? Find(DeviceConfig config)
    {
        var device = _devicesByKey.GetValueOrDefault(config.Key);
        return device is not null && device.HasSameSettingsAs(config) ? device : null;
    }

    /// <summary>Replaces the list of devices. A device whose settings are unchanged keeps its state.</summary>
    public void Replace(IReadOnlyList<DeviceConfig> configs)
    {
        var previous = _devicesByKey;
        _names = new DeviceNames(configs, _storedNames);
        _devicesByKey = configs.ToDictionary(
            config => config.Key,
            config => Find(config) ?? new TrackedDevice(config, _names.GetName(config))
        );
        foreach (var removed in previous.Values.Except(_devicesByKey.Values))
        {
            RecordPause(removed);
        }
    }

    /// <summary>Records that a device has not been observed since its latest poll.</summary>
    public void RecordPause(TrackedDevice device)
    {
        if (device.IsDuplicate || device.PolledAt is not { } polledAt)
        {
            return;
        }

        var observed = observations.Evaluator.GetDevice(device.Name);
        if (observed.PollingState == DevicePollingState.Paused)
        {
            return;
        }

        var observedUntil = observed.IsAnswering ? device.AnsweredAt ?? polledAt : polledAt;
        observations.Add(new PollingPaused(device.Name, observedUntil));
    }

    /// <summary>Stores a device's tables, and names the device after them.</summary>
    /// <returns>The device's former name if the same hardware has been renamed, and otherwise null.</returns>
    public string? StoreReading(TrackedDevice device, DeviceReading reading)
    {
        foreach (var warning in reading.Warnings.Except(device.Reading?.Warnings ?? []))
        {
            log.DeviceWarning(device.Config.Name ?? reading.Name ?? device.Name, warning);
        }

        AssignName(device, reading);
        device.Reading = reading;

        var formerName = _storedNames.GetValueOrDefault(device.Config.Key);
        if (device.IsDuplicate || formerName == device.Name)
        {
            return null;
        }

        _storedNames[device.Config.Key] = device.Name;
        observations.AddChange(new DeviceNamed(device.Config.Key, device.Name));
        return formerName is not null && IsRename(device, formerName, reading) ? formerName : null;
    }

    private void AssignName(TrackedDevice device, DeviceReading reading)
    {
        var originalName = _names.AssignName(device.Config, reading);
        var name = _names.GetName(device.Config);
        var isDuplicate = originalName is not null;
        if (device.Name == name && device.IsDuplicate == isDuplicate)
        {
            return;
        }

        // The polls so far were recorded under the old name, and say nothing about the new one.
        RecordPause(device);
        device.LastPoll = null;
        device.Name = name;
        device.IsDuplicate = isDuplicate;

        if (isDuplicate)
        {
            log.DeviceWarning(name, $"it is the same device as {originalName}, and counts once");
        }
        else if (device.Config.Name is null && name != reading.Name)
        {
            log.DeviceWarning(name, "its sysName is missing or taken; give it a name in the config");
        }
    }

    private bool IsRename(TrackedDevice device, string formerName, DeviceReading reading)
    {
        var formerProperties = observations.Evaluator.GetDevice(formerName).Properties;
        if (formerProperties?.MayBeSameHardware(PollComparer.GetProperties(reading)) == false)
        {
            return false;
        }

        // If two devices swap names, neither change is treated as a rename.
        var isNewNameInUse = observations.Evaluator.GetLinksAt(device.Name).Any();
        var isFormerNameInUse = Distinct.Any(other => other.Name == formerName);
        return !isNewNameInUse && !isFormerNameInUse;
    }
}
