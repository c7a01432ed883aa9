using Netfloor.Cluster.Messages;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Cluster.Leading;

/// <summary>The entries that the leader must write to the database, and those that it must delete from it.</summary>
internal sealed record EntryChanges(List<PublishedEntry> Published, List<PublishedEntryKey> Withdrawn);

/// <summary>Turns the leader's state into entries for the other instances, leaving out what has not changed.</summary>
/// <remarks>
/// It assumes that all the changes that it hands out get stored. That holds because it serves one leader session, and
/// the session ends when a commit fails.
/// </remarks>
/// <param name="storedEntries">The entries that earlier leaders have left in the database.</param>
/// <param name="leadership">Identifies this leader's session in the versions of its reports.</param>
/// <param name="time">The cluster's clock.</param>
internal sealed class EntryPublisher(IEnumerable<PublishedEntry> storedEntries, long leadership, TimeProvider time)
{
    private const int ChunkSize = 500;
    private const double PollDurationsPerSecond = 200;

    // The last value published under each key. For an entry of an earlier leader it is the serialized body.
    private readonly Dictionary<PublishedEntryKey, object> _lastValues = storedEntries.ToDictionary(
        entry => entry.Key,
        entry => (object)entry.Body
    );
    private EntryChanges _pending = new([], []);
    private NetworkState? _lastState;
    private Report? _lastReport;
    private long _pollDurationsTimestamp;

    public bool HasPublishedReport => _lastReport is not null;

    /// <summary>Returns the changes that have accumulated since the last call.</summary>
    public EntryChanges TakePendingChanges()
    {
        var changes = _pending;
        _pending = new EntryChanges([], []);
        return changes;
    }

    /// <summary>Publishes what each device's poller must ask about, and withdraws former devices.</summary>
    public void PublishWatchLists(IReadOnlyList<PollingInstruction> instructions)
    {
        foreach (var (device, _, watchedPorts, _, routeQueries) in instructions)
        {
            PublishIfChanged(
                new PublishedEntryKey(device.PollerGroup, PublishedEntryKind.WatchList, device.Key),
                new WatchList(watchedPorts, routeQueries),
                static list => MessageSerializer.WatchList.Serialize(list),
                static (last, current) =>
                    ReferenceEquals(last.Ports, current.Ports)
                    && ReferenceEquals(last.RouteQueries, current.RouteQueries)
            );
        }

        // A device may have been removed, or moved to another poller group.
        var groupsByDeviceKey = instructions.ToDictionary(
            instruction => instruction.Device.Key,
            instruction => instruction.Device.PollerGroup
        );
        Withdraw(key =>
            key.Audience != PublishedEntryKey.AllInstances
            && groupsByDeviceKey.GetValueOrDefault(key.Subject) != key.Audience
        );
    }

    /// <summary>Publishes each device's latest reading, so that any instance of its group can poll it.</summary>
    public void PublishReadings(
        IReadOnlyList<PollingInstruction> instructions,
        IReadOnlyDictionary<string, VersionedReading> readingsByDeviceKey
    )
    {
        foreach (var device in instructions.Select(instruction => instruction.Device))
        {
            if (readingsByDeviceKey.TryGetValue(device.Key, out var reading))
            {
                PublishIfChanged(
                    new PublishedEntryKey(device.PollerGroup, PublishedEntryKind.Reading, device.Key),
                    reading,
                    static current => current.Serialized,
                    static (last, current) => last.Version == current.Version
                );
            }
        }
    }

    public void Publish(NetworkState state)
    {
        if (ReferenceEquals(state, _lastState))
        {
            return;
        }

        var deviceChunkCount = PublishDeviceStates(state.Devices);
        var linkChunkCount = PublishInChunks(
            PublishedEntryKind.LinkStates,
            state.Links,
            MessageSerializer.LinkStates,
            EqualityComparer<LinkState>.Default
        );
        PublishIfChanged(
            PublishedEntryKey.ForAllInstances(PublishedEntryKind.StateHeader),
            new NetworkStateHeader(linkChunkCount, deviceChunkCount, state.UnroutedCables)
            {
                Conditions = state.Conditions,
            },
            MessageSerializer.StateHeader.Serialize,
            AreSameHeaders
        );
        PublishIfReplaced(PublishedEntryKind.Forwarding, state.Forwarding, MessageSerializer.Forwarding);
        _lastState = state;
    }

    public void Publish(Report report)
    {
        if (ReferenceEquals(report, _lastReport))
        {
            return;
        }

        PublishIfReplaced(
            PublishedEntryKind.DiscoveredNetwork,
            report.LiveModel.Discovered,
            MessageSerializer.DiscoveredNetwork
        );
        foreach (var pair in report.Pairs)
        {
            PublishIfReplaced(PublishedEntryKind.PairReport, pair, MessageSerializer.PairReport, pair.Pair.Name);
        }

        var pairNames = report.Pairs.Select(pair => pair.Pair.Name).ToList();
        if (!ReferenceEquals(report.LiveModel, _lastReport?.LiveModel))
        {
            var currentPairs = pairNames.ToHashSet();
            Withdraw(key => key.Kind == PublishedEntryKind.PairReport && !currentPairs.Contains(key.Subject));
        }

        var header = new ReportHeader(
            pairNames,
            report.Faults,
            report.At,
            report.Version with
            {
                Leadership = leadership,
            },
            report.ModelVersion with
            {
                Leadership = leadership,
            }
        );
        PublishIfReplaced(PublishedEntryKind.ReportHeader, header, MessageSerializer.ReportHeader);
        _lastReport = report;
    }

    public void Publish(LeaderHeartbeat heartbeat) =>
        PublishIfReplaced(PublishedEntryKind.Heartbeat, heartbeat, MessageSerializer.Heartbeat);

    private static bool AreSameHeaders(NetworkStateHeader first, NetworkStateHeader second) =>
        first.LinkChunkCount == second.LinkChunkCount
        && first.DeviceChunkCount == second.DeviceChunkCount
        && first.UnroutedCables.SequenceEqual(second.UnroutedCables)
        && first.Conditions.SequenceEqual(second.Conditions);

    private static bool AreSameApartFromPollDuration(DeviceState? first, DeviceState? second) =>
        first == second || first! with { PollDuration = second!.PollDuration } == second;

    /// <returns>The number of chunks.</returns>
    private int PublishDeviceStates(IReadOnlyList<DeviceState> devices)
    {
        // A poll's duration differs every time, so it counts as a change only now and then: the more devices there
        // are, the more rarely.
        var secondsBetweenDurations = 1 + (devices.Count / PollDurationsPerSecond);
        var areDurationsDue = time.GetElapsedTime(_pollDurationsTimestamp).TotalSeconds > secondsBetweenDurations;
        if (areDurationsDue)
        {
            _pollDurationsTimestamp = time.GetTimestamp();
        }

        var comparer = areDurationsDue
            ? EqualityComparer<DeviceState>.Default
            : EqualityComparer<DeviceState>.Create(AreSameApartFromPollDuration);
        return PublishInChunks(PublishedEntryKind.DeviceStates, devices, MessageSerializer.DeviceStates, comparer);
    }

    /// <returns>The number of chunks.</returns>
    private int PublishInChunks<T>(
        PublishedEntryKind kind,
        IReadOnlyList<T> items,
        MessageSerializer<IReadOnlyList<T>> serializer,
        IEqualityComparer<T> comparer
    )
    {
        var chunkCount = 0;
        foreach (var chunk in items.Chunk(ChunkSize))
        {
            PublishIfChanged(
                PublishedEntryKey.ForAllInstances(kind, $"{chunkCount}"),
                chunk,
                serializer.Serialize,
                (last, current) => last.SequenceEqual(current, comparer)
            );
            chunkCount++;
        }

        var hasSurplusChunks = _lastValues.ContainsKey(PublishedEntryKey.ForAllInstances(kind, $"{chunkCount}"));
        if (hasSurplusChunks)
        {
            Withdraw(key => key.Kind == kind && int.Parse(key.Subject) >= chunkCount);
        }

        return chunkCount;
    }

    /// <summary>Publishes an immutable value to all instances, unless the same object was published last.</summary>
    private void PublishIfReplaced<T>(
        PublishedEntryKind kind,
        T value,
        MessageSerializer<T> serializer,
        string subject = ""
    )
        where T : class =>
        PublishIfChanged(
            PublishedEntryKey.ForAllInstances(kind, subject),
            value,
            serializer.Serialize,
            ReferenceEquals
        );

    private void PublishIfChanged<T>(
        PublishedEntryKey key,
        T value,
        Func<T, byte[]> serialize,
        Func<T, T, bool> areSame
    )
        where T : class
    {
        var last = _lastValues.GetValueOrDefault(key);
        if (last is T lastValue && areSame(lastValue, value))
        {
            return;
        }

        var body = serialize(value);
        var isStoredAlready = last is byte[] storedBody && storedBody.AsSpan().SequenceEqual(body);
        if (!isStoredAlready)
        {
            _pending.Published.Add(new PublishedEntry(key, body));
        }

        _lastValues[key] = value;
    }

    private void Withdraw(Func<PublishedEntryKey, bool> isObsolete)
    {
        foreach (var key in _lastValues.Keys.Where(isObsolete).ToList())
        {
            _lastValues.Remove(key);
            _pending.Withdrawn.Add(key);
        }
    }
}
