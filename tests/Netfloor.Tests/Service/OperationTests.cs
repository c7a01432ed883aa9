using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace Netfloor.Tests.Service;

/// <summary>Tests how an operator controls the service: reloading its config, and running it under systemd.</summary>
public class OperationTests
{
    [Fact]
    public async Task A_reload_takes_new_pairs_and_devices_and_a_bad_one_leaves_the_old_config_running()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();

        // The running config does not allow a reload over HTTP, so the first reload must be made directly.
        harness.Config["web"] = "{enable_reload: true}";
        Assert.Equal(HttpStatusCode.Forbidden, await WriteConfigAndReloadAsync(harness));
        Assert.Null(await harness.Service.Reloader.ReloadAsync());

        harness.Network.Connect("c", "d");
        harness.Config["pairs"] = "[{name: q, from: a, to: d}]";
        harness.Config["analysis"] = "{weights: significance}";
        Assert.Equal(HttpStatusCode.OK, await WriteConfigAndReloadAsync(harness));
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.True(scrape.LowerBound("q", "live") > 0.5);
            Assert.Null(scrape["pair_min_cut_size", "p", "live"]);
        });
        var response = await harness.GetApiAsync("pairs");
        AssertClose(2.0 / 9 / 2, response["pairs"][0]["weight"].Number());

        // The data folder cannot change without a restart, and a pair needs ends.
        foreach (var (key, badValue) in new[] { ("data_dir", "elsewhere"), ("pairs", "[{name: r}]") })
        {
            harness.Config[key] = badValue;
            Assert.Equal(HttpStatusCode.InternalServerError, await WriteConfigAndReloadAsync(harness));
            await harness.WaitForMetricsAsync(scrape =>
            {
                Assert.Equal(0, scrape["config_last_reload_successful"]);
                Assert.True(scrape.LowerBound("q", "live") > 0.5);
            });
        }

        // This waits until the cut shows in the metrics, which proves that the service is still polling.
        await harness.SetCutAsync(harness.CableAB, isCut: true);
    }

    [Fact]
    public async Task Under_systemd_it_says_that_it_is_ready_logs_JSON_and_reloads_on_SIGHUP()
    {
        Prerequisites.RequireLinux();
        await using var harness = new ServiceHarness();
        harness.Config["log"] = "{format: json}";

        // This router's name has a line break and a terminal escape sequence, which must not reach the log unescaped.
        harness.Network.Connect("a", "forged\n\e[2J");

        // The test's own socket stands in for systemd's notification socket.
        var notifyPath = harness.Scratch.PathOf("notify");
        using var notifySocket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        notifySocket.Bind(new UnixDomainSocketEndPoint(notifyPath));
        using var service = new ChildProcess(
            [.. ChildProcess.NetfloorCommand, "run", "-c", harness.WriteConfig()],
            environment: new() { ["NOTIFY_SOCKET"] = notifyPath }
        );
        var buffer = new byte[100];
        var length = await notifySocket.ReceiveAsync(buffer).WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal("READY=1", Encoding.ASCII.GetString(buffer, 0, length));

        await service.SignalAsync("HUP");
        await Eventually.Passes(() =>
            Assert.True(service.Error.Contains("Reloaded") && service.Error.Contains("forged"), service.Error)
        );

        await service.SignalAsync("TERM");
        var run = await service.WaitForExitAsync();
        var entries = run.AssertSucceeded().ErrorLines.Select(line => JsonNode.Parse(line)).ToList();
        Assert.Contains(entries, entry =>
            (string)entry["link"] == ServiceHarness.AB && (string)entry["level"] == "info"
        );
        Assert.DoesNotContain('\e', service.Error);
    }

    private static async Task<HttpStatusCode> WriteConfigAndReloadAsync(ServiceHarness harness)
    {
        harness.WriteConfig();
        using var response = await MetricsScrape.Http.PostAsync(harness.Service.Url + "/-/reload", content: null);
        return response.StatusCode;
    }
}
