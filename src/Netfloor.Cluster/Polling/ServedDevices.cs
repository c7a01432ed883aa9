using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Messages;

namespace Netfloor.Cluster.Polling;

/// <summary>
/// The devices of this instance's poller groups. It keeps each supplied with the reading and the watch list that
/// the leader last published for it.
/// </summary>
internal sealed class ServedDevices(
    ServiceConfig config,
    DeviceList devices,
    ClusterTables tables,
    PollResultOutbox outbox,
    JobHealth health,
    TimeProvider time,
    ILogger<ServedDevices> log
) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _stopping = new();
    private readonly ReadRateLimiter _readLimiter = new(time);
    private readonly IReadOnlyList<string> _groups = config.Cluster!.PollerGroups;
    private readonly HashSet<string> _loggedUnreadableReasons = [];

    // This includes entries for devices that are in the leader's config, but not yet in this instance's.
    private readonly Dictionary<PublishedEntryKey, byte[]> _entryBodies = [];
    private long _lastEntryVersion;
    private long? _deviceListVersion;

    /// <summary>Raised, on any thread, when this instance has read a device's tables.</summary>
    public event Action? TablesRead;

    /// <summary>The devices by key. The dictionary is replaced and never changed, so any thread may read it.</summary>
    public IReadOnlyDictionary<string, ServedDevice> ByKey { get; private set; } =
        new Dictionary<string, ServedDevice>();

    /// <summary>Cancelled when all polls and readings must end.</summary>
    public CancellationToken Stopping => _stopping.Token;

    /// <summary>Applies any change to the device list, and the entries published since the last call.</summary>
    /// <exception cref="HistoryException">The database is unreachable.</exception>
    public void Refresh()
    {
        lock (_gate)
        {
            ApplyDeviceList();
            var isFullRead = _lastEntryVersion == 0;
            var entries = ReadNewEntries();
            if (isFullRead)
            {
                _entryBodies.Clear();
            }

            foreach (var entry in entries)
            {
                _entryBodies[entry.Key] = entry.Body;
            }

            // An entry for an unknown device may be for a neighbour that another instance has discovered.
            var changedKeys = entries.Select(entry => entry.Key.Subject).Distinct().ToList();
            devices.AddFollowedDevices([.. changedKeys.Where(key => !ByKey.ContainsKey(key))]);

            var changedDevices = isFullRead ? ByKey.Values : FindByKeys(changedKeys);
            foreach (var device in changedDevices)
            {
                ApplyEntries(device);
            }
        }
    }

    /// <summary>Finds the devices that have these keys, skipping those that this instance does not serve.</summary>
    public IEnumerable<ServedDevice> FindByKeys(IEnumerable<string> keys) =>
        keys.Select(ByKey.GetValueOrDefault).OfType<ServedDevice>();

    public void Stop() => _stopping.Cancel();

    public void Dispose() => Stop();

    private List<PublishedEntry> ReadNewEntries()
    {
        try
        {
            return tables.ReadEntriesAfter(_groups, ref _lastEntryVersion);
        }
        catch (HistoryException)
        {
            // The database may be restored from a backup, with lower versions.
            _lastEntryVersion = 0;
            throw;
        }
    }

    private void ApplyDeviceList()
    {
        if (_deviceListVersion == devices.Version)
        {
            return;
        }

        _deviceListVersion = devices.Version;
        var served = new Dictionary<string, ServedDevice>();
        foreach (var deviceConfig in devices.Devices.Where(device => _groups.Contains(device.PollerGroup)))
        {
            var device = KeepOrCreateDevice(deviceConfig);
            device.Session.Probe.Protocols = devices.Config.Discovery.Protocols;
            served[deviceConfig.Key] = device;
        }

        ByKey = served;
    }

    private ServedDevice KeepOrCreateDevice(DeviceConfig deviceConfig)
    {
        if (ByKey.TryGetValue(deviceConfig.Key, out var existing))
        {
            var oldConfig = existing.Session.Probe.Config;
            if (oldConfig.Target == deviceConfig.Target && oldConfig.PollerGroup == deviceConfig.PollerGroup)
            {
                return existing;
            }
        }

        var device = new ServedDevice(deviceConfig, Send, _readLimiter, health, time, Stopping);
        ApplyEntries(device);
        return device;
    }

    private void Send(PollResultMessage result)
    {
        outbox.Add(result);
        if (result.HasReadTables)
        {
            TablesRead?.Invoke();
        }
    }

    private void ApplyEntries(ServedDevice device)
    {
        try
        {
            var body = FindEntryBody(device, PublishedEntryKind.WatchList);
            var watchList = body is null ? WatchList.Empty : MessageSerializer.WatchList.Deserialize(body);
            device.Session.Probe.Watched = watchList.Ports;
            device.Session.Probe.RouteQueries = watchList.RouteQueries;
        }
        catch (InvalidDataException unreadable)
        {
            // The leader sees from each poll which ports it asked about, so an outdated list does no harm.
            LogUnreadableEntry(unreadable);
        }

        try
        {
            device.ApplyLeaderReading(FindEntryBody(device, PublishedEntryKind.Reading));
        }
        catch (InvalidDataException unreadable)
        {
            // A device without a reading has its tables read in place of its next poll.
            LogUnreadableEntry(unreadable);
        }
    }

    private byte[]? FindEntryBody(ServedDevice device, PublishedEntryKind kind) =>
        _entryBodies.GetValueOrDefault(
            new PublishedEntryKey(device.Session.Probe.Config.PollerGroup, kind, device.Key)
        );

    // Thousands of entries may be unreadable for the same reason, so each reason is logged once.
    private void LogUnreadableEntry(InvalidDataException unreadable)
    {
        if (_loggedUnreadableReasons.Add(unreadable.Message))
        {
            log.ClusterChanged(LogLevel.Warning, $"what is stored about a device is passed over: {unreadable.Message}");
        }
    }
}
