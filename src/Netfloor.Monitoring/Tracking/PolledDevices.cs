using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The devices that are being polled, each under its name.</summary>
internal sealed class PolledDevices(
    IReadOnlyDictionary<string, string> storedNames,
    Func<DeviceConfig, DeviceProbe> connect,
    ObservationLog observations,
    ILogger log
)
{
    private readonly Dictionary<string, string> _remembered = new(storedNames);
    private Dictionary<string, TrackedDevice> _byKey = [];
    private DeviceNames _names = new([], storedNames);

    /// <summary>With twins.</summary>
    public IReadOnlyCollection<TrackedDevice> All => _byKey.Values;

    public IEnumerable<TrackedDevice> Devices => _byKey.Values.Where(device => !device.IsTwin);

    /// <summary>False for one that has been replaced since it started its work.</summary>
    public bool Has(TrackedDevice device) => _byKey.GetValueOrDefault(device.Probe.Config.Key) == device;

    /// <summary>Polls these devices from now on. One whose settings are unchanged goes on undisturbed.</summary>
    public void Set(IReadOnlyList<DeviceConfig> configs)
    {
        var before = _byKey;
        _names = new DeviceNames(configs, _remembered);
        _byKey = configs.ToDictionary(
            config => config.Key,
            config =>
                before.GetValueOrDefault(config.Key) is { Probe.Config: var old } known
                && old.Target == config.Target
                && old.Name == config.Name
                && old.PollerGroup == config.PollerGroup
                && old.Aliases.SequenceEqual(config.Aliases)
                    ? known
                    : new TrackedDevice(connect(config)) { Probe = { Name = _names.GetName(config) } }
        );
        foreach (var gone in before.Values.Except(_byKey.Values))
        {
            Pause(gone);
        }
    }

    /// <summary>Says that it has not been asked since its last poll.</summary>
    public void Pause(TrackedDevice device)
    {
        if (
            !device.IsTwin
            && device.PolledAt is { } last
            && observations.Judgement.GetDevice(device.Name) is { PollingState: not DevicePollingState.Paused } view
        )
        {
            observations.Add(new PollingPaused(device.Name, view.IsAnswering ? device.AnsweredAt ?? last : last));
        }
    }

    /// <summary>Names a device after a new reading.</summary>
    /// <returns>The name that the same hardware had until now, if that was another.</returns>
    public string? Take(TrackedDevice device, DeviceReading reading)
    {
        var config = device.Probe.Config;
        foreach (var warning in reading.Warnings.Except(device.Reading?.Warnings ?? []))
        {
            log.DeviceWarning(config.Name ?? reading.Name ?? device.Name, warning);
        }

        var twin = _names.AssignName(config, reading);
        var hasChanged = device.Name != _names.GetName(config) || device.IsTwin != (twin is not null);
        if (hasChanged)
        {
            Pause(device);
            device.Outcome = null;
        }

        device.Reading = reading;
        device.Probe.Name = _names.GetName(config);
        device.IsTwin = twin is not null;
        if (hasChanged && (twin is not null || (config.Name is null && device.Name != reading.Name)))
        {
            log.DeviceWarning(
                device.Name,
                twin is null
                    ? "its sysName is missing or taken; give it a name in the config"
                    : $"it is the same device as {twin}, and counts once"
            );
        }

        var former = _remembered.GetValueOrDefault(config.Key);
        if (device.IsTwin || former == device.Name)
        {
            return null;
        }

        observations.Journal.Add(new DeviceNamed(config.Key, _remembered[config.Key] = device.Name));

        // Where two devices swap names, neither can be followed.
        var judgement = observations.Judgement;
        var isSameHardware =
            former is not null
            && judgement.GetDevice(former).Properties?.MayBeSameHardware(PollComparer.TraitsOf(reading)) != false;
        return isSameHardware && !judgement.GetLinksAt(device.Name).Any() && Devices.All(other => other.Name != former)
            ? former
            : null;
    }
}
