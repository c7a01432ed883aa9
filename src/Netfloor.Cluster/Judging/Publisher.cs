using Netfloor.Cluster.Messages;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Judging;

/// <summary>Turns what the judge knows into notices, of only what has changed. It serves one term, which ends if they cannot be stored.</summary>
/// <param name="stored">What earlier judges have left.</param>
/// <param name="term">Keeps its counters apart from theirs.</param>
/// <param name="time">The cluster's clock.</param>
internal sealed class Publisher(IEnumerable<Notice> stored, long term, TimeProvider time)
{
    private const int PartSize = 500;

    private readonly Dictionary<NoticeName, object> _given = stored.ToDictionary(
        notice => notice.Name,
        notice => (object)notice.Body
    );
    private List<Notice> _notices = [];
    private List<NoticeName> _withdrawn = [];
    private NetworkState? _state;
    private Report? _report;
    private long _pollTimesAt;

    public bool HasReported => _report is not null;

    /// <summary>What is to be stored since the last call.</summary>
    public (List<Notice> Notices, List<NoticeName> Withdrawn) Drain()
    {
        var changes = (_notices, _withdrawn);
        (_notices, _withdrawn) = ([], []);
        return changes;
    }

    public void Publish(Intake intake, bool mayHaveLostDevices)
    {
        foreach (var (key, device) in intake.Devices)
        {
            var group = device.Probe.Config.PollerGroup;
            Give(new(group, NoticeKind.Watch, key), device.Probe.Watched, ReferenceEquals, Packing.Pack);
            if (intake.Readings.GetValueOrDefault(key) is { } reading)
            {
                Give(
                    new(group, NoticeKind.Reading, key),
                    reading.Packed,
                    (one, other) => SharedReading.StampOf(one) == SharedReading.StampOf(other),
                    packed => packed
                );
            }
        }

        if (mayHaveLostDevices)
        {
            Withdraw(name =>
                name.Audience != NoticeName.Everyone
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
        var devices = GiveParts(NoticeKind.Devices, state.Devices, (one, other) =>
            one == other || (!showsTimes && one with { PollTime = other.PollTime } == other)
        );
        var links = GiveParts(NoticeKind.Links, state.Links, (one, other) => one == other);
        Give(NoticeKind.State, "", new StateNotice(links, devices, state.Unrouted), (one, other) =>
            (one.LinkParts, one.DeviceParts) == (other.LinkParts, other.DeviceParts)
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

        Give(NoticeKind.Model, "", report.Live.Cabling, ReferenceEquals);
        foreach (var pair in report.Pairs)
        {
            Give(NoticeKind.Pair, pair.Pair.Name, pair, ReferenceEquals);
        }

        List<string> names = [.. report.Pairs.Select(pair => pair.Pair.Name)];
        if (!ReferenceEquals(report.Live, _report?.Live))
        {
            var kept = names.ToHashSet();
            Withdraw(name => name.Kind == NoticeKind.Pair && !kept.Contains(name.Subject));
        }

        Give(
            NoticeKind.Report,
            "",
            new ReportNotice(
                names,
                report.Condition,
                report.At,
                report.IsModelOutdated,
                term + report.Revision,
                term + report.Losses
            ),
            ReferenceEquals
        );
        _report = report;
    }

    public void Publish(JudgeNotice judge) => Give(NoticeKind.Judge, "", judge, ReferenceEquals);

    private int GiveParts<T>(NoticeKind kind, IReadOnlyList<T> items, Func<T, T, bool> areSame)
    {
        var count = 0;
        foreach (var part in items.Chunk(PartSize))
        {
            Give(kind, $"{count++}", part, (one, other) =>
                one.SequenceEqual(other, EqualityComparer<T>.Create(areSame!))
            );
        }

        if (_given.ContainsKey(new(NoticeName.Everyone, kind, $"{count}")))
        {
            Withdraw(name => name.Kind == kind && int.Parse(name.Subject) >= count);
        }

        return count;
    }

    private void Give<T>(NoticeKind kind, string subject, T value, Func<T, T, bool> areSame)
        where T : class => Give(new(NoticeName.Everyone, kind, subject), value, areSame, Packing.Pack);

    private void Give<T>(NoticeName name, T value, Func<T, T, bool> areSame, Func<T, byte[]> pack)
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
            _notices.Add(new Notice(name, body));
        }

        _given[name] = value;
    }

    private void Withdraw(Func<NoticeName, bool> isGone)
    {
        foreach (var name in _given.Keys.Where(isGone).ToList())
        {
            _given.Remove(name);
            _withdrawn.Add(name);
        }
    }
}
