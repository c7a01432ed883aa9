using Netfloor.Cluster.Judging;
using Netfloor.History;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Cluster.Tests.Judging;

public class JudgeLockTests
{
    [Fact]
    public async Task One_that_has_lost_the_lock_can_write_nothing_and_no_migration_runs_beside_a_judge()
    {
        await using var rig = ClusterRig.Ring(3);
        var config = ConfigReader.Read((await rig.AddAsync("a")).ConfigFile, TimeProvider.System);
        PostgresServer.Ask(rig.Connection, "CREATE TABLE public.written (who TEXT)");
        using JudgeLock first = new(config, TimeProvider.System),
            second = new(config, TimeProvider.System);
        static void Write(JudgeLock judge, string who) =>
            judge.Commit(database => database.Run("INSERT INTO public.written VALUES ($1)", who));
        Assert.Equal((true, false), (first.TryTake(), second.TryTake()));
        Write(first, "1");
        Assert.Throws<HistoryException>(() => Write(second, "no"));

        // The first is not told.
        PostgresServer.Ask(
            rig.Connection,
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_locks WHERE locktype = 'advisory'"
        );
        Assert.True(second.TryTake());
        Assert.Throws<HistoryException>(() => Write(first, "no"));
        Assert.Equal((false, true), (first.IsHeld, second.IsHeld));
        Write(second, "2");
        Assert.Equal(
            "12",
            PostgresServer.Ask(rig.Connection, "SELECT string_agg(who, '' ORDER BY who) FROM public.written")
        );

        using (var old = SqliteHistoryStore.Open(config.DataFolder, asService: false))
        {
            old.Apply([new Observed(new History.Observing.Pause(null, DateTimeOffset.UnixEpoch))]);
        }

        Assert.Contains("Stop every instance", (await Run.Netfloor("history", "migrate", "-c", config.File)).Error);
    }
}
