namespace Netfloor.Tests.Contract;

/// <summary>
/// Opens databases that a released netfloor wrote, and compares their export with the one that it gave itself.
/// </summary>
/// <remarks>
/// Both were recorded from four simulated OSPF routers, through a cut, a shut port, a lost adjacency, a power failure,
/// a moved cable, an import and a restart. One outage is still open.
/// </remarks>
public class ReleasedDatabaseTests
{
    private const string Devices = "auths: {lab: {}}\ndevices: [{address: 192.0.2.1, name: a}]\n";

    [Fact]
    public async Task A_SQLite_database_of_format_2_opens_with_all_its_outages_and_observed_time()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("data/netfloor.db", File.ReadAllBytes(Released("format-2.db")));
        var config = scratch.Write("netfloor.yaml", Devices);

        Assert.Equal(File.ReadAllText(Released("format-2.csv")), await ExportAsync(config));
    }

    [Fact]
    public async Task A_PostgreSQL_database_of_format_1_opens_with_all_its_outages_and_observed_time()
    {
        using var scratch = new ScratchFolder();
        using var server = new PostgresServer();
        var connection = await server.NewDatabaseAsync();
        PostgresServer.ExecuteScalar(connection, File.ReadAllText(Released("postgres-format-1.sql")));
        var connectionFile = scratch.Write("connection", connection);
        var config = scratch.Write("netfloor.yaml", $"{Devices}storage: {{postgres_file: {connectionFile}}}");

        Assert.Equal(File.ReadAllText(Released("postgres-format-1.csv")), await ExportAsync(config));
    }

    private static string Released(string file) =>
        Path.Combine(Prerequisites.RepositoryRoot, "tests/Netfloor.Tests/Contract/Released", file);

    private static async Task<string> ExportAsync(string config)
    {
        var export = await CommandRun.NetfloorAsync("history", "export", "--observed", "-c", config);
        return export.AssertSucceeded().Output;
    }
}
