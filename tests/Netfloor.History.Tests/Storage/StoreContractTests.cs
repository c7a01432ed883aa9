using Netfloor.Reliability;
using static Netfloor.History.Tests.Storage.SampleHistory;

namespace Netfloor.History.Tests.Storage;

/// <summary>Runs the store contract on SQLite.</summary>
public class SqliteContractTests(SqliteStoreFixture fixture)
    : StoreContractTests(fixture),
        IClassFixture<SqliteStoreFixture>;

/// <summary>Runs the store contract on PostgreSQL.</summary>
public class PostgresContractTests(PostgresStoreFixture fixture)
    : StoreContractTests(fixture),
        IClassFixture<PostgresStoreFixture>;

/// <summary>Tests the behaviour that every <see cref="IHistoryStore"/> must have.</summary>
/// <remarks>The test data and its text form come from <see cref="SampleHistory"/>.</remarks>
public abstract class StoreContractTests(IStoreFixture fixture)
{
    [Fact]
    public async Task Observations_come_back_as_outages_in_another_process()
    {
        var open = await fixture.CreateHistoryAsync();
        using var writer = open();
        using var reader = open();
        Assert.Empty(Dump(reader));
        writer.Apply(PolledChanges);
        Assert.Equal("0..150 | Polled 30..120", Format(reader.Read(Uplink)));
        writer.Apply([new Heartbeat(At(200))]);
        Assert.Equal("0..200 | Polled 30..120", Format(reader.Read(Period.Always)[Uplink]));
        Assert.Equal("0..200 | ", Format(reader.Read(Between(130, 140))[Uplink]));
        Assert.Equal(At(200), reader.ReplayObservations().Until);
        Assert.Equal(1, reader.StartRun().OutageCounts[Uplink]);
    }

    [Fact]
    public async Task A_conditions_outages_are_listed_but_are_not_among_the_histories_for_estimates_and_exports()
    {
        using var store = await OpenEmptyStoreAsync();
        store.Apply([.. PolledChanges, .. RoutingChanges]);
        var (total, page) = store.ReadOutages(component: null, Period.Always, offset: 0, limit: 9);
        Assert.Equal((2, "group:forwarding(a--b)"), (total, $"{page[0].Component}"));
        Assert.Equal(1, store.ReadOutages(Forwarding, Period.Always, offset: 0, limit: 9).Total);
        Assert.Equal("0..150 | Polled 130..140", Format(store.Read(Forwarding)));
        Assert.Contains(Forwarding, store.ReadComponents());
        Assert.Equal([Forwarding.Name], store.ReadTopology().Conditions);

        store.Import(CreateImport(Forwarding, -50, -40), isTrial: false);
        Assert.DoesNotContain(Forwarding, store.Read(Period.Always).Keys);
    }

    [Fact]
    public async Task A_later_record_replaces_the_one_with_its_key()
    {
        using var store = await OpenEmptyStoreAsync();
        var link = new StoredLink("z", "a", "1", "b", "1");
        store.Apply([
            new LinkStored(link),
            new LinkStored(link with { Name = "Z" }),
            new DeviceNamed("k", "old"),
            new OutageStored(Uplink, new(Between(1, 2))),
        ]);
        store.Apply([
            new LinkStored(link with { RetiredAt = At(9) }),
            new DeviceNamed("k", "new"),
            new OutageStored(Uplink, new(Between(1, 5))),
        ]);
        Assert.Equal([link with { Name = "Z" }, link with { RetiredAt = At(9) }], store.ReadTopology().Links);
        Assert.Equal("new", store.ReadTopology().DeviceNames["k"]);
        Assert.Equal(" | Polled 1..5", Format(store.Read(Uplink)));

        store.Apply([new OutageWithdrawn(Uplink, At(1))]);
        Assert.Equal(0, store.ReadOutages(Uplink, Period.Always, offset: 0, limit: 9).Total);
        Assert.Equal(Uplink, Assert.Single(store.ReadComponents()));
    }

    [Fact]
    public async Task Open_records_run_to_the_heartbeat_and_end_there_at_the_next_start()
    {
        using var store = await OpenEmptyStoreAsync();
        store.Apply([
            new ObservationStored(Uplink, Between(0, 10), Source.Polled, IsOpen: true),
            new OutageStored(Uplink, new(Between(5, 5)) { IsOpen = true }),
            new Heartbeat(At(40)),
        ]);
        Assert.Equal("0..40 | Polled 5..40", Format(store.Read(Uplink)));
        var start = store.StartRun();
        store.Apply([new Heartbeat(At(90))]);
        Assert.Equal(At(40), start.LastSeen);
        Assert.Equal(Between(5, 40), start.OpenOutages[Uplink].Period);
        Assert.Equal("0..40 | Polled 5..40", Format(store.Read(Uplink)));
    }

    [Fact]
    public async Task Changes_are_stored_all_or_not_at_all()
    {
        using var store = await OpenEmptyStoreAsync();

        // These are enough changes that PostgreSQL has been sent some batches before the failure.
        var manyChanges = Enumerable.Repeat(PolledChanges, 200).SelectMany(changes => changes);
        Assert.Throws<ArgumentException>(() => store.Apply([.. manyChanges, new UnknownChange()]));
        Assert.Throws<HistoryException>(() => store.Apply([.. PolledChanges, new DeviceNamed("k", Name: null)]));
        Assert.Empty(Dump(store));
        store.Apply(PolledChanges);
        Assert.NotEmpty(Dump(store));
    }

    [Fact]
    public async Task An_import_merges_can_be_repeated_and_is_noticed_by_the_service()
    {
        var open = await fixture.CreateHistoryAsync();
        using var service = open();
        using var command = open();
        service.StartRun();
        service.Apply(PolledChanges);
        Assert.Equal(
            new(NewOutages: 1, ChangedComponents: 1),
            command.Import(CreateImport(Uplink, -50, -40), isTrial: true)
        );
        Assert.Null(service.RecountIfImported());

        Assert.Equal(
            new(NewOutages: 1, ChangedComponents: 1),
            command.Import(CreateImport(Uplink, -50, -40), isTrial: false)
        );
        Assert.Equal(
            new(NewOutages: 0, ChangedComponents: 1),
            command.Import(CreateImport(Uplink, -45, -30), isTrial: false)
        );
        Assert.Equal(2, service.RecountIfImported()[Uplink]);
        Assert.Equal(
            new(NewOutages: 0, ChangedComponents: 0),
            command.Import(CreateImport(Uplink, -45, -30), isTrial: false)
        );
        Assert.Null(service.RecountIfImported());

        // An imported outage that overlaps a polled one counts once.
        command.Import(CreateImport(Uplink, 40, 50), isTrial: false);
        Assert.Equal(2, service.RecountIfImported()[Uplink]);
        Assert.Equal("-1000..150 | Imported -50..-30 Polled 30..120 Imported 40..50", Format(service.Read(Uplink)));
    }

    [Fact]
    public async Task Outages_are_paged_from_the_latest()
    {
        using var store = await OpenEmptyStoreAsync();
        var node = ComponentId.Node("a");
        store.Apply([.. PolledChanges, .. Enumerable.Range(1, 5).Select(CreateOutage)]);
        Assert.Equal("6: 30..120 -10..-9", ReadPage(component: null, Period.Always, offset: 0));
        Assert.Equal("6: -40..-39 -50..-49", ReadPage(component: null, Period.Always, offset: 4));
        Assert.Equal("3: -30..-29 -50..-49", ReadPage(node, Period.Always, offset: 1));
        Assert.Equal("2: -20..-19 -30..-29", ReadPage(component: null, Between(-29, -20), offset: 0));

        // The outages go back in time ten seconds apart, and alternate between the node and the link.
        OutageStored CreateOutage(int number)
        {
            var start = -10 * number;
            return new OutageStored(
                number % 2 == 0 ? Uplink : node,
                new Outage(Between(start, start + 1), Source: Source.Imported)
            );
        }

        string ReadPage(ComponentId? component, Period window, int offset)
        {
            var (total, page) = store.ReadOutages(component, window, offset, limit: 2);
            return $"{total}: {string.Join(' ', page.Select(row => Format(row.Outage.Period)))}";
        }
    }

    [Fact]
    public async Task The_snmp_engine_keeps_its_id_and_counts_its_starts()
    {
        var open = await fixture.CreateHistoryAsync();
        using var first = open();
        using var second = open();
        var firstStart = first.StartEngine();
        var secondStart = second.StartEngine();
        Assert.Equal(13, firstStart.Id.Length);
        Assert.Equal((1, 2), (firstStart.Boots, secondStart.Boots));
        Assert.Equal(firstStart.Id, secondStart.Id);
    }

    [Fact]
    public async Task A_backup_is_a_whole_history_and_replaces_no_file()
    {
        using var scratch = new ScratchFolder();
        using var store = await OpenEmptyStoreAsync();
        store.Apply(PolledChanges);
        store.Import(CreateImport(Uplink, -50, -40), isTrial: false);
        store.Backup(scratch.PathOf(SqliteHistoryStore.FileName));
        Assert.Throws<HistoryException>(() => store.Backup(scratch.PathOf(SqliteHistoryStore.FileName)));
        Assert.Single(Directory.GetFiles(scratch.Folder));
        using var copy = SqliteHistoryStore.Open(scratch.Folder, asService: false);
        Assert.Equal(Dump(store), Dump(copy));
    }

    [Fact]
    public async Task Several_processes_may_start_on_an_empty_history_at_once()
    {
        var open = await fixture.CreateHistoryAsync();
        var processes = Enumerable
            .Range(0, 6)
            .Select(number => Task.Factory.StartNew(() => OpenAndWrite(number), TaskCreationOptions.LongRunning));
        await Task.WhenAll(processes);
        using var reader = open();
        Assert.Equal(6, reader.ReadTopology().DeviceNames.Count);

        void OpenAndWrite(int number)
        {
            using var store = open();
            store.Apply([new DeviceNamed($"k{number}", "r")]);
        }
    }

    private async Task<IHistoryStore> OpenEmptyStoreAsync()
    {
        var open = await fixture.CreateHistoryAsync();
        return open();
    }

    /// <summary>A kind of change that no store knows.</summary>
    private sealed record UnknownChange : Change;
}
