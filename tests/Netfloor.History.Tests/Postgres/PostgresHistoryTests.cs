using Netfloor.History.Observations;
using Netfloor.History.Postgres;
using Netfloor.Reliability;
using static Netfloor.History.Tests.Storage.Past;

namespace Netfloor.History.Tests.Postgres;

public sealed class PostgresHistoryTests(PostgresServer server) : IClassFixture<PostgresServer>, IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string File => _scratch.PathOf(SqliteHistoryStore.FileName);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_migration_is_whole_and_can_be_repeated_as_either_side_goes_on()
    {
        using var source = SqliteHistoryStore.Open(_scratch.Folder, asService: true);
        source.Apply([
            .. Polled,
            new OutageStored(ComponentId.Node("a"), new(Span(-9, -8), OutageKind.Planned, Source.Synthetic)),
        ]);
        source.Import(Imported(Uplink, -50, -40), isTrial: false);
        var engine = source.StartEngine();
        using var target = await NewAsync();
        Assert.Equal(new(5, 1, 2), target.CopyFromSqlite(File));
        Assert.True(target.CopyFromSqlite(File).IsEmpty);
        Assert.Equal(Everything(source), Everything(target));
        Assert.Equivalent((engine.Id, 2), target.StartEngine());

        source.Apply([Said("a", 150, 160, OperState.Down), new Heartbeat(At(170))]);
        Assert.Equal(new(1, 0, 0), target.CopyFromSqlite(File));
        Assert.Equal(Everything(source), Everything(target));

        target.Apply([
            Said("a", 170, 180, OperState.Up),
            new Heartbeat(At(190)),
            new LinkStored(new(Name, "a", "1", "b", "1") { RetiredAt = At(190) }),
        ]);
        target.Import(Imported(Uplink, -60, -45), isTrial: false);
        var later = Everything(target);
        Assert.True(target.CopyFromSqlite(File).IsEmpty);

        source.Apply([Said("b", 170, 175, OperState.Down)]);
        Assert.Contains("cannot be merged", Assert.Throws<HistoryException>(() => target.CopyFromSqlite(File)).Message);
        Assert.Equal(later, Everything(target));
    }

    [Fact]
    public async Task A_file_of_an_older_format_is_migrated_and_left_as_it_was()
    {
        var released = System.IO.File.ReadAllBytes(
            Path.Combine(Prerequisites.RepositoryRoot, "tests/Netfloor.Tests/Contract/Released/format-1.db")
        );
        _scratch.Write(SqliteHistoryStore.FileName, released);
        using var target = await NewAsync();
        Assert.False(target.CopyFromSqlite(File).IsEmpty);
        Assert.True(target.CopyFromSqlite(File).IsEmpty);
        Assert.Equal(released, System.IO.File.ReadAllBytes(Assert.Single(Directory.GetFiles(_scratch.Folder))));
        using var source = SqliteHistoryStore.Open(_scratch.Folder, asService: false);
        Assert.Equal(Everything(source), Everything(target));
    }

    [Theory]
    [InlineData("UPDATE netfloor.store SET format = 999", "newer netfloor")]
    [InlineData("DROP TABLE netfloor.store", "is not netfloor's")]
    public async Task A_database_that_is_not_for_this_version_is_refused(string change, string cause)
    {
        var connection = await server.NewDatabaseAsync();
        using var running = PostgresHistory.Open(PostgresServer.ParseAddress(connection));
        PostgresServer.ExecuteScalar(connection, change);
        Assert.Contains(
            cause,
            Assert.Throws<HistoryException>(() => PostgresHistory.Open(PostgresServer.ParseAddress(connection))).Message
        );
        Assert.Throws<HistoryException>(() => running.Apply(Polled));
    }

    [Fact]
    public async Task A_later_step_runs_once_and_one_that_fails_changes_nothing()
    {
        var connection = await server.NewDatabaseAsync();
        using var store = PostgresHistory.Open(PostgresServer.ParseAddress(connection));
        store.Apply(Polled);
        using var pool = new PostgresPool(PostgresServer.ParseAddress(connection), "test", TimeSpan.Zero);
        void Migrate(params string[] more) =>
            pool.ExecuteWithRetry(database => PostgresSchema.Migrate(database, "", [.. PostgresSchema.Steps, .. more]));
        Assert.Throws<HistoryException>(() => Migrate("DELETE FROM device", "not SQL"));
        Migrate("UPDATE device SET name = name || '!'");
        Migrate("UPDATE device SET name = name || '!'");
        Assert.Equal("a!", PostgresServer.ExecuteScalar(connection, "SELECT name FROM netfloor.device"));
    }

    [Fact]
    public async Task An_open_store_outlasts_a_restart_of_the_server()
    {
        using var store = await NewAsync();
        store.Apply(Polled);
        await server.StopAsync(isCrash: true);
        await server.StartAsync();
        store.Apply([new Heartbeat(At(200))]);
        Assert.Equal("0..200 | Polled 30..120", Text(store.Read(Uplink)));
    }

    [Fact]
    public async Task An_open_store_forgets_what_a_restored_server_has_lost()
    {
        var connection = await server.NewDatabaseAsync();
        using var store = PostgresHistory.Open(PostgresServer.ParseAddress(connection));
        store.Apply(Polled);
        store.ReplayObservations().Judgement.Apply(Said("a", 120, 130, OperState.Down).Observation);
        Assert.Equal("0..150 | Polled 30..120", Text(store.Read(Uplink)));
        PostgresServer.ExecuteScalar(connection, "DELETE FROM netfloor.event WHERE id > 4");
        Assert.Equal("0..150 | Polled 30..150", Text(store.Read(Uplink)));
    }

    [Theory]
    [InlineData("Host=db;Database=nf;Username=u;Password=${P}", "db:5432/nf")]
    [InlineData("server = db ; port=6432; user id=u; password='${P}'", "db:6432/u")]
    [InlineData("postgres://u:${P}@db:6432/nf?sslmode=verify-full", "db:6432/nf")]
    [InlineData("postgresql://u:a%3BHost%3Devil%40@[::1]/nf", "::1:5432/nf")]
    public void A_password_stays_a_password_and_is_never_shown(string text, string shown)
    {
        var address = PostgresAddress.ParseOrNull(text, value => value.Replace("${P}", "a;Host=evil@"));
        Assert.Equal(("a;Host=evil@", $"PostgreSQL at {shown}"), (address.CreateBuilder().Password, $"{address}"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("secret")]
    [InlineData("Database=nf")]
    [InlineData("Host=db;Pasword=x")]
    [InlineData("Host=db;Port=many")]
    [InlineData("postgres://db:99999999999/nf")]
    public void What_is_no_connection_string_is_refused(string text) =>
        Assert.Null(PostgresAddress.ParseOrNull(text, value => value));

    private async Task<PostgresHistory> NewAsync() =>
        PostgresHistory.Open(PostgresServer.ParseAddress(await server.NewDatabaseAsync()));
}
