using System.Net;
using Netfloor.Demo;
using Netfloor.Snmp;

namespace Netfloor.Tests.Commands;

public sealed class InitTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly SimulatedNetwork _network = new(TimeProvider.System);

    public InitTests() => _network.Connect("core: #1", "null");

    private string Config => _scratch.PathOf("netfloor.yaml");

    [Fact]
    public async Task The_config_runs_with_any_names_and_holds_no_secret()
    {
        (await Init("--community", SimulatedNetwork.Community)).AssertSucceeded();
        Assert.DoesNotContain(SimulatedNetwork.Community, File.ReadAllText(Config));
        Assert.True(
            OperatingSystem.IsWindows()
                || File.GetUnixFileMode(_scratch.PathOf("netfloor.community"))
                    == (UnixFileMode.UserRead | UnixFileMode.UserWrite)
        );
        Assert.Equal(
            "core: #1:eth1--null:eth1",
            (string)
                Assert.Single((await CommandRun.NetfloorJsonAsync("discover", "-c", Config))["links"].Items())["name"]
        );
    }

    [Fact]
    public async Task A_secret_is_written_when_asked_for_and_nothing_is_overwritten()
    {
        var rules = _scratch.Write("netfloor.rules.yml", "mine");
        (await Init("--community", SimulatedNetwork.Community, "--write-secrets")).AssertSucceeded();
        var written = File.ReadAllText(Config);
        Assert.Contains($"community: {SimulatedNetwork.Community}", written);
        (await Init("--community", SimulatedNetwork.Community)).AssertRefused("exists already");
        Assert.Equal((written, "mine"), (File.ReadAllText(Config), File.ReadAllText(rules)));
    }

    [Fact]
    public async Task With_a_wrong_credential_nothing_is_written()
    {
        Assert.Equal(1, (await Init("--community", "wrong")).ExitCode);
        Assert.Empty(Directory.GetFiles(Path.GetDirectoryName(Config)));
        (await Init("--follow", "127.0.0.9/8")).AssertRefused("by its first address");
    }

    [Theory]
    [InlineData("127.0.0.0/30", 2)]
    [InlineData("127.0.0.1/32", 1)]
    public async Task From_one_address_it_follows_neighbours_within_the_range(string range, int found)
    {
        Prerequisites.RequireLinux();
        SnmpAgent Start(string name, string other, string address, IPEndPoint at) =>
            new(
                new Secret("public"),
                () => new FakeDevice(name).AddPort("p1").AddLldpNeighbor("p1", other, "p1", address: address).View,
                TimeProvider.System,
                at
            );
        using var a = Start("a", "b", "127.0.0.2", new(IPAddress.Loopback, 0));
        using var b = Start("b", "a", "127.0.0.1", new(IPAddress.Parse("127.0.0.2"), a.Address.Port));
        Assert.Contains(
            $"Found {found} router",
            (await CommandRun.NetfloorAsync("init", $"{a.Address}", "--follow", range, "-c", Config))
                .AssertSucceeded()
                .Error
        );
        Assert.Equal(found, (await CommandRun.NetfloorJsonAsync("discover", "-c", Config))["devices"].Items().Count());
    }

    public void Dispose()
    {
        _network.Dispose();
        _scratch.Dispose();
    }

    private Task<CommandRun> Init(params string[] options) =>
        CommandRun.NetfloorAsync([
            "init",
            .. _network.Routers.Select(router => $"{router.Agent.Address}"),
            "-c",
            Config,
            .. options,
        ]);
}
