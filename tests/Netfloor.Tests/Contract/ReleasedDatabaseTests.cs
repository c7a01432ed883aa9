using Netfloor.History;
using Netfloor.History.Postgres;
using Netfloor.History.Sqlite;

namespace Netfloor.Tests.Contract;

/// <summary>
/// Opens databases that a released netfloor wrote, and compares their export with the one that it gave itself.
/// </summary>
/// <remarks>
/// SQLite format 2 and PostgreSQL format 1 were recorded from four simulated OSPF routers, through a cut, a shut port,
/// a lost adjacency, a power failure, a moved cable, an import and a restart. One outage is still open.
/// </remarks>
public class ReleasedDatabaseTests
{
    private const string Devices = "auths: {lab: {}}\ndevices: [{address: 192.0.2.1, name: a}]\n";

    [Fact]
    public async Task A_SQLite_database_of_format_1_opens_with_all_its_outages_and_observed_time()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("data/netfloor.db", File.ReadAllBytes(ReleasedFiles.GetPath("format-1.db")));
        var config = scratch.Write("netfloor.yaml", Devices);

        Assert.Equal(File.ReadAllText(ReleasedFiles.GetPath("format-1.csv")), await ExportAsync(config));

        using var store = SqliteHistoryStore.Open(scratch.PathOf("data"), asService: true);
        var (total, outages) = store.ReadOutages(null, Period.Always, 0, 100);
        Assert.Equal(9, total);
        Assert.Equal(9, store.StartRun().OutageCounts.Values.Sum());
        Assert.All(outages, row => Assert.Equal(Source.Imported, row.Outage.Source));
        Assert.Equal(
            [false, false, true, false, false],
            store.ReadTopology().Links.Select(link => link.RetiredAt is not null)
        );
    }

    [Fact]
    public async Task A_SQLite_database_of_format_2_opens_with_all_its_outages_and_observed_time()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("data/netfloor.db", File.ReadAllBytes(ReleasedFiles.GetPath("format-2.db")));
        var config = scratch.Write("netfloor.yaml", Devices);

        Assert.Equal(File.ReadAllText(ReleasedFiles.GetPath("format-2.csv")), await ExportAsync(config));

        // A release that knows only the first two steps could not read the routing observations that may follow.
        using var upgraded = new SqliteDatabase(scratch.PathOf("data/netfloor.db"), TimeSpan.Zero);
        var refusal = Assert.Throws<HistoryException>(() =>
            SqliteSchema.Migrate(upgraded, [.. SqliteSchema.Steps.Take(2)])
        );
        Assert.Contains("written by a newer netfloor", refusal.Message);
    }

    [Fact]
    public async Task A_PostgreSQL_database_of_format_1_opens_with_all_its_outages_and_observed_time()
    {
        using var scratch = new ScratchFolder();
        using var server = new PostgresServer();
        var connection = await server.NewDatabaseAsync();
        PostgresServer.ExecuteScalar(connection, File.ReadAllText(ReleasedFiles.GetPath("postgres-format-1.sql")));
        var connectionFile = scratch.Write("connection", connection);
        var config = scratch.Write("netfloor.yaml", $"{Devices}storage: {{postgres_file: {connectionFile}}}");

        Assert.Equal(File.ReadAllText(ReleasedFiles.GetPath("postgres-format-1.csv")), await ExportAsync(config));

        var format = (int)PostgresServer.ExecuteScalar(connection, "SELECT format FROM netfloor.store")!;
        Assert.Throws<HistoryException>(() => PostgresSchema.EnsureSupported(format, "the database", maxVersion: 1));
    }

    private static async Task<string> ExportAsync(string config)
    {
        var export = await CommandRun.NetfloorAsync("history", "export", "--observed", "-c", config);
        return export.AssertSucceeded().Output;
    }
}
