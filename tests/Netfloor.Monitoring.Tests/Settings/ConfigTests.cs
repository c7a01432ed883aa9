namespace Netfloor.Monitoring.Tests.Settings;

public sealed class ConfigTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("check-config --config", "netfloor.yaml", "is valid")]
    [InlineData("analyze", "network.yaml", "east-west")]
    [InlineData("explain", "network.yaml", "group:duct-7")]
    public async Task The_examples_work(string command, string file, string expected) =>
        Assert.Contains(
            expected,
            (
                await CommandRun.NetfloorAsync([
                    .. command.Split(' '),
                    Path.Combine(Prerequisites.RepositoryRoot, "config", file),
                ])
            )
                .AssertSucceeded()
                .Output
        );

    [Fact]
    public async Task Every_error_is_reported_at_once_in_the_order_of_the_file()
    {
        var file = _scratch.Write(
            "c.yaml",
            """
            listen: somewhere
            auths: {lab: {community: "${NETFLOOR_TEST_UNSET}"}}
            devices:
              - {address: 192.0.2.300, auth: lab}
              - {address: 192.0.2.1, auth: lap}
              - {address: 192.0.2.2, name: r2}
              - {address: "192.0.2.2:161", name: r2}
            snmp: {timeout: 2, retrys: 1}
            schedule: {poll: "61 * * * *"}
            analysis: {confidence: 1}
            analysis: {}
            """
        );
        var run = await CommandRun.NetfloorAsync("check-config", "--config", file);
        Assert.Equal(2, run.ExitCode);
        Assert.Equal(
            [1, 2, 4, 5, 7, 7, 8, 8, 9, 10, 11],
            run.ErrorLines.Select(line => int.Parse(line[file.Length..].Split(':')[1]))
        );
        Assert.Contains("unknown key 'retrys'. Change it to 'retries'.", run.Error);
    }

    [Theory]
    [InlineData("", "nothing to watch")]
    [InlineData("schedule:\n  analysis: */5 * * * *", "Put quotes around a cron expression")]
    [InlineData(
        "auths: {a: {}}\ndevices: [{address: 192.0.2.1, name: core-1}]\npairs: [{from: core-1, to: cor-1}]",
        ":3: pair 'core-1--cor-1' names the unknown node"
    )]
    [InlineData("network: {links: [{name: leased}]}", "has no ends")]
    public async Task A_bad_config_is_refused_with_the_cause(string text, string cause) =>
        (await CommandRun.NetfloorAsync("run", "--config", _scratch.Write("c.yaml", text))).AssertRefused(cause);

    [Theory]
    [InlineData("auths: {a: {community: *hunter2}}")]
    [InlineData("auths: {a: {community: x,hunter2}}")]
    [InlineData("auths: {a: {community: [hunter2]}}")]
    [InlineData("auths: {a: {community: \"hunter2}}")]
    [InlineData("auths: {a: hunter2}")]
    [InlineData("auths: {a: {comunity: hunter2}}")]
    [InlineData("auths: {a: {}}\ndevices: [{address: 192.0.2.1, auth: hunter2}]")]
    public async Task No_error_repeats_a_secret(string text)
    {
        var run = await CommandRun.NetfloorAsync("check-config", "--config", _scratch.Write("c.yaml", text));
        Assert.Equal(2, run.ExitCode);
        Assert.DoesNotContain("hunter2", run.Error);
    }

    [Fact]
    public async Task A_running_service_shows_no_secret()
    {
        await using var rig = new ServiceHarness();
        var port = FreePort.Find();
        rig.Config["auths"] = "{wrong: {community: \"${COMMUNITY}\"}}";
        rig.Config["devices"] = $"[{{address: '{rig.Network["a"].Agent.Address}'}}]";
        (rig.Config["listen"], rig.Config["log"]) = ($"127.0.0.1:{port}", "{level: debug}");
        using var service = new ChildProcess(
            [.. ChildProcess.NetfloorCommand, "run", "--config", rig.WriteConfig()],
            new() { ["COMMUNITY"] = "hunter2" }
        );
        await Eventually.Passes(() => Assert.Contains("community or SNMP version is wrong", service.Error));
        Assert.DoesNotContain(
            "hunter2",
            service.Error + service.Output + (await MetricsScrape.FetchAsync($"http://127.0.0.1:{port}")).Text
        );
    }

    [Fact]
    public async Task A_port_or_a_data_folder_that_is_in_use_is_a_clear_failure()
    {
        await using var rig = new ServiceHarness();
        await rig.StartAsync();
        var sameData = await CommandRun.NetfloorAsync("run", "--config", rig.ConfigFile);
        (rig.Config["listen"], rig.Config["data_dir"]) = (new Uri(rig.Service.Url).Authority, "other");
        var samePort = await CommandRun.NetfloorAsync("run", "--config", rig.WriteConfig());
        Assert.Equal((1, 1), (sameData.ExitCode, samePort.ExitCode));
        Assert.Contains("already running", sameData.Error);
        Assert.Contains("cannot listen on", samePort.Error);
    }
}
