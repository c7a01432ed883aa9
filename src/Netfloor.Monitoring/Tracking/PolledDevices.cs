using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The devices that are being polled, each under its name. Only the tracker's loop changes it.</summary>
internal sealed class PolledDevices(
    IReadOnlyDictionary<string, string> storedNames,
    Func<DeviceConfig, DeviceSession> connect,
    Journal journal,
    Recorder recorder,
    ILogger log
)
{
    private readonly Dictionary<string, string> _remembered = new(storedNames);
    private Dictionary<string, TrackedDevice> _byKey = [];
    private DeviceNames _names = new([], storedNames);

    /// <summary>Replaced whole, so that any thread may read it.</summary>
    public IReadOnlyList<DeviceSession> Sessions { get; private set; } = [];

    public IEnumerable<TrackedDevice> Devices => _byKey.Values.Where(device => !device.IsTwin);

    /// <summary>Null for a session that has been replaced since it started its work.</summary>
    public TrackedDevice? Of(DeviceSession session) => _byKey.GetValueOrDefault(session.Config.Key) is { } device && device.Session == session ? device : null;

    /// <summary>Polls these devices from now on. One whose settings are unchanged goes on undisturbed.</summary>
    public void Set(IReadOnlyList<DeviceConfig> configs)
    {
        var before = _byKey;
        _names = new DeviceNames(configs, _remembered);
        _byKey = configs.ToDictionary(
            config => config.Key,
            config =>
                before.GetValueOrDefault(config.Key) is { Session.Config: var old } known
                && old.Target == config.Target
                && old.Name == config.Name
                && old.Aliases.SequenceEqual(config.Aliases)
                    ? known
                    : new TrackedDevice(connect(config)) { Name = _names.Of(config) }
        );
        foreach (var gone in before.Values.Except(_byKey.Values).Where(device => !device.IsTwin))
        {
            recorder.LostSight(gone.Id);
        }

        foreach (var device in _byKey.Values.Where(device => device.Reading is not null).OrderBy(device => device.IsTwin))
        {
            Take(device, device.Reading!);
        }

        Sessions = [.. _byKey.Values.Select(device => device.Session)];
    }

    /// <summary>Takes a new reading. True if the device's name or standing has changed.</summary>
    public bool Take(TrackedDevice device, DeviceReading reading)
    {
        var config = device.Session.Config;
        foreach (var warning in reading.Warnings.Except(device.Reading?.Warnings ?? []))
        {
            log.DeviceWarning(config.Name ?? reading.Name ?? device.Name, warning);
        }

        var twin = _names.Learn(config, reading);
        var hasChanged = device.Name != _names.Of(config) || device.IsTwin != (twin is not null);
        if (hasChanged)
        {
            recorder.LostSight(device.Id);
        }

        device.Reading = reading;
        device.Name = _names.Of(config);
        device.IsTwin = twin is not null;
        if (hasChanged && (twin is not null || (config.Name is null && device.Name != reading.Name)))
        {
            log.DeviceWarning(
                device.Name,
                twin is null ? "its sysName is missing or taken; give it a name in the config" : $"it is the same device as {twin}, and counts once"
            );
        }

        if (!device.IsTwin && _remembered.GetValueOrDefault(config.Key) != device.Name)
        {
            journal.Add(new DeviceNamed(config.Key, _remembered[config.Key] = device.Name));
        }

        return hasChanged;
    }

    /// <summary>Joins links to their devices, and tells each device which ports to poll.</summary>
    public void Wire(IEnumerable<TrackedLink> links)
    {
        var byName = Devices.ToDictionary(device => device.Name);
        foreach (var device in _byKey.Values)
        {
            device.Links.Clear();
        }

        foreach (var link in links)
        {
            link.Ends = link.Cable.Ports.All(end => byName.ContainsKey(end.Device)) ? [.. link.Cable.Ports.Select(end => (byName[end.Device], end.Port))] : [];
            foreach (var (device, _) in link.Ends)
            {
                device.Links.Add(link);
            }

            if (link.Ends.Count == 0)
            {
                recorder.LostSight(link.Id);
            }
        }

        foreach (var device in _byKey.Values)
        {
            device.Session.Watched = [.. device.Links.SelectMany(link => link.Ends).Where(end => end.Device == device).Select(end => end.Port)];
        }
    }
}
