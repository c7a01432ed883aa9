using Netfloor.Analysis.Views;
using Netfloor.Cluster.Judging;
using Netfloor.Cluster.Messages;
using Netfloor.Cluster.Polling;
using Netfloor.Cluster.Sharing;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Following;

/// <summary>Serves what the judge has stored. The judge's own instance does too, so all show the same.</summary>
internal sealed class Follower(
    CurrentConfig config,
    IHistoryStore store,
    SharedTables tables,
    Roster roster,
    Outbox outbox,
    Judge judge,
    JobHealth health,
    TimeProvider time
) : Loop(time), IResults
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly TimeProvider _time = time;
    private readonly Dictionary<(NoticeKind, string), object> _values = [];
    private readonly ModelCopy _model = new(store, time);
    private long _version;
    private ReportNotice? _shown;
    private JudgeNotice? _first;
    private JudgeNotice? _judge;
    private NetworkState _state = NetworkState.Empty;
    private Report? _report;
    private volatile JudgesWord? _word;
    private volatile string? _unreadable;

    // The age is taken by the reader, since this loop may be waiting for the database.
    public NetworkState State => _word?.At(_time.GetUtcNow()).State ?? NetworkState.Empty;

    public Report? Report => _word?.At(_time.GetUtcNow()).Report;

    public ClusterStanding Cluster =>
        new(roster.ClusterId, config.Value.Cluster!.Instance)
        {
            IsJudge = judge.IsJudging,
            Judge = _word?.Notice.Instance,
            Instances = [.. roster.Members.Select(member => member.Name)],
            WhyStale = (roster.Failure ?? _unreadable ?? WhyNoJudge)?.TrimEnd('.') is { } cause ? cause + "." : null,
            Differences = roster.Differences,
            UnlikeJudgeIn =
                !judge.IsJudging && _word is { } word ? config.Value.Cluster!.ModelKeysUnlike(word.Notice.Digests) : [],
            Unserved = roster.Unserved,
            Polls = (outbox.PollsMade, outbox.Waiting, outbox.PollsDropped),
        };

    private string? WhyNoJudge =>
        _word is not { } last ? "no judge has given any yet"
        : last.HasLapsed(_time.GetUtcNow()) ? $"no judge has vouched for them since {last.Notice.At:u}"
        : null;

    public async Task CatchUpAsync()
    {
        using var patience = new CancellationTokenSource(JudgesWord.Lifetime, _time);
        try
        {
            await judge.CatchUpAsync(patience.Token);
            for (var fresh = judge.Report?.At; Report?.At < fresh; )
            {
                await Task.Delay(Interval / 4, _time, patience.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // The results are stale by now, and say so.
        }
    }

    protected override TimeSpan Step()
    {
        var (before, hasNews) = (_report, false);
        try
        {
            var notices = tables.NoticesAfter([NoticeName.Everyone], ref _version);
            Take(notices);
            hasNews = notices.Count > 0;
            _unreadable = null;
        }
        catch (HistoryException)
        {
            // The roster says so. The database may come back from a backup.
            _version = 0;
        }
        catch (InvalidDataException other)
        {
            (_version, _unreadable) = (0, $"the judge's word cannot be read, since {other.Message}");
            return 10 * Interval;
        }

        ShowReport();
        if (_judge is not null && (hasNews || !ReferenceEquals(before, _report)))
        {
            _word = new JudgesWord(_judge, _state, _report);
        }

        return Interval;
    }

    private static object? Unpack(Notice notice) =>
        notice.Name.Kind switch
        {
            NoticeKind.Links => Packing.Unpack<LinkState[]>(notice.Body),
            NoticeKind.Devices => Packing.Unpack<DeviceState[]>(notice.Body),
            NoticeKind.State => Packing.Unpack<StateNotice>(notice.Body),
            NoticeKind.Model => Packing.Unpack<Cabling>(notice.Body),
            NoticeKind.Pair => Packing.Unpack<PairReport>(notice.Body),
            NoticeKind.Report => Packing.Unpack<ReportNotice>(notice.Body),
            NoticeKind.Judge => Packing.Unpack<JudgeNotice>(notice.Body),
            _ => null,
        };

    private void Take(List<Notice> notices)
    {
        // All or none, since the parts of a report belong together.
        foreach (
            var (name, value) in notices
                .ConvertAll(notice => (notice.Name, Value: Unpack(notice)))
                .Where(entry => entry.Value is not null)
        )
        {
            _values[(name.Kind, name.Subject)] = value!;
        }

        // What was left from before this instance started may be of any age, so it waits for a judge's next word.
        _first ??= Get<JudgeNotice>(NoticeKind.Judge) ?? new("", default, [], new Dictionary<string, string>());
        if (Get<JudgeNotice>(NoticeKind.Judge) is not { } latest || latest.At == _first.At)
        {
            return;
        }

        bool HasNew(NoticeKind kind) =>
            _judge is null
            || notices.Exists(notice => notice.Name.Kind == kind || notice.Name.Kind == NoticeKind.State);
        IReadOnlyList<T> Joined<T>(NoticeKind kind, int parts, IReadOnlyList<T> before) =>
            HasNew(kind) ? [.. Enumerable.Range(0, parts).SelectMany(part => Get<T[]>(kind, $"{part}")!)] : before;
        if ((HasNew(NoticeKind.Devices) || HasNew(NoticeKind.Links)) && Get<StateNotice>(NoticeKind.State) is { } state)
        {
            _state = new(
                Joined(NoticeKind.Devices, state.DeviceParts, _state.Devices),
                Joined(NoticeKind.Links, state.LinkParts, _state.Links)
            )
            {
                Unrouted = state.Unrouted,
            };
        }

        _judge = latest;
        foreach (var (task, at) in latest.Successes)
        {
            health.Succeeded(task, at);
        }
    }

    private void ShowReport()
    {
        if (_judge is null || Get<ReportNotice>(NoticeKind.Report) is not { } notice)
        {
            return;
        }

        var cabling = Get<Cabling>(NoticeKind.Model)!;
        _model.Follow(cabling, notice.Revision, config.Value, judge.Report?.Live);
        if (
            _model.Latest is not { } made
            || (ReferenceEquals(notice, _shown) && ReferenceEquals(made.Model, _report?.Live))
        )
        {
            return;
        }

        // The bounds are the judge's, and do not wait for the model.
        _report = new Report(
            made.Model,
            notice.Condition,
            [.. notice.Pairs.Select(name => Get<PairReport>(NoticeKind.Pair, name)!)],
            made.Config.Analysis,
            notice.At
        )
        {
            IsModelOutdated =
                notice.IsModelOutdated || (!ReferenceEquals(made.Cabling, cabling) && made.Revision != notice.Revision),
            Revision = notice.Revision,
            Losses = notice.Losses,
        };
        _shown = notice;
    }

    private T? Get<T>(NoticeKind kind, string subject = "")
        where T : class => _values.GetValueOrDefault((kind, subject)) as T;
}
