using Netfloor.Cluster.Messages;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Leading;

/// <summary>Turns what the judge knows into notices, of only what has changed. It serves one term, which ends if they cannot be stored.</summary>
/// <param name="stored">What earlier judges have left.</param>
/// <param name="term">Keeps its counters apart from theirs.</param>
/// <param name="time">The cluster's clock.</param>
internal sealed class EntryPublisher(IEnumerable<PublishedEntry> stored, long term, TimeProvider time)
{
    private const int PartSize = 500;

    private readonly Dictionary<PublishedEntryKey, object> _given = stored.ToDictionary(
        notice => notice.Key,
        notice => (object)notice.Body
    );
    private List<PublishedEntry> _notices = [];
    private List<PublishedEntryKey> _withdrawn = [];
    private NetworkState? _state;
    private Report? _report;
    private long _pollTimesAt;

    public bool HasPublishedReport => _report is not null;

    /// <summary>What is to be stored since the last call.</summary>
    public (List<PublishedEntry> Notices, List<PublishedEntryKey> Withdrawn) TakePendingChanges()
    {
        var changes = (_notices, _withdrawn);
        (_notices, _withdrawn) = ([], []);
        return changes;
    }

    public void Publish(PollResultProcessor intake, bool mayHaveLostDevices)
    {
        foreach (var (key, device) in intake.Devices)
        {
            var group = device.Probe.Config.PollerGroup;
            Give(
                new(group, PublishedEntryKind.Watch, key),
                device.Probe.Watched,
                ReferenceEquals,
                MessageSerializer.Serialize
            );
            if (intake.Readings.GetValueOrDefault(key) is { } reading)
            {
                Give(
                    new(group, PublishedEntryKind.Reading, key),
                    reading.Serialized,
                    (one, other) => VersionedReading.ReadVersion(one) == VersionedReading.ReadVersion(other),
                    packed => packed
                );
            }
        }

        if (mayHaveLostDevices)
        {
            Withdraw(name =>
                name.Audience != PublishedEntryKey.AllInstances
                && intake.Devices.GetValueOrDefault(name.Subject)?.Probe.Config.PollerGroup != name.Audience
            );
        }
    }

    public void Publish(NetworkState state)
    {
        if (ReferenceEquals(state, _state))
        {
            return;
        }

        // How long a poll took differs every time, and can wait.
        var showsTimes = time.GetElapsedTime(_pollTimesAt).TotalSeconds > 1 + (state.Devices.Count / 200.0);
        _pollTimesAt = showsTimes ? time.GetTimestamp() : _pollTimesAt;
        var devices = GiveParts(PublishedEntryKind.Devices, state.Devices, (one, other) =>
            one == other || (!showsTimes && one with { PollDuration = other.PollDuration } == other)
        );
        var links = GiveParts(PublishedEntryKind.Links, state.Links, (one, other) => one == other);
        Give(PublishedEntryKind.State, "", new NetworkStateHeader(links, devices, state.UnroutedCables), (one, other) =>
            (one.LinkChunkCount, one.DeviceChunkCount) == (other.LinkChunkCount, other.DeviceChunkCount)
            && one.Unrouted.SequenceEqual(other.Unrouted)
        );
        _state = state;
    }

    public void Publish(Report report)
    {
        if (ReferenceEquals(report, _report))
        {
            return;
        }

        Give(PublishedEntryKind.Model, "", report.LiveModel.Discovered, ReferenceEquals);
        foreach (var pair in report.Pairs)
        {
            Give(PublishedEntryKind.Pair, pair.Pair.Name, pair, ReferenceEquals);
        }

        List<string> names = [.. report.Pairs.Select(pair => pair.Pair.Name)];
        if (!ReferenceEquals(report.LiveModel, _report?.LiveModel))
        {
            var kept = names.ToHashSet();
            Withdraw(name => name.Kind == PublishedEntryKind.Pair && !kept.Contains(name.Subject));
        }

        Give(
            PublishedEntryKind.Report,
            "",
            new ReportHeader(
                names,
                report.Faults,
                report.At,
                report.IsModelOutdated,
                term + report.Revision,
                term + report.Losses
            ),
            ReferenceEquals
        );
        _report = report;
    }

    public void Publish(LeaderHeartbeat judge) => Give(PublishedEntryKind.Judge, "", judge, ReferenceEquals);

    private int GiveParts<T>(PublishedEntryKind kind, IReadOnlyList<T> items, Func<T, T, bool> areSame)
    {
        var count = 0;
        foreach (var part in items.Chunk(PartSize))
        {
            Give(kind, $"{count++}", part, (one, other) =>
                one.SequenceEqual(other, EqualityComparer<T>.Create(areSame!))
            );
        }

        if (_given.ContainsKey(new(PublishedEntryKey.AllInstances, kind, $"{count}")))
        {
            Withdraw(name => name.Kind == kind && int.Parse(name.Subject) >= count);
        }

        return count;
    }

    private void Give<T>(PublishedEntryKind kind, string subject, T value, Func<T, T, bool> areSame)
        where T : class =>
        Give(new(PublishedEntryKey.AllInstances, kind, subject), value, areSame, MessageSerializer.Serialize);

    private void Give<T>(PublishedEntryKey name, T value, Func<T, T, bool> areSame, Func<T, byte[]> pack)
        where T : class
    {
        var last = _given.GetValueOrDefault(name);
        if (last is T known && areSame(known, value))
        {
            return;
        }

        // What an earlier judge left is known only by its bytes.
        var body = pack(value);
        if (last is not byte[] left || !left.AsSpan().SequenceEqual(body))
        {
            _notices.Add(new PublishedEntry(name, body));
        }

        _given[name] = value;
    }

    private void Withdraw(Func<PublishedEntryKey, bool> isGone)
    {
        foreach (var name in _given.Keys.Where(isGone).ToList())
        {
            _given.Remove(name);
            _withdrawn.Add(name);
        }
    }
}
