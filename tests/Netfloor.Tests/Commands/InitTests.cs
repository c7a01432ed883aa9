using System.Net;
using Netfloor.Demo;
using Netfloor.Snmp;

namespace Netfloor.Tests.Commands;

/// <summary>Tests <c>netfloor init</c> against simulated routers on loopback.</summary>
public sealed class InitTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly SimulatedNetwork _network = new(TimeProvider.System);

    // Both router names need quotes in YAML.
    public InitTests() => _network.Connect("core: #1", "null");

    private string ConfigPath => _scratch.PathOf("netfloor.yaml");

    [Fact]
    public async Task The_config_runs_with_any_names_and_holds_no_secret()
    {
        (await RunInitAsync("--community", SimulatedNetwork.Community)).AssertSucceeded();

        Assert.DoesNotContain(SimulatedNetwork.Community, File.ReadAllText(ConfigPath));
        if (!OperatingSystem.IsWindows())
        {
            var secretFileMode = File.GetUnixFileMode(_scratch.PathOf("netfloor.community"));
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, secretFileMode);
        }

        var discovered = await CommandRun.NetfloorJsonAsync("discover", "-c", ConfigPath);
        var link = Assert.Single(discovered["links"].Items());
        Assert.Equal("core: #1:eth1--null:eth1", (string)link["name"]);
    }

    [Fact]
    public async Task Init_and_discover_show_own_addresses_and_say_that_an_area_is_unknown()
    {
        // The simulated routers run OSPF, but serve no area ids.
        _network.StartRouting();

        var init = (await RunInitAsync("--community", SimulatedNetwork.Community)).AssertSucceeded();
        var text = (await CommandRun.NetfloorAsync("discover", "-c", ConfigPath)).AssertSucceeded().Output;
        var json = await CommandRun.NetfloorJsonAsync("discover", "-c", ConfigPath);

        var address = $"{_network["null"].RouterId}";
        Assert.Contains("Routing: OSPF (unknown).", init.Error);
        Assert.Matches($@"Routers \(2\) +AS +Own address +Areas[\s\S]*null +{address} +OSPF \(unknown\)", text);
        Assert.Empty(json["links"][0]["areas"].Items());
        Assert.Contains(json["devices"].Items(), device => (string)device["own_address"] == address);
    }

    [Fact]
    public async Task A_secret_is_written_when_asked_for_and_nothing_is_overwritten()
    {
        var rulesPath = _scratch.Write("netfloor.rules.yml", "mine");
        (await RunInitAsync("--community", SimulatedNetwork.Community, "--write-secrets")).AssertSucceeded();
        var firstConfig = File.ReadAllText(ConfigPath);
        Assert.Contains($"community: {SimulatedNetwork.Community}", firstConfig);

        (await RunInitAsync("--community", SimulatedNetwork.Community)).AssertRefused("exists already");
        Assert.Equal(firstConfig, File.ReadAllText(ConfigPath));
        Assert.Equal("mine", File.ReadAllText(rulesPath));
    }

    [Fact]
    public async Task With_a_wrong_credential_nothing_is_written()
    {
        var run = await RunInitAsync("--community", "wrong");

        Assert.Equal(1, run.ExitCode);
        Assert.Empty(Directory.GetFiles(_scratch.Folder));
    }

    [Fact]
    public async Task A_range_with_host_bits_set_is_refused()
    {
        var run = await RunInitAsync("--follow", "127.0.0.9/8");

        run.AssertRefused("by its first address");
    }

    [Theory]
    [InlineData("127.0.0.0/30", 2)]
    [InlineData("127.0.0.1/32", 1)]
    public async Task From_one_address_it_follows_neighbours_within_the_range(string range, int expectedRouters)
    {
        Prerequisites.RequireLinux();
        using var seed = StartAgent(
            "a",
            new IPEndPoint(IPAddress.Loopback, 0),
            neighborName: "b",
            neighborAddress: "127.0.0.2"
        );
        var neighborEndPoint = new IPEndPoint(IPAddress.Parse("127.0.0.2"), seed.Address.Port);
        using var neighbor = StartAgent("b", neighborEndPoint, neighborName: "a", neighborAddress: "127.0.0.1");

        var run = await CommandRun.NetfloorAsync("init", $"{seed.Address}", "--follow", range, "-c", ConfigPath);

        Assert.Contains($"Found {expectedRouters} router", run.AssertSucceeded().Error);
        var discovered = await CommandRun.NetfloorJsonAsync("discover", "-c", ConfigPath);
        Assert.Equal(expectedRouters, discovered["devices"].Items().Count());
    }

    public void Dispose()
    {
        _network.Dispose();
        _scratch.Dispose();
    }

    private static SnmpAgent StartAgent(string name, IPEndPoint endPoint, string neighborName, string neighborAddress)
    {
        var device = new FakeDevice(name)
            .AddPort("p1")
            .AddLldpNeighbor("p1", neighborName, "p1", address: neighborAddress);
        return new SnmpAgent(new Secret("public"), () => device.View, TimeProvider.System, endPoint);
    }

    private Task<CommandRun> RunInitAsync(params string[] options)
    {
        var addresses = _network.Routers.Select(router => $"{router.Agent.Address}");
        return CommandRun.NetfloorAsync(["init", .. addresses, "-c", ConfigPath, .. options]);
    }
}
