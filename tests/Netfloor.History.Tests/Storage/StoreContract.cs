using Netfloor.Reliability;
using static Netfloor.History.Tests.Storage.Past;

namespace Netfloor.History.Tests.Storage;

public class SqliteContractTests(SqliteStores stores) : StoreContract(stores), IClassFixture<SqliteStores>;

public class PostgresContractTests(PostgresStores stores) : StoreContract(stores), IClassFixture<PostgresStores>;

/// <summary>What every store must do.</summary>
public abstract class StoreContract(IStores stores)
{
    [Fact]
    public async Task Observations_come_back_as_outages_in_another_process()
    {
        var open = await stores.NewAsync();
        using IHistoryStore writer = open(),
            reader = open();
        Assert.Empty(Everything(reader));
        writer.Apply(Polled);
        Assert.Equal("0..150 | Polled 30..120", Text(reader.Read(Uplink)));
        writer.Apply([new Heartbeat(At(200))]);
        Assert.Equal("0..200 | Polled 30..120", Text(reader.Read(Period.Always)[Uplink]));
        Assert.Equal("0..200 | ", Text(reader.Read(Span(130, 140))[Uplink]));
        Assert.Equal((At(200), 1), (reader.ReplayObservations().Until, reader.StartRun().OutageCounts[Uplink]));
    }

    [Fact]
    public async Task A_later_record_replaces_the_one_with_its_key()
    {
        using var store = (await stores.NewAsync())();
        var link = new StoredLink("z", "a", "1", "b", "1");
        store.Apply([
            new LinkStored(link),
            new LinkStored(link with { Name = "Z" }),
            new DeviceNamed("k", "old"),
            new OutageStored(Uplink, new(Span(1, 2))),
        ]);
        store.Apply([
            new LinkStored(link with { RetiredAt = At(9) }),
            new DeviceNamed("k", "new"),
            new OutageStored(Uplink, new(Span(1, 5))),
        ]);
        Assert.Equal([link with { Name = "Z" }, link with { RetiredAt = At(9) }], store.ReadTopology().Links);
        Assert.Equal(("new", " | Polled 1..5"), (store.ReadTopology().DeviceNames["k"], Text(store.Read(Uplink))));
        store.Apply([new OutageWithdrawn(Uplink, At(1))]);
        Assert.Equal(
            (0, Uplink),
            (store.ReadOutages(Uplink, Period.Always, 0, 9).Total, Assert.Single(store.ReadComponents()))
        );
    }

    [Fact]
    public async Task Open_records_run_to_the_heartbeat_and_end_there_at_the_next_start()
    {
        using var store = (await stores.NewAsync())();
        store.Apply([
            new ObservationStored(Uplink, Span(0, 10), Source.Polled, IsOpen: true),
            new OutageStored(Uplink, new(Span(5, 5)) { IsOpen = true }),
            new Heartbeat(At(40)),
        ]);
        Assert.Equal("0..40 | Polled 5..40", Text(store.Read(Uplink)));
        var start = store.StartRun();
        store.Apply([new Heartbeat(At(90))]);
        Assert.Equal(
            (At(40), Span(5, 40), "0..40 | Polled 5..40"),
            (start.LastSeen, start.OpenOutages[Uplink].Period, Text(store.Read(Uplink)))
        );
    }

    [Fact]
    public async Task Changes_are_stored_all_or_not_at_all()
    {
        using var store = (await stores.NewAsync())();
        Assert.Throws<ArgumentException>(() =>
            store.Apply([.. Enumerable.Repeat(Polled, 200).SelectMany(changes => changes), new Unheard()])
        );
        Assert.Throws<HistoryException>(() => store.Apply([.. Polled, new DeviceNamed("k", null)]));
        Assert.Empty(Everything(store));
        store.Apply(Polled);
        Assert.NotEmpty(Everything(store));
    }

    [Fact]
    public async Task An_import_merges_can_be_repeated_and_is_noticed_by_the_service()
    {
        var open = await stores.NewAsync();
        using IHistoryStore service = open(),
            command = open();
        service.StartRun();
        service.Apply(Polled);
        Assert.Equal(new(1, 1), command.Import(Imported(Uplink, -50, -40), isTrial: true));
        Assert.Null(service.RecountIfImported());

        Assert.Equal(new(1, 1), command.Import(Imported(Uplink, -50, -40), isTrial: false));
        Assert.Equal(new(0, 1), command.Import(Imported(Uplink, -45, -30), isTrial: false));
        Assert.Equal(2, service.RecountIfImported()[Uplink]);
        Assert.Equal(new(0, 0), command.Import(Imported(Uplink, -45, -30), isTrial: false));
        Assert.Null(service.RecountIfImported());

        // One that was polled too counts once.
        command.Import(Imported(Uplink, 40, 50), isTrial: false);
        Assert.Equal(2, service.RecountIfImported()[Uplink]);
        Assert.Equal("-1000..150 | Imported -50..-30 Polled 30..120 Imported 40..50", Text(service.Read(Uplink)));
    }

    [Fact]
    public async Task Outages_are_paged_from_the_latest()
    {
        using var store = (await stores.NewAsync())();
        var node = ComponentId.Node("a");
        store.Apply([
            .. Polled,
            .. Enumerable
                .Range(1, 5)
                .Select(n => new OutageStored(
                    n % 2 == 0 ? Uplink : node,
                    new(Span(-10 * n, 1 - (10 * n)), Source: Source.Imported)
                )),
        ]);
        string Page(ComponentId? component, Period window, int offset) =>
            store.ReadOutages(component, window, offset, 2) is var (total, page)
                ? $"{total}: {string.Join(' ', page.Select(row => Text(row.Outage.Period)))}"
                : "";
        Assert.Equal(
            ["6: 30..120 -10..-9", "6: -40..-39 -50..-49", "3: -30..-29 -50..-49", "2: -20..-19 -30..-29"],
            [
                Page(null, Period.Always, 0),
                Page(null, Period.Always, 4),
                Page(node, Period.Always, 1),
                Page(null, Span(-29, -20), 0),
            ]
        );
    }

    [Fact]
    public async Task The_engine_keeps_its_id_and_counts_its_starts()
    {
        var open = await stores.NewAsync();
        using IHistoryStore first = open(),
            second = open();
        var (one, other) = (first.StartEngine(), second.StartEngine());
        Assert.Equal((13, 1, 2), (one.Id.Length, one.Boots, other.Boots));
        Assert.Equal(one.Id, other.Id);
    }

    [Fact]
    public async Task A_backup_is_a_whole_history_and_replaces_no_file()
    {
        using var scratch = new ScratchFolder();
        using var store = (await stores.NewAsync())();
        store.Apply(Polled);
        store.Import(Imported(Uplink, -50, -40), isTrial: false);
        store.Backup(scratch.PathOf(SqliteHistoryStore.FileName));
        Assert.Throws<HistoryException>(() => store.Backup(scratch.PathOf(SqliteHistoryStore.FileName)));
        Assert.Single(Directory.GetFiles(scratch.Folder));
        using var copy = SqliteHistoryStore.Open(scratch.Folder, asService: false);
        Assert.Equal(Everything(store), Everything(copy));
    }

    [Fact]
    public async Task Several_processes_may_start_on_an_empty_history_at_once()
    {
        var open = await stores.NewAsync();
        await Task.WhenAll(
            Enumerable
                .Range(0, 6)
                .Select(n =>
                    Task.Factory.StartNew(
                        () =>
                        {
                            using var store = open();
                            store.Apply([new DeviceNamed($"k{n}", "r")]);
                        },
                        TaskCreationOptions.LongRunning
                    )
                )
        );
        using var last = open();
        Assert.Equal(6, last.ReadTopology().DeviceNames.Count);
    }

    private sealed record Unheard : Change;
}
