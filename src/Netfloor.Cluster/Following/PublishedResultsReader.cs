using Netfloor.Analysis.Views;
using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Leading;
using Netfloor.Cluster.Messages;
using Netfloor.Cluster.Polling;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Following;

/// <summary>Serves what the judge has stored. The judge's own instance does too, so all show the same.</summary>
internal sealed class PublishedResultsReader(
    CurrentConfig config,
    IHistoryStore store,
    ClusterTables tables,
    ClusterMembership roster,
    PollResultOutbox outbox,
    LeaderElection judge,
    JobHealth health,
    TimeProvider time
) : BlockingLoopService(time), IServiceResults
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly TimeProvider _time = time;
    private readonly Dictionary<(PublishedEntryKind, string), object> _values = [];
    private readonly ModelReplica _model = new(store, time);
    private long _version;
    private ReportHeader? _shown;
    private LeaderHeartbeat? _first;
    private LeaderHeartbeat? _judge;
    private NetworkState _state = NetworkState.Empty;
    private Report? _report;
    private volatile LeasedSnapshot? _word;
    private volatile string? _unreadable;

    // The age is taken by the reader, since this loop may be waiting for the database.
    public NetworkState State => _word?.GetResultsAt(_time.GetUtcNow()).State ?? NetworkState.Empty;

    public Report? Report => _word?.GetResultsAt(_time.GetUtcNow()).Report;

    public ClusterStatus Cluster =>
        new(roster.ClusterId, config.Value.Cluster!.Instance)
        {
            IsLeader = judge.IsLeader,
            Leader = _word?.Heartbeat.Instance,
            Instances = [.. roster.Members.Select(member => member.Name)],
            StaleReason = (roster.DatabaseFailure ?? _unreadable ?? WhyNoJudge)?.TrimEnd('.') is { } cause
                ? cause + "."
                : null,
            ConfigDifferences = roster.ConfigDifferences,
            KeysDifferingFromLeader =
                !judge.IsLeader && _word is { } word
                    ? config.Value.Cluster!.FindDifferingModelKeys(word.Heartbeat.ConfigDigests)
                    : [],
            UnservedGroups = roster.UnservedGroups,
            Polls = (outbox.PollsMade, outbox.UnwrittenCount, outbox.PollsDropped),
        };

    private string? WhyNoJudge =>
        _word is not { } last ? "no judge has given any yet"
        : last.HasExpired(_time.GetUtcNow()) ? $"no judge has vouched for them since {last.Heartbeat.EvaluatedUntil:u}"
        : null;

    public async Task CatchUpAsync()
    {
        using var patience = new CancellationTokenSource(LeasedSnapshot.LeaseDuration, _time);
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

    protected override TimeSpan RunIteration()
    {
        var (before, hasNews) = (_report, false);
        try
        {
            var notices = tables.ReadEntriesAfter([PublishedEntryKey.AllInstances], ref _version);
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
            _word = new LeasedSnapshot(_judge, _state, _report);
        }

        return Interval;
    }

    private static object? Unpack(PublishedEntry notice) =>
        notice.Key.Kind switch
        {
            PublishedEntryKind.Links => MessageSerializer.Deserialize<LinkState[]>(notice.Body),
            PublishedEntryKind.Devices => MessageSerializer.Deserialize<DeviceState[]>(notice.Body),
            PublishedEntryKind.State => MessageSerializer.Deserialize<NetworkStateHeader>(notice.Body),
            PublishedEntryKind.Model => MessageSerializer.Deserialize<DiscoveredNetwork>(notice.Body),
            PublishedEntryKind.Pair => MessageSerializer.Deserialize<PairReport>(notice.Body),
            PublishedEntryKind.Report => MessageSerializer.Deserialize<ReportHeader>(notice.Body),
            PublishedEntryKind.Judge => MessageSerializer.Deserialize<LeaderHeartbeat>(notice.Body),
            _ => null,
        };

    private void Take(List<PublishedEntry> notices)
    {
        // All or none, since the parts of a report belong together.
        foreach (
            var (name, value) in notices
                .ConvertAll(notice => (notice.Key, Value: Unpack(notice)))
                .Where(entry => entry.Value is not null)
        )
        {
            _values[(name.Kind, name.Subject)] = value!;
        }

        // What was left from before this instance started may be of any age, so it waits for a judge's next word.
        _first ??= Get<LeaderHeartbeat>(PublishedEntryKind.Judge)
            ?? new("", default, [], new Dictionary<string, string>());
        if (
            Get<LeaderHeartbeat>(PublishedEntryKind.Judge) is not { } latest
            || latest.EvaluatedUntil == _first.EvaluatedUntil
        )
        {
            return;
        }

        bool HasNew(PublishedEntryKind kind) =>
            _judge is null
            || notices.Exists(notice => notice.Key.Kind == kind || notice.Key.Kind == PublishedEntryKind.State);
        IReadOnlyList<T> Joined<T>(PublishedEntryKind kind, int parts, IReadOnlyList<T> before) =>
            HasNew(kind) ? [.. Enumerable.Range(0, parts).SelectMany(part => Get<T[]>(kind, $"{part}")!)] : before;
        if (
            (HasNew(PublishedEntryKind.Devices) || HasNew(PublishedEntryKind.Links))
            && Get<NetworkStateHeader>(PublishedEntryKind.State) is { } state
        )
        {
            _state = new(
                Joined(PublishedEntryKind.Devices, state.DeviceChunkCount, _state.Devices),
                Joined(PublishedEntryKind.Links, state.LinkChunkCount, _state.Links)
            )
            {
                UnroutedCables = state.Unrouted,
            };
        }

        _judge = latest;
        foreach (var (task, at) in latest.LastJobSuccesses)
        {
            health.RecordRemoteSuccess(task, at);
        }
    }

    private void ShowReport()
    {
        if (_judge is null || Get<ReportHeader>(PublishedEntryKind.Report) is not { } notice)
        {
            return;
        }

        var cabling = Get<DiscoveredNetwork>(PublishedEntryKind.Model)!;
        _model.Update(cabling, notice.Revision, config.Value, judge.Report?.LiveModel);
        if (
            _model.Latest is not { } made
            || (ReferenceEquals(notice, _shown) && ReferenceEquals(made.Model, _report?.LiveModel))
        )
        {
            return;
        }

        // The bounds are the judge's, and do not wait for the model.
        _report = new Report(
            made.Model,
            notice.Condition,
            [.. notice.PairNames.Select(name => Get<PairReport>(PublishedEntryKind.Pair, name)!)],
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

    private T? Get<T>(PublishedEntryKind kind, string subject = "")
        where T : class => _values.GetValueOrDefault((kind, subject)) as T;
}
