using System.CommandLine;
using System.Net.Sockets;
using Netfloor.Arguments;
using Netfloor.Demo;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;
using Netfloor.Service;

namespace Netfloor.Commands;

internal static class DemoCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var listen = CommonOptions.Parsed(
            "--listen",
            "ADDRESS",
            ConfigReader.ListenSyntax(ServiceConfig.DefaultPort),
            $"Where to serve. Default: 127.0.0.1:{ServiceConfig.DefaultPort}, or a free port if that is taken."
        );
        var routers = CommonOptions.Parsed(
            "--routers",
            "N",
            Syntax.WholeNumber(DemoNetwork.CoreRouterCount, 2000),
            $"How many to simulate. Default: {DemoNetwork.CoreRouterCount}."
        );
        var command = new Command("demo", "Run the whole service against simulated routers. Needs no set-up.")
        {
            listen,
            routers,
        };
        command.SetAction(
            async (given, stop) =>
            {
                var folder = Directory.CreateTempSubdirectory("netfloor-demo-");
                try
                {
                    await RunAsync(
                        folder.FullName,
                        given.GetValue(listen)?.ToString(),
                        given.GetValue(routers) ?? DemoNetwork.CoreRouterCount,
                        terminal,
                        time,
                        stop
                    );
                }
                finally
                {
                    folder.Delete(recursive: true);
                }
            }
        );
        return command;
    }

    private static async Task RunAsync(
        string folder,
        string? listen,
        int routers,
        Terminal terminal,
        TimeProvider time,
        CancellationToken stop
    )
    {
        using var network = new DemoNetwork(time, routers);
        var file = Path.Combine(folder, "netfloor.yaml");
        network.WriteHistory(Path.Combine(folder, "data"), time.GetUtcNow());
        await using var service = await StartAsync(listen ?? $"127.0.0.1:{ServiceConfig.DefaultPort}");
        terminal.WriteLine(
            $"netfloor demo: {network.Simulation.Routers.Count} simulated routers answer SNMP on loopback, and the real service polls them."
        );
        terminal.WriteLine("Their year of outage history is synthetic.");
        terminal.WriteLine();
        terminal.WriteLine($"  Page     {service.Url}/");
        terminal.WriteLine($"  Metrics  {service.Url}/metrics");
        terminal.WriteLine($"  Config   {file}");
        terminal.WriteLine();
        terminal.WriteLine("Press Ctrl+C to stop.");

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop, service.Stopping);
        var story = new DemoScript(network, service, terminal, time).RunAsync(ending.Token);
        await service.WaitAsync(stop);
        await story.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        async Task<MonitorService> StartAsync(string address)
        {
            await File.WriteAllTextAsync(file, network.CreateConfig(address, time.GetUtcNow()), stop);
            try
            {
                return await MonitorService.StartAsync(ConfigReader.Read(file, time), time);
            }
            catch (IOException taken)
                when (listen is null
                    && taken.GetBaseException() is SocketException
                    && !address.EndsWith(":0", StringComparison.Ordinal)
                )
            {
                return await StartAsync("127.0.0.1:0");
            }
        }
    }
}
