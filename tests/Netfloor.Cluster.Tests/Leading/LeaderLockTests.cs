using Netfloor.Cluster.Leading;
using Netfloor.History;
using Netfloor.History.Observations;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Cluster.Tests.Leading;

/// <summary>Tests the leader's lock on a real PostgreSQL server.</summary>
public class LeaderLockTests
{
    [Fact]
    public async Task An_instance_that_has_lost_the_lock_can_write_nothing_and_no_migration_runs_beside_a_leader()
    {
        await using var rig = ClusterRig.CreateRing(3);
        var instance = await rig.AddInstanceAsync("a");
        var config = ConfigReader.Read(instance.ConfigFile, TimeProvider.System);
        object RunSql(string sql) => PostgresServer.ExecuteScalar(rig.ConnectionString, sql);
        RunSql("CREATE TABLE public.written (text TEXT)");
        using var first = CreateLock(config);
        using var second = CreateLock(config);

        Assert.True(first.TryAcquire());
        Assert.False(second.TryAcquire());
        Write(first, "1");
        Assert.Throws<HistoryException>(() => Write(second, "no"));

        // The server ends the first holder's session without telling the holder.
        RunSql("SELECT pg_terminate_backend(pid, 10000) FROM pg_locks WHERE locktype = 'advisory'");
        Assert.True(second.TryAcquire());
        Assert.Throws<HistoryException>(() => Write(first, "no"));
        Assert.False(first.IsHeld);
        Assert.True(second.IsHeld);
        Write(second, "2");
        Assert.Equal("12", RunSql("SELECT string_agg(text, '' ORDER BY text) FROM public.written"));

        CreateSqliteHistory(config);
        var migration = await CommandRun.NetfloorAsync("history", "migrate", "-c", config.File);
        Assert.Contains("Stop every instance", migration.Error);
    }

    private static LeaderLock CreateLock(ServiceConfig config) => new(config, TimeProvider.System);

    private static void Write(LeaderLock leaderLock, string text) =>
        leaderLock.Commit(database => database.ExecuteStatement("INSERT INTO public.written VALUES ($1)", text));

    private static void CreateSqliteHistory(ServiceConfig config)
    {
        using var store = SqliteHistoryStore.Open(config.DataFolder, asService: false);
        store.Apply([new ObservationAppended(new PollingPaused(null, DateTimeOffset.UnixEpoch))]);
    }
}
