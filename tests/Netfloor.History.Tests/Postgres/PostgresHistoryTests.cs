using Netfloor.History.Observations;
using Netfloor.History.Postgres;
using Netfloor.Reliability;
using static Netfloor.History.Tests.Storage.SampleHistory;

namespace Netfloor.History.Tests.Postgres;

/// <summary>Tests what is specific to PostgreSQL: migration from SQLite, schema upgrades and server failures.</summary>
public sealed class PostgresHistoryTests(PostgresServer server) : IClassFixture<PostgresServer>, IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string SqlitePath => _scratch.PathOf(SqliteHistoryStore.FileName);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_migration_is_complete_and_can_be_repeated_after_either_side_has_changed()
    {
        using var source = SqliteHistoryStore.Open(_scratch.Folder, asService: true);
        source.Apply([
            .. PolledChanges,
            new OutageStored(ComponentId.Node("a"), new(Between(-9, -8), OutageKind.Planned, Source.Synthetic)),
        ]);
        source.Import(CreateImport(Uplink, -50, -40), isTrial: false);
        var engine = source.StartEngine();
        using var target = await OpenEmptyStoreAsync();
        Assert.Equal(new(Observations: 5, Links: 1, Components: 2), target.CopyFromSqlite(SqlitePath));
        Assert.True(target.CopyFromSqlite(SqlitePath).IsEmpty);
        Assert.Equal(Dump(source), Dump(target));
        Assert.Equivalent((engine.Id, 2), target.StartEngine());

        // If the source has gone on, only its new observation is copied.
        source.Apply([Poll("a", since: 150, at: 160, OperState.Down), new Heartbeat(At(170))]);
        Assert.Equal(new(Observations: 1, Links: 0, Components: 0), target.CopyFromSqlite(SqlitePath));
        Assert.Equal(Dump(source), Dump(target));

        // If the target has gone on, a copy changes nothing.
        target.Apply([
            Poll("a", since: 170, at: 180, OperState.Up),
            new Heartbeat(At(190)),
            new LinkStored(new(UplinkName, "a", "1", "b", "1") { RetiredAt = At(190) }),
        ]);
        target.Import(CreateImport(Uplink, -60, -45), isTrial: false);
        var targetContents = Dump(target);
        Assert.True(target.CopyFromSqlite(SqlitePath).IsEmpty);

        // If both have gone on, the copy is refused.
        source.Apply([Poll("b", since: 170, at: 175, OperState.Down)]);
        Assert.Contains(
            "cannot be merged",
            Assert.Throws<HistoryException>(() => target.CopyFromSqlite(SqlitePath)).Message
        );
        Assert.Equal(targetContents, Dump(target));
    }

    [Fact]
    public async Task A_migration_and_a_backup_carry_routing_facts_and_conditions()
    {
        using var source = SqliteHistoryStore.Open(_scratch.Folder, asService: false);
        source.Apply([.. PolledChanges, .. RoutingChanges]);
        using var target = await OpenEmptyStoreAsync();
        target.CopyFromSqlite(SqlitePath);
        string[] expected =
        [
            $"0..100 link_area {UplinkName} 0",
            $"100..1000 link_area {UplinkName} 1",
            "forwarding(a--b) 0..150 | Polled 130..140",
        ];
        Assert.Equal(expected, DumpRouting(target.ReadTopology()));

        foreach (var store in new IHistoryStore[] { source, target })
        {
            using var backupFolder = new ScratchFolder();
            store.Backup(backupFolder.PathOf(SqliteHistoryStore.FileName));
            using var backup = SqliteHistoryStore.Open(backupFolder.Folder, asService: false);
            Assert.Equal(expected, DumpRouting(backup.ReadTopology()));
        }
    }

    [Fact]
    public async Task A_file_of_an_older_format_is_migrated_and_left_as_it_was()
    {
        var released = File.ReadAllBytes(
            Path.Combine(Prerequisites.RepositoryRoot, "tests/Netfloor.Tests/Contract/Released/format-1.db")
        );
        _scratch.Write(SqliteHistoryStore.FileName, released);
        using var target = await OpenEmptyStoreAsync();
        Assert.False(target.CopyFromSqlite(SqlitePath).IsEmpty);
        Assert.True(target.CopyFromSqlite(SqlitePath).IsEmpty);
        Assert.Equal(released, File.ReadAllBytes(Assert.Single(Directory.GetFiles(_scratch.Folder))));
        using var source = SqliteHistoryStore.Open(_scratch.Folder, asService: false);
        Assert.Equal(Dump(source), Dump(target));
    }

    [Theory]
    [InlineData("UPDATE netfloor.store SET format = 999", "newer netfloor")]
    [InlineData("DROP TABLE netfloor.store", "is not netfloor's")]
    public async Task A_database_that_is_not_for_this_version_is_refused(string sql, string expectedMessage)
    {
        var connection = await server.NewDatabaseAsync();
        using var running = PostgresHistory.Open(PostgresServer.ParseAddress(connection));
        PostgresServer.ExecuteScalar(connection, sql);
        var refusal = Assert.Throws<HistoryException>(() =>
            PostgresHistory.Open(PostgresServer.ParseAddress(connection))
        );
        Assert.Contains(expectedMessage, refusal.Message);
        Assert.Throws<HistoryException>(() => running.Apply(PolledChanges));
    }

    [Fact]
    public async Task A_later_step_runs_once_and_one_that_fails_changes_nothing()
    {
        var connection = await server.NewDatabaseAsync();
        using var store = PostgresHistory.Open(PostgresServer.ParseAddress(connection));
        store.Apply(PolledChanges);
        using var pool = new PostgresPool(PostgresServer.ParseAddress(connection), "test", TimeSpan.Zero);
        void Migrate(params string[] extraSteps) =>
            pool.ExecuteWithRetry(database =>
                PostgresSchema.Migrate(database, displayName: "", [.. PostgresSchema.Steps, .. extraSteps])
            );
        Assert.Throws<HistoryException>(() => Migrate("DELETE FROM device", "not SQL"));
        Migrate("UPDATE device SET name = name || '!'");
        Migrate("UPDATE device SET name = name || '!'");
        Assert.Equal("a!", PostgresServer.ExecuteScalar(connection, "SELECT name FROM netfloor.device"));
    }

    [Fact]
    public async Task An_open_store_outlasts_a_restart_of_the_server()
    {
        using var store = await OpenEmptyStoreAsync();
        store.Apply(PolledChanges);
        await server.StopAsync(isCrash: true);
        await server.StartAsync();
        store.Apply([new Heartbeat(At(200))]);
        Assert.Equal("0..200 | Polled 30..120", Format(store.Read(Uplink)));
    }

    [Fact]
    public async Task An_open_store_forgets_what_a_restored_server_has_lost()
    {
        var connection = await server.NewDatabaseAsync();
        using var store = PostgresHistory.Open(PostgresServer.ParseAddress(connection));
        store.Apply(PolledChanges);

        // The replayed evaluator is a copy, so changing it must not affect the store.
        store.ReplayObservations().Evaluator.Apply(Poll("a", since: 120, at: 130, OperState.Down).Observation);
        Assert.Equal("0..150 | Polled 30..120", Format(store.Read(Uplink)));

        // This removes the poll that ended the outage, as restoring an older backup would.
        PostgresServer.ExecuteScalar(connection, "DELETE FROM netfloor.event WHERE id > 4");
        Assert.Equal("0..150 | Polled 30..150", Format(store.Read(Uplink)));
    }

    private async Task<PostgresHistory> OpenEmptyStoreAsync() =>
        PostgresHistory.Open(PostgresServer.ParseAddress(await server.NewDatabaseAsync()));
}
