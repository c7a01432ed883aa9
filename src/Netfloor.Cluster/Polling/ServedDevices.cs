using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Messages;
using Netfloor.Discovery.Reading;

namespace Netfloor.Cluster.Polling;

/// <summary>The devices of this instance's poller groups, each with the tables and the ports that the judge last gave for it.</summary>
internal sealed class ServedDevices(
    ServiceConfig config,
    DeviceList devices,
    ClusterTables tables,
    PollResultOutbox outbox,
    TimeProvider time
) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _stopping = new();
    private readonly ReadRateLimiter _pacer = new(time);
    private readonly IReadOnlyList<string> _groups = config.Cluster!.PollerGroups;

    // Kept for devices that only the judge's config has so far, too.
    private readonly Dictionary<PublishedEntryKey, byte[]> _notices = [];
    private long _noticeVersion;
    private long? _listVersion;

    /// <summary>Raised on any thread when this instance has read a device's tables.</summary>
    public event Action? TablesRead;

    /// <summary>By key. Replaced whole, so that any thread may read it.</summary>
    public IReadOnlyDictionary<string, ServedDevice> ByKey { get; private set; } =
        new Dictionary<string, ServedDevice>();

    public CancellationToken Stopping => _stopping.Token;

    /// <summary>Takes in a changed list of devices, and what the judge has said since the last call.</summary>
    /// <exception cref="HistoryException">The database is away.</exception>
    public void Refresh()
    {
        lock (_gate)
        {
            UseList();
            var isWhole = _noticeVersion == 0;
            List<PublishedEntry> notices;
            try
            {
                notices = tables.ReadEntriesAfter(_groups, ref _noticeVersion);
            }
            catch (HistoryException)
            {
                // It may come back from a backup.
                _noticeVersion = 0;
                throw;
            }

            if (isWhole)
            {
                _notices.Clear();
            }

            notices.ForEach(notice => _notices[notice.Key] = notice.Body);
            var keys = notices.Select(notice => notice.Key.Subject).Distinct().ToList();
            devices.AddFollowedDevices([.. keys.Where(key => !ByKey.ContainsKey(key))]);
            foreach (var device in isWhole ? ByKey.Values : keys.Select(ByKey.GetValueOrDefault).OfType<ServedDevice>())
            {
                Inform(device);
            }
        }
    }

    public void Stop() => _stopping.Cancel();

    public void Dispose() => Stop();

    private void UseList()
    {
        if (_listVersion == devices.Version)
        {
            return;
        }

        _listVersion = devices.Version;
        var served = new Dictionary<string, ServedDevice>();
        foreach (var entry in devices.Devices.Where(device => _groups.Contains(device.PollerGroup)))
        {
            if (
                ByKey.GetValueOrDefault(entry.Key) is not { Session.Probe.Config: var old } device
                || (old.Target, old.PollerGroup) != (entry.Target, entry.PollerGroup)
            )
            {
                Inform(device = new ServedDevice(entry, Tell, _pacer, time, Stopping));
            }

            device.Session.Probe.Protocols = devices.Config.Discovery.Protocols;
            served[entry.Key] = device;
        }

        ByKey = served;
    }

    private void Tell(PollResultMessage sighting)
    {
        outbox.Add(sighting);
        if (sighting is { Outcome: null, ReadFailure: null })
        {
            TablesRead?.Invoke();
        }
    }

    private void Inform(ServedDevice device)
    {
        var probe = device.Session.Probe;
        byte[]? Notice(PublishedEntryKind kind) =>
            _notices.GetValueOrDefault(new(probe.Config.PollerGroup, kind, device.Key));
        try
        {
            probe.Watched = Notice(PublishedEntryKind.Watch) is { } watch
                ? MessageSerializer.Deserialize<List<WatchedPort>>(watch)
                : [];
            device.ApplyLeaderReading(Notice(PublishedEntryKind.Reading));
        }
        catch (InvalidDataException)
        {
            // It is read afresh. The roster tells of a judge that runs another version.
        }
    }
}
