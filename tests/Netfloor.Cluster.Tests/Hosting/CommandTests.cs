using Netfloor.Demo;

namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>Tests the commands that work on a history, with that history in PostgreSQL.</summary>
public sealed class CommandTests(PostgresServer server) : IClassFixture<PostgresServer>
{
    private const string OneLinkNetwork = "network: {links: [{name: l, from: a, to: b}]}";

    [Fact]
    public async Task A_migrated_history_gives_the_same_report_takes_imports_and_is_carried_on()
    {
        await using var service = new ServiceHarness();
        SyntheticHistory.Write(service.Scratch.PathOf("data"), service.Network, DateTimeOffset.UtcNow);
        await service.StartHealthyAsync();
        await service.SetCutAsync(service.CableAB, true);
        var scrapeBeforeImport = await service.SetCutAsync(service.CableAB, false);
        await service.StopAsync();
        var reportEnd = DateTimeOffset.UtcNow;
        var sqliteAnswers = await GetReportAndExportAsync(service, reportEnd);

        // The history is copied from SQLite once, and gives the same answers.
        (await RunHistoryAsync(service, "migrate")).AssertRefused("no database to migrate to");
        var connectionFile = service.Scratch.Write("connection", await server.NewDatabaseAsync());
        service.Config["storage"] = $"{{postgres_file: {connectionFile}}}";
        Assert.Contains("there is no history in PostgreSQL", (await RunHistoryAsync(service, "export")).Error);
        Assert.StartsWith("Copied", await MigrateAsync(service));
        Assert.Contains("already", await MigrateAsync(service));
        Assert.Equal(sqliteAnswers, await GetReportAndExportAsync(service, reportEnd));

        // A running service takes an imported outage into account.
        await service.StartHealthyAsync();
        var now = DateTimeOffset.UtcNow;
        var outage = $"component,start,end\n{ServiceHarness.AB},{now.AddDays(-2):O},{now.AddDays(-1):O}";
        (await RunHistoryAsync(service, "import", service.Scratch.Write("outage.csv", outage))).AssertSucceeded();
        var availabilityBeforeImport = scrapeBeforeImport["link_availability_ratio", ServiceHarness.AB];
        await service.WaitForMetricsAsync(scrape =>
            Assert.True(scrape["link_availability_ratio", ServiceHarness.AB] < availabilityBeforeImport)
        );
        Assert.Contains("already", await MigrateAsync(service));
        await service.StopAsync();

        // A backup restores into an empty database.
        var answersBeforeBackup = await GetReportAndExportAsync(service, reportEnd);
        var backupFolder = Directory.CreateDirectory(service.Scratch.PathOf("saved")).FullName;
        (await RunHistoryAsync(service, "backup", Path.Combine(backupFolder, "netfloor.db"))).AssertSucceeded();
        service.Config["data_dir"] = "saved";
        service.Scratch.Write("connection", await server.NewDatabaseAsync());
        await MigrateAsync(service);
        Assert.Equal(answersBeforeBackup, await GetReportAndExportAsync(service, reportEnd));
    }

    [Fact]
    public async Task The_password_may_come_from_a_variable_and_is_shown_nowhere()
    {
        using var scratch = new ScratchFolder();
        var connectionWithPassword = await server.NewDatabaseAsync();
        var connection = connectionWithPassword.Replace($"\"{PostgresServer.Password}\"", "${PGPASSWORD}");
        var config = scratch.Write("netfloor.yaml", $"storage: {{postgres: \"{connection}\"}}\n{OneLinkNetwork}");
        async Task<CommandRun> ExportAsync(string password)
        {
            using var process = new ChildProcess(
                [.. ChildProcess.NetfloorCommand, "history", "export", "-c", config],
                new() { ["PGPASSWORD"] = password }
            );
            return await process.WaitForExitAsync();
        }

        var withRightPassword = await ExportAsync(PostgresServer.Password);
        Assert.Contains("there is no history", withRightPassword.Error);

        var withoutPassword = await ExportAsync("");
        withoutPassword.AssertRefused("needs the environment variable PGPASSWORD");

        var withWrongPassword = await ExportAsync("hunter2");
        Assert.Equal(1, withWrongPassword.ExitCode);
        Assert.Contains("password authentication failed", withWrongPassword.Error);
        Assert.DoesNotContain("hunter2", withWrongPassword.Error);
    }

    [Theory]
    [InlineData("storage: {postgres: 'Host=db;Pasword=hunter2'}", "is not a connection string")]
    [InlineData("storage: {postgres: hunter2}", "is not a connection string")]
    [InlineData("storage: 'Host=db;Password=hunter2'", "must be a mapping")]
    [InlineData("storage: {postgres: }", "is not a connection string")]
    [InlineData("storage: {postgres_file: missing}", "missing")]
    [InlineData("cluster: {instance: a}", "form a cluster through PostgreSQL")]
    [InlineData("storage: {postgres: Host=db}\ncluster: {poller_groups: ['*']}", "cannot name a poller group")]
    [InlineData("auths: {a: {}}\ndevices: [{address: 192.0.2.1, poller_group: 'a b'}]", "cannot name a poller group")]
    public async Task A_mistake_in_the_config_is_refused_without_showing_the_secret(string yaml, string expectedError)
    {
        using var scratch = new ScratchFolder();
        var config = scratch.Write("netfloor.yaml", $"{yaml}\n{OneLinkNetwork}");

        var run = await CommandRun.NetfloorAsync("check-config", "-c", config);

        run.AssertRefused(expectedError);
        Assert.DoesNotContain("hunter2", run.Error);
    }

    private static Task<CommandRun> RunHistoryAsync(ServiceHarness service, params string[] arguments) =>
        CommandRun.NetfloorAsync(["history", .. arguments, "-c", service.WriteConfig()]);

    /// <returns>The output of a migration that has succeeded.</returns>
    private static async Task<string> MigrateAsync(ServiceHarness service)
    {
        var run = await RunHistoryAsync(service, "migrate");
        return run.AssertSucceeded().Output;
    }

    private static async Task<string[]> GetReportAndExportAsync(ServiceHarness service, DateTimeOffset reportEnd)
    {
        string[] period = ["--since", "2020-01-01", "--until", $"{reportEnd:O}"];
        var report = await CommandRun.NetfloorJsonAsync(["report", "-c", service.ConfigFile, .. period]);
        report.AsObject().Remove("generated_at");
        var export = await CommandRun.NetfloorAsync("history", "export", "--observed", "-c", service.ConfigFile);
        return [report.ToString(), export.AssertSucceeded().Output];
    }
}
