namespace Netfloor.Monitoring.Tests.Settings;

/// <summary>Checks that a bad config is refused with clear errors, and that no output reveals a secret.</summary>
public sealed class ConfigTests : IDisposable
{
    private const int FailureExitCode = 1;
    private const int BadInputExitCode = 2;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("check-config --config", "netfloor.yaml", "is valid")]
    [InlineData("analyze", "network.yaml", "east-west")]
    [InlineData("explain", "network.yaml", "group:duct-7")]
    public async Task The_example_files_work(string command, string file, string expectedOutput)
    {
        var path = Path.Combine(Prerequisites.RepositoryRoot, "config", file);
        var run = await CommandRun.NetfloorAsync([.. command.Split(' '), path]);
        Assert.Contains(expectedOutput, run.AssertSucceeded().Output);
    }

    [Theory]
    [InlineData("{from: a, to: b}", "1 pair")]
    [InlineData("{from_each: '*', to: b}", "1 from_each entry (one pair for each matching node)")]
    [InlineData(
        "{from: a, to: b}, {from_each: '*', to: a}, {from_each: '*', to: b}",
        "1 pair, 2 from_each entries (one pair for each matching node)"
    )]
    public async Task A_from_each_entry_is_not_counted_as_one_pair(string entries, string expectedCount)
    {
        var file = _scratch.Write(
            "c.yaml",
            $$"""
            auths: {lab: {community: public} }
            devices: [{address: 192.0.2.1}, {address: 192.0.2.2}]
            pairs: [{{entries}}]
            """
        );
        var run = await CommandRun.NetfloorAsync("check-config", "--config", file);
        Assert.Contains($"is valid: 2 devices, {expectedCount}.", run.AssertSucceeded().Output);
    }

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
        Assert.Equal(BadInputExitCode, run.ExitCode);

        // Each error begins with FILE:LINE:.
        var lineNumbers = run.ErrorLines.Select(error => int.Parse(error[file.Length..].Split(':')[1]));
        Assert.Equal([1, 2, 4, 5, 7, 7, 8, 8, 9, 10, 11], lineNumbers);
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
    public async Task A_bad_config_is_refused_with_the_cause(string text, string cause)
    {
        var run = await CommandRun.NetfloorAsync("run", "--config", _scratch.Write("c.yaml", text));
        run.AssertRefused(cause);
    }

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
        Assert.Equal(BadInputExitCode, run.ExitCode);
        Assert.DoesNotContain("hunter2", run.Error);
    }

    [Fact]
    public async Task A_running_service_shows_no_secret()
    {
        await using var harness = new ServiceHarness();
        var port = FreePort.Find();
        harness.Config["auths"] = "{wrong: {community: \"${COMMUNITY}\"}}";
        harness.Config["devices"] = $"[{{address: '{harness.Network["a"].Agent.Address}'}}]";
        harness.Config["listen"] = $"127.0.0.1:{port}";
        harness.Config["log"] = "{level: debug}";
        using var service = new ChildProcess(
            [.. ChildProcess.NetfloorCommand, "run", "--config", harness.WriteConfig()],
            new() { ["COMMUNITY"] = "hunter2" }
        );
        await Eventually.Passes(() => Assert.Contains("community or SNMP version is wrong", service.Error));
        var metrics = await MetricsScrape.FetchAsync($"http://127.0.0.1:{port}");
        Assert.DoesNotContain("hunter2", service.Error + service.Output + metrics.Text);
    }

    [Fact]
    public async Task A_port_or_a_data_folder_that_is_in_use_is_a_clear_failure()
    {
        await using var harness = new ServiceHarness();
        await harness.StartAsync();
        var withSameDataFolder = await CommandRun.NetfloorAsync("run", "--config", harness.ConfigFile);
        harness.Config["listen"] = new Uri(harness.Service.Url).Authority;
        harness.Config["data_dir"] = "other";
        var withSamePort = await CommandRun.NetfloorAsync("run", "--config", harness.WriteConfig());
        Assert.Equal(FailureExitCode, withSameDataFolder.ExitCode);
        Assert.Equal(FailureExitCode, withSamePort.ExitCode);
        Assert.Contains("already running", withSameDataFolder.Error);
        Assert.Contains("cannot listen on", withSamePort.Error);
    }
}
