using Netfloor.Cluster.Leading;
using Netfloor.History;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Cluster.Tests.Leading;

public class LeaderLockTests
{
    [Fact]
    public async Task One_that_has_lost_the_lock_can_write_nothing_and_no_migration_runs_beside_a_judge()
    {
        await using var rig = ClusterRig.CreateRing(3);
        var config = ConfigReader.Read((await rig.AddInstanceAsync("a")).ConfigFile, TimeProvider.System);
        PostgresServer.ExecuteScalar(rig.ConnectionString, "CREATE TABLE public.written (who TEXT)");
        using LeaderLock first = new(config, TimeProvider.System),
            second = new(config, TimeProvider.System);
        static void Write(LeaderLock judge, string who) =>
            judge.Commit(database => database.ExecuteStatement("INSERT INTO public.written VALUES ($1)", who));
        Assert.Equal((true, false), (first.TryAcquire(), second.TryAcquire()));
        Write(first, "1");
        Assert.Throws<HistoryException>(() => Write(second, "no"));

        // The first is not told.
        PostgresServer.ExecuteScalar(
            rig.ConnectionString,
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_locks WHERE locktype = 'advisory'"
        );
        Assert.True(second.TryAcquire());
        Assert.Throws<HistoryException>(() => Write(first, "no"));
        Assert.Equal((false, true), (first.IsHeld, second.IsHeld));
        Write(second, "2");
        Assert.Equal(
            "12",
            PostgresServer.ExecuteScalar(
                rig.ConnectionString,
                "SELECT string_agg(who, '' ORDER BY who) FROM public.written"
            )
        );

        using (var old = SqliteHistoryStore.Open(config.DataFolder, asService: false))
        {
            old.Apply([
                new ObservationAppended(new History.Observations.PollingPaused(null, DateTimeOffset.UnixEpoch)),
            ]);
        }

        Assert.Contains(
            "Stop every instance",
            (await CommandRun.NetfloorAsync("history", "migrate", "-c", config.File)).Error
        );
    }
}
