using Netfloor.Cluster.Messages;
using Netfloor.History.Postgres;

namespace Netfloor.Cluster.Coordination;

/// <summary>The SQL for the three PostgreSQL tables through which instances communicate.</summary>
/// <remarks>
/// The table <c>sighting</c> is the queue of poll results, from every instance to the leader. The table <c>notice</c>
/// holds the entries that the leader publishes. The table <c>instance</c> lists the running instances.
/// Every method throws <see cref="HistoryException"/> while the database is unreachable.
/// </remarks>
internal sealed class ClusterTables(PostgresAddress address) : IDisposable
{
    /// <summary>The longest time that one statement may take.</summary>
    public static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(10);

    private readonly PostgresPool _pool = new(address, "instance", DatabaseTimeout);

    /// <summary>Removes processed batches from the queue, and updates the published entries.</summary>
    /// <param name="leaderTransaction">The connection that holds the leader's lock, in an open transaction.</param>
    /// <param name="processedBatchIds">The batches to delete.</param>
    /// <param name="published">The entries to insert or replace.</param>
    /// <param name="withdrawn">The entries to delete.</param>
    public static void ApplyLeaderChanges(
        PostgresDatabase leaderTransaction,
        long[] processedBatchIds,
        IReadOnlyList<PublishedEntry> published,
        IReadOnlyList<PublishedEntryKey> withdrawn
    )
    {
        leaderTransaction.ExecuteStatement("DELETE FROM sighting WHERE id = ANY ($1)", processedBatchIds);
        foreach (var key in withdrawn)
        {
            leaderTransaction.ExecuteStatement(
                "DELETE FROM notice WHERE audience = $1 AND name = $2",
                key.Audience,
                key.GetStoredName()
            );
        }

        // There is only one writer, so versions rise in the order of the commits, and a reader cannot miss one.
        const string Upsert = """
            INSERT INTO notice VALUES ($1, $2, nextval('notice_version'), $3)
            ON CONFLICT (audience, name) DO UPDATE SET version = excluded.version, body = excluded.body
            """;
        foreach (var entry in published)
        {
            leaderTransaction.ExecuteStatement(Upsert, entry.Key.Audience, entry.Key.GetStoredName(), entry.Body);
        }
    }

    /// <summary>Adds batches to the queue, all or none.</summary>
    /// <remarks>A retry may add a batch twice. That does no harm, because the leader ignores repeated polls.</remarks>
    public void InsertBatches(string instance, IReadOnlyList<PollResultBatch> batches)
    {
        const string Insert = "INSERT INTO sighting (at, instance, body) VALUES ($1, $2, $3)";
        _pool.ExecuteWithRetry(database =>
            database.InTransaction(() =>
            {
                foreach (var batch in batches)
                {
                    database.ExecuteStatement(Insert, batch.EarliestAt, instance, batch.Body);
                }
            })
        );
    }

    /// <summary>Reads the oldest batches in the queue, and leaves them there.</summary>
    public List<QueuedBatch> ReadEarliestBatches(int maxCount) =>
        _pool.ExecuteWithRetry(database =>
            database.Query(
                "SELECT id, at, instance, body FROM sighting ORDER BY at, id LIMIT $1",
                row => new QueuedBatch(
                    Id: row.GetInt64(0),
                    At: DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(1)),
                    Instance: row.GetString(2),
                    Body: row.GetFieldValue<byte[]>(3)
                ),
                maxCount
            )
        );

    /// <summary>Reads the entries that were published after a given version, the oldest first.</summary>
    /// <param name="audiences">The audiences whose entries are wanted, or null for every audience.</param>
    /// <param name="version">
    /// The version of the last entry that the caller has, or 0 to read all entries. It is advanced to the version of
    /// the last entry that is returned.
    /// </param>
    public List<PublishedEntry> ReadEntriesAfter(IReadOnlyList<string>? audiences, ref long version)
    {
        const string SelectNewer = """
            SELECT audience, name, body, version FROM notice
            WHERE version > $1 AND coalesce(audience = ANY ($2), true)
            ORDER BY version
            """;
        var knownVersion = version;
        var rows = _pool.ExecuteWithRetry(database =>
            database.Query(
                SelectNewer,
                row =>
                {
                    var key = PublishedEntryKey.FromStoredName(row.GetString(0), row.GetString(1));
                    var entry = new PublishedEntry(key, row.GetFieldValue<byte[]>(2));
                    return (Entry: entry, Version: row.GetInt64(3));
                },
                knownVersion,
                audiences?.ToArray()
            )
        );
        if (rows.Count > 0)
        {
            version = rows[^1].Version;
        }

        return rows.ConvertAll(row => row.Entry);
    }

    /// <summary>Sets the clock by the server's, and returns the cluster's id.</summary>
    /// <exception cref="HistoryException">The database is unreachable, or a newer netfloor has upgraded it.</exception>
    public string SynchronizeClockAndReadClusterId(ClusterClock clock) =>
        _pool.ExecuteWithRetry(database =>
        {
            clock.Synchronize(() =>
                database.Query("SELECT clock_timestamp()", row => row.GetFieldValue<DateTimeOffset>(0))[0]
            );
            var store = database.Query("SELECT format, id FROM store", row =>
                (Format: row.GetInt32(0), Id: row.GetString(1))
            )[0];
            PostgresSchema.EnsureSupported(store.Format, _pool.DisplayName, PostgresSchema.Steps.Count);
            return store.Id;
        });

    /// <summary>Records that this instance is running, and returns all that have done so in the last 10 s.</summary>
    /// <remarks>The list plays no part in electing the leader or in handing out the scheduled polls.</remarks>
    public List<ClusterMember> RenewMembership(ClusterMember self)
    {
        const string Upsert = """
            INSERT INTO instance VALUES ($1, $2, $3, $4, now())
            ON CONFLICT (id) DO UPDATE SET settings = excluded.settings, seen_at = excluded.seen_at
            """;
        const string DeleteExpired = """
            DELETE FROM instance WHERE id IN (
                SELECT id FROM instance WHERE abs(extract(epoch FROM now() - seen_at)) > 10 FOR UPDATE SKIP LOCKED
            )
            """;
        return _pool.ExecuteWithRetry(database =>
        {
            database.ExecuteStatement(Upsert, self.Id, self.Name, self.PollerGroups, self.SettingDigests);
            database.ExecuteStatement(DeleteExpired);
            return database.Query(
                "SELECT id, name, groups, settings FROM instance ORDER BY name, id",
                row => new ClusterMember(
                    Id: row.GetString(0),
                    Name: row.GetString(1),
                    PollerGroups: row.GetFieldValue<string[]>(2),
                    SettingDigests: row.GetFieldValue<string[]>(3)
                )
            );
        });
    }

    public void RemoveMember(string id) =>
        _pool.ExecuteWithRetry(database => database.ExecuteStatement("DELETE FROM instance WHERE id = $1", id));

    /// <summary>Ends the database sessions of instances that froze halfway through sending a statement.</summary>
    /// <remarks>Such a session may hold the leader's lock or Quartz's, and no server timeout covers it.</remarks>
    public void TerminateStuckSessions()
    {
        const string Terminate = """
            SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE datname = current_database() AND usename = current_user
                AND application_name IN ('netfloor judge', 'netfloor scheduler')
                AND state = 'active' AND wait_event_type = 'Client' AND state_change < now() - interval '8 seconds'
            """;
        _pool.ExecuteWithRetry(database => database.ExecuteStatement(Terminate));
    }

    public void Dispose() => _pool.Dispose();
}
