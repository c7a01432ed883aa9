using Netfloor.Demo;

namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>The commands that work on a history, with that history in PostgreSQL.</summary>
public sealed class CommandTests(PostgresServer server) : IClassFixture<PostgresServer>
{
    [Fact]
    public async Task A_migrated_history_gives_the_same_report_takes_imports_and_is_carried_on()
    {
        await using var rig = new ServiceHarness();
        SyntheticHistory.Write(rig.Scratch.PathOf("data"), rig.Network, DateTimeOffset.UtcNow);
        await rig.StartHealthyAsync();
        await rig.SetCutAsync(rig.CableAB, true);
        var before = await rig.SetCutAsync(rig.CableAB, false);
        await rig.StopAsync();
        var until = $"{DateTimeOffset.UtcNow:O}";
        async Task<string[]> AnswersAsync()
        {
            var report = await CommandRun.NetfloorJsonAsync(
                "report",
                "-c",
                rig.ConfigFile,
                "--since",
                "2020-01-01",
                "--until",
                until
            );
            report.AsObject().Remove("generated_at");
            return
            [
                $"{report}",
                (await CommandRun.NetfloorAsync("history", "export", "--observed", "-c", rig.ConfigFile))
                    .AssertSucceeded()
                    .Output,
            ];
        }

        Task<CommandRun> History(params string[] args) =>
            CommandRun.NetfloorAsync(["history", .. args, "-c", rig.WriteConfig()]);
        var source = await AnswersAsync();
        (await History("migrate")).AssertRefused("no database to migrate to");
        rig.Config["storage"] =
            $"{{postgres_file: {rig.Scratch.Write("connection", await server.NewDatabaseAsync())}}}";
        Assert.Contains("there is no history in PostgreSQL", (await History("export")).Error);
        Assert.StartsWith("Copied", (await History("migrate")).AssertSucceeded().Output);
        Assert.Contains("already", (await History("migrate")).AssertSucceeded().Output);
        Assert.Equal(source, await AnswersAsync());

        await rig.StartHealthyAsync();
        var outage =
            $"component,start,end\n{ServiceHarness.AB},{DateTimeOffset.UtcNow.AddDays(-2):O},{DateTimeOffset.UtcNow.AddDays(-1):O}";
        (await History("import", rig.Scratch.Write("outage.csv", outage))).AssertSucceeded();
        await rig.WaitForMetricsAsync(scrape =>
            Assert.True(
                scrape["link_availability_ratio", ServiceHarness.AB]
                    < before["link_availability_ratio", ServiceHarness.AB]
            )
        );
        Assert.Contains("already", (await History("migrate")).AssertSucceeded().Output);
        await rig.StopAsync();

        // A backup restores into an empty database.
        source = await AnswersAsync();
        (
            await History(
                "backup",
                Path.Combine(Directory.CreateDirectory(rig.Scratch.PathOf("saved")).FullName, "netfloor.db")
            )
        ).AssertSucceeded();
        rig.Config["data_dir"] = "saved";
        rig.Scratch.Write("connection", await server.NewDatabaseAsync());
        (await History("migrate")).AssertSucceeded();
        Assert.Equal(source, await AnswersAsync());
    }

    [Fact]
    public async Task The_password_may_come_from_a_variable_and_is_shown_nowhere()
    {
        using var scratch = new ScratchFolder();
        var connection = (await server.NewDatabaseAsync()).Replace($"\"{PostgresServer.Password}\"", "${PGPASSWORD}");
        var config = scratch.Write(
            "netfloor.yaml",
            $"storage: {{postgres: \"{connection}\"}}\nnetwork: {{links: [{{name: l, from: a, to: b}}]}}"
        );
        async Task<CommandRun> ExportAsync(string password)
        {
            using var child = new ChildProcess(
                [.. ChildProcess.NetfloorCommand, "history", "export", "-c", config],
                new() { ["PGPASSWORD"] = password }
            );
            return await child.WaitForExitAsync();
        }

        Assert.Contains("there is no history", (await ExportAsync(PostgresServer.Password)).Error);
        (await ExportAsync("")).AssertRefused("needs the environment variable PGPASSWORD");
        var wrong = await ExportAsync("hunter2");
        Assert.Equal(
            (1, true, false),
            (wrong.ExitCode, wrong.Error.Contains("password authentication failed"), wrong.Error.Contains("hunter2"))
        );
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
    public async Task A_slip_in_the_config_is_refused_without_the_secret(string keys, string cause)
    {
        using var scratch = new ScratchFolder();
        var run = await CommandRun.NetfloorAsync(
            "check-config",
            "-c",
            scratch.Write("netfloor.yaml", $"{keys}\nnetwork: {{links: [{{name: l, from: a, to: b}}]}}")
        );
        run.AssertRefused(cause);
        Assert.DoesNotContain("hunter2", run.Error);
    }
}
