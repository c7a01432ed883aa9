using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace Netfloor.Tests.Service;

public class OperationTests
{
    [Fact]
    public async Task A_reload_takes_new_pairs_and_devices_and_a_bad_one_leaves_the_old_config_running()
    {
        await using var rig = new ServiceHarness();
        await rig.StartHealthyAsync();
        async Task<HttpStatusCode> Reload()
        {
            rig.WriteConfig();
            return (await MetricsScrape.Http.PostAsync(rig.Service.Url + "/-/reload", null)).StatusCode;
        }

        rig.Config["web"] = "{enable_reload: true}";
        Assert.Equal(HttpStatusCode.Forbidden, await Reload());
        Assert.Null(await rig.Service.Reloader.ReloadAsync());

        rig.Network.Connect("c", "d");
        (rig.Config["pairs"], rig.Config["analysis"]) = ("[{name: q, from: a, to: d}]", "{weights: significance}");
        Assert.Equal(HttpStatusCode.OK, await Reload());
        await rig.WaitForMetricsAsync(scrape =>
            Assert.True(scrape.LowerBound("q", "live") > 0.5 && scrape["pair_min_cut_size", "p", "live"] is null)
        );
        AssertClose(2.0 / 9 / 2, (await rig.GetApiAsync("pairs"))["pairs"][0]["weight"].Number());

        foreach (var (key, value) in new[] { ("data_dir", "elsewhere"), ("pairs", "[{name: r}]") })
        {
            rig.Config[key] = value;
            Assert.Equal(HttpStatusCode.InternalServerError, await Reload());
            await rig.WaitForMetricsAsync(scrape =>
                Assert.True(scrape["config_last_reload_successful"] == 0 && scrape.LowerBound("q", "live") > 0.5)
            );
        }

        await rig.SetCutAsync(rig.CableAB, true);
    }

    [Fact]
    public async Task Under_systemd_it_says_that_it_is_ready_logs_JSON_and_reloads_on_SIGHUP()
    {
        Prerequisites.RequireLinux();
        await using var rig = new ServiceHarness();
        rig.Config["log"] = "{format: json}";
        rig.Network.Connect("a", "forged\n\e[2J");
        using var manager = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        manager.Bind(new UnixDomainSocketEndPoint(rig.Scratch.PathOf("notify")));
        using var service = new ChildProcess(
            [.. ChildProcess.NetfloorCommand, "run", "-c", rig.WriteConfig()],
            new() { ["NOTIFY_SOCKET"] = rig.Scratch.PathOf("notify") }
        );
        var message = new byte[100];
        Assert.Equal(
            "READY=1",
            Encoding.ASCII.GetString(message, 0, await manager.ReceiveAsync(message).WaitAsync(TimeSpan.FromMinutes(1)))
        );

        await service.SignalAsync("HUP");
        await Eventually.Passes(() =>
            Assert.True(service.Error.Contains("Reloaded") && service.Error.Contains("forged"), service.Error)
        );
        await service.SignalAsync("TERM");
        var lines = (await service.WaitForExitAsync())
            .AssertSucceeded()
            .ErrorLines.Select(line => JsonNode.Parse(line))
            .ToList();
        Assert.Contains(lines, line => (string)line["link"] == ServiceHarness.AB && (string)line["level"] == "info");
        Assert.DoesNotContain('\e', service.Error);
    }
}
