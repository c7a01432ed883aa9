using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Leading;
using Netfloor.Cluster.Messages;
using Netfloor.Cluster.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Cluster.Following;

/// <summary>
/// Reads the results that the leader publishes in the database, and offers them to this instance's metrics, API and
/// page. The leader's own instance serves its results this way too, so all instances show the same.
/// </summary>
/// <remarks>
/// The leader publishes a heartbeat to confirm that its results are current. Each heartbeat grants them a lease: they
/// are valid for <see cref="LeasedSnapshot.LeaseDuration"/> more. If the lease expires, they are served as stale, with
/// every live lower bound at 0.
/// </remarks>
internal sealed class PublishedResultsReader(
    CurrentConfig config,
    IHistoryStore store,
    ClusterTables tables,
    ClusterMembership membership,
    PollResultOutbox outbox,
    LeaderElection election,
    JobHealth health,
    TimeProvider time,
    ILogger<PublishedResultsReader> log
) : BlockingLoopService(time), IServiceResults
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan IntervalWhileUnreadable = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CatchUpCheckInterval = TimeSpan.FromMilliseconds(25);

    private readonly PublishedResults _published = new();
    private readonly ModelReplica _modelReplica = new(store, time);
    private long _lastEntryVersion;

    // The time of the heartbeat that the first read found, or the earliest possible time if it found none.
    private DateTimeOffset? _initialHeartbeatTime;

    // The latest heartbeat. It is null until one has been published since this instance started.
    private LeaderHeartbeat? _heartbeat;
    private Report? _report;
    private ReportHeader? _headerOfReport;
    private volatile LeasedSnapshot? _snapshot;
    private volatile string? _unreadableReason;

    // The lease is checked at each access, because the loop may be blocked on the database when it expires.
    public NetworkState State => _snapshot?.GetResultsAt(Time.GetUtcNow()).State ?? NetworkState.Empty;

    public Report? Report => _snapshot?.GetResultsAt(Time.GetUtcNow()).Report;

    public ClusterStatus Cluster =>
        new(membership.ClusterId, config.Value.Cluster!.Instance)
        {
            IsLeader = election.IsLeader,
            Leader = _snapshot?.Heartbeat.Instance,
            Instances = [.. membership.Members.Select(member => member.Name)],
            StaleReason = FindStaleReason(),
            ConfigDifferences = membership.ConfigDifferences,
            KeysDifferingFromLeader = FindKeysDifferingFromLeader(),
            UnservedGroups = membership.UnservedGroups,
            Polls = (outbox.PollsMade, outbox.UnwrittenCount, outbox.PollsDropped),
        };

    /// <summary>If this instance is the leader, waits until it serves a report made under its current config.</summary>
    public async Task CatchUpAsync()
    {
        using var timeout = new CancellationTokenSource(LeasedSnapshot.LeaseDuration, Time);
        try
        {
            await election.CatchUpAsync(timeout.Token);
            var freshReportTime = election.Report?.At;
            while (Report?.At < freshReportTime)
            {
                await Task.Delay(CatchUpCheckInterval, Time, timeout.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // The lease of the old results has expired by now, so they are marked as stale.
        }
    }

    protected override TimeSpan RunIteration()
    {
        var hasNewEntries = false;
        try
        {
            var entries = tables.ReadEntriesAfter([PublishedEntryKey.AllInstances], ref _lastEntryVersion);
            _published.Apply(entries);
            UpdateHeartbeat();
            hasNewEntries = entries.Count > 0;
            _unreadableReason = null;
        }
        catch (HistoryException)
        {
            // ClusterMembership reports the outage. The database may be restored from a backup, with lower versions.
            _lastEntryVersion = 0;
        }
        catch (InvalidDataException unreadable)
        {
            OnUnreadableEntry(unreadable);
            return IntervalWhileUnreadable;
        }

        if (_heartbeat is not null)
        {
            var hasNewReport = TryUpdateReport();
            if (hasNewEntries || hasNewReport)
            {
                _snapshot = new LeasedSnapshot(_heartbeat, _published.State, _report);
            }
        }

        return Interval;
    }

    // Until every entry can be read, no heartbeat is applied either, so the lease of the last results runs out.
    private void OnUnreadableEntry(InvalidDataException unreadable)
    {
        _lastEntryVersion = 0;
        if (_unreadableReason is null)
        {
            log.ClusterChanged(
                LogLevel.Warning,
                $"a published result cannot be read, and results are stale until it is replaced: {unreadable.Message}"
            );
        }

        _unreadableReason =
            $"the results of the judge (the cluster's leader) cannot be read, since {unreadable.Message}";
    }

    private void UpdateHeartbeat()
    {
        // Results left from before this instance started may be of any age, so they wait for the next heartbeat.
        var heartbeat = _published.Heartbeat;
        _initialHeartbeatTime ??= heartbeat?.EvaluatedUntil ?? DateTimeOffset.MinValue;
        if (heartbeat is null || heartbeat.EvaluatedUntil == _initialHeartbeatTime)
        {
            return;
        }

        _heartbeat = heartbeat;
        foreach (var (job, succeededAt) in heartbeat.LastJobSuccesses)
        {
            health.RecordRemoteSuccess(job, succeededAt);
        }
    }

    /// <returns>Whether the report was replaced, because of a new header or a newly built model.</returns>
    private bool TryUpdateReport()
    {
        if (_published.ReportHeader is not { } header)
        {
            return false;
        }

        var network = _published.DiscoveredNetwork!;
        _modelReplica.Update(network, header.ModelVersion, config.Value, election.Report?.LiveModel);
        if (_modelReplica.Latest is not { } replica)
        {
            return false;
        }

        if (ReferenceEquals(header, _headerOfReport) && ReferenceEquals(replica.Model, _report?.LiveModel))
        {
            return false;
        }

        // The leader's new bounds are served at once, even while the local model is still the previous one. The report
        // then carries that older model's version, which marks it as provisional and keeps what-if questions from being
        // answered with the wrong model.
        var modelVersion = ReferenceEquals(replica.Network, network) ? header.ModelVersion : replica.Version;
        var pairs = header.PairNames.Select(_published.GetPairReport).ToList();
        _report = new Report(replica.Model, header.Faults, pairs, replica.Config.Analysis, header.At)
        {
            Version = header.Version,
            ModelVersion = modelVersion,
        };
        _headerOfReport = header;
        return true;
    }

    private string? FindStaleReason()
    {
        var reason = membership.DatabaseFailure ?? _unreadableReason ?? DescribeMissingLease();
        return reason is null ? null : reason.TrimEnd('.') + ".";
    }

    private string? DescribeMissingLease()
    {
        if (_snapshot is not { } snapshot)
        {
            return "no judge (the cluster's leader) has published results yet";
        }

        return snapshot.HasExpired(Time.GetUtcNow())
            ? $"no judge (the cluster's leader) has confirmed them since {snapshot.Heartbeat.EvaluatedUntil:u}"
            : null;
    }

    private IReadOnlyList<string> FindKeysDifferingFromLeader()
    {
        if (election.IsLeader || _snapshot is not { } snapshot)
        {
            return [];
        }

        return config.Value.Cluster!.FindDifferingModelKeys(snapshot.Heartbeat.ConfigDigests);
    }
}
