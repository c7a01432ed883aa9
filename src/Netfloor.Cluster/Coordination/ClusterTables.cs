using Netfloor.Cluster.Messages;
using Netfloor.History.Postgres;

namespace Netfloor.Cluster.Coordination;

/// <summary>Sightings that were packed together.</summary>
/// <param name="EarliestAt">Of the earliest.</param>
/// <param name="Body">A list of them.</param>
internal sealed record PollResultBatch(DateTimeOffset EarliestAt, byte[] Body);

/// <summary>What a running instance says of itself.</summary>
/// <param name="Id">New at each start.</param>
/// <param name="Name">From its config.</param>
/// <param name="PollerGroups">The poller groups that it serves.</param>
/// <param name="SettingDigests">Each as NAME=DIGEST.</param>
internal sealed record ClusterMember(string Id, string Name, string[] PollerGroups, string[] SettingDigests);

/// <summary>The tables through which instances talk. Every method throws <see cref="HistoryException"/> while the database is away.</summary>
internal sealed class ClusterTables(PostgresAddress address) : IDisposable
{
    public static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(10);

    private readonly PostgresPool _pool = new(address, "instance", DatabaseTimeout);

    /// <summary>Only within the judge's own transaction.</summary>
    public static void ApplyLeaderChanges(
        PostgresDatabase judge,
        long[] taken,
        IReadOnlyList<PublishedEntry> notices,
        IReadOnlyList<PublishedEntryKey> withdrawn
    )
    {
        judge.ExecuteStatement("DELETE FROM sighting WHERE id = ANY ($1)", taken);
        foreach (var name in withdrawn)
        {
            judge.ExecuteStatement("DELETE FROM notice WHERE audience = $1 AND name = $2", name.Audience, Text(name));
        }

        // With one writer, versions rise in the order of the commits.
        foreach (var (name, body) in notices)
        {
            judge.ExecuteStatement(
                "INSERT INTO notice VALUES ($1, $2, nextval('notice_version'), $3) ON CONFLICT (audience, name) DO UPDATE SET version = excluded.version, body = excluded.body",
                name.Audience,
                Text(name),
                body
            );
        }
    }

    /// <summary>A batch that is written twice does no harm, since the judge passes over what is not new.</summary>
    public void InsertBatches(string instance, IReadOnlyList<PollResultBatch> batches) =>
        _pool.ExecuteWithRetry(database =>
            database.InTransaction(() =>
            {
                foreach (var (at, body) in batches)
                {
                    database.ExecuteStatement(
                        "INSERT INTO sighting (at, instance, body) VALUES ($1, $2, $3)",
                        at,
                        instance,
                        body
                    );
                }
            })
        );

    public List<(long Id, DateTimeOffset At, string Instance, byte[] Body)> ReadEarliestBatches(int most) =>
        _pool.ExecuteWithRetry(database =>
            database.Query(
                "SELECT id, at, instance, body FROM sighting ORDER BY at, id LIMIT $1",
                row =>
                    (
                        row.GetInt64(0),
                        DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(1)),
                        row.GetString(2),
                        row.GetFieldValue<byte[]>(3)
                    ),
                most
            )
        );

    /// <param name="audiences">Null for all.</param>
    /// <param name="version">That of the last notice that the caller has. It is moved on.</param>
    public List<PublishedEntry> ReadEntriesAfter(IReadOnlyList<string>? audiences, ref long version)
    {
        const string Newer =
            "SELECT audience, name, body, version FROM notice WHERE version > $1 AND coalesce(audience = ANY ($2), true) ORDER BY version";
        var after = version;
        var rows = _pool.ExecuteWithRetry(database =>
            database.Query(
                Newer,
                row =>
                    (
                        Notice: new PublishedEntry(
                            NameOf(row.GetString(0), row.GetString(1)),
                            row.GetFieldValue<byte[]>(2)
                        ),
                        Version: row.GetInt64(3)
                    ),
                after,
                audiences?.ToArray()
            )
        );
        version = rows.Count > 0 ? rows[^1].Version : version;
        return rows.ConvertAll(row => row.Notice);
    }

    /// <summary>Sets the clock, and gives the cluster's id. Refuses a database that a newer version has upgraded meanwhile.</summary>
    public string SynchronizeClockAndReadClusterId(ClusterClock clock) =>
        _pool.ExecuteWithRetry(database =>
        {
            clock.Synchronize(() =>
                database.Query("SELECT clock_timestamp()", row => row.GetFieldValue<DateTimeOffset>(0))[0]
            );
            var (format, id) = database.Query("SELECT format, id FROM store", row =>
                (row.GetInt32(0), row.GetString(1))
            )[0];
            PostgresSchema.EnsureSupported(format, _pool.DisplayName, PostgresSchema.Steps.Count);
            return id;
        });

    /// <summary>Gives the instances that have done the same lately. That decides nothing about who polls or judges.</summary>
    public List<ClusterMember> RenewMembership(ClusterMember self) =>
        _pool.ExecuteWithRetry(database =>
        {
            database.ExecuteStatement(
                "INSERT INTO instance VALUES ($1, $2, $3, $4, now()) ON CONFLICT (id) DO UPDATE SET settings = excluded.settings, seen_at = excluded.seen_at",
                self.Id,
                self.Name,
                self.PollerGroups,
                self.SettingDigests
            );
            database.ExecuteStatement(
                "DELETE FROM instance WHERE id IN (SELECT id FROM instance WHERE abs(extract(epoch FROM now() - seen_at)) > 10 FOR UPDATE SKIP LOCKED)"
            );
            return database.Query(
                "SELECT id, name, groups, settings FROM instance ORDER BY name, id",
                row => new ClusterMember(
                    row.GetString(0),
                    row.GetString(1),
                    row.GetFieldValue<string[]>(2),
                    row.GetFieldValue<string[]>(3)
                )
            );
        });

    public void RemoveMember(string id) =>
        _pool.ExecuteWithRetry(database => database.ExecuteStatement("DELETE FROM instance WHERE id = $1", id));

    /// <summary>Ends the sessions of instances that froze halfway through sending a statement. They may hold a lock, and no timeout of the server's covers them.</summary>
    public void TerminateStuckSessions() =>
        _pool.ExecuteWithRetry(database =>
            database.ExecuteStatement(
                """
                SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                WHERE datname = current_database() AND usename = current_user AND application_name IN ('netfloor judge', 'netfloor scheduler')
                    AND state = 'active' AND wait_event_type = 'Client' AND state_change < now() - interval '8 seconds'
                """
            )
        );

    public void Dispose() => _pool.Dispose();

    private static string Text(PublishedEntryKey name) => $"{name.Kind} {name.Subject}";

    private static PublishedEntryKey NameOf(string audience, string text) =>
        text.Split(' ', 2) is [var word, var subject] && Enum.TryParse<PublishedEntryKind>(word, out var kind)
            ? new(audience, kind, subject)
            : new(audience, PublishedEntryKind.Unknown);
}
