using System.CommandLine;
using System.Net.Sockets;
using Netfloor.Arguments;
using Netfloor.Demo;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;
using Netfloor.Service;
using Netfloor.Snmp;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor demo</c>, which runs the real service against simulated routers on loopback while a script
/// causes and repairs faults. The config and the history live in a temporary folder.
/// </summary>
internal sealed class DemoCommand(Terminal terminal, TimeProvider time)
{
    private const int MaxRouters = 2000;
    private const string AnyFreePortAddress = "127.0.0.1:0";
    private static readonly string DefaultAddress = $"127.0.0.1:{ServiceConfig.DefaultPort}";

    private readonly Option<HostPort?> _listen = CommonOptions.CreateParsed(
        "--listen",
        "ADDRESS",
        ConfigReader.ListenSyntax(ServiceConfig.DefaultPort),
        $"Where to serve. Default: {DefaultAddress}, or a free port if that is taken."
    );
    private readonly Option<int?> _routers = CommonOptions.CreateParsed(
        "--routers",
        "N",
        Syntax.WholeNumber(DemoNetwork.CoreRouterCount, MaxRouters),
        $"How many to simulate. Default: {DemoNetwork.CoreRouterCount}."
    );

    public Command Create()
    {
        var command = new Command("demo", "Run the whole service against simulated routers. Needs no set-up.");
        command.AddOptions([_listen, _routers]);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parseResult, CancellationToken stop)
    {
        var folder = Directory.CreateTempSubdirectory("netfloor-demo-");
        try
        {
            await RunInFolderAsync(folder.FullName, parseResult, stop);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private async Task RunInFolderAsync(string folder, ParseResult parseResult, CancellationToken stop)
    {
        using var network = new DemoNetwork(time, parseResult.GetValue(_routers) ?? DemoNetwork.CoreRouterCount);
        network.WriteHistory(Path.Combine(folder, "data"), time.GetUtcNow());
        var configPath = Path.Combine(folder, "netfloor.yaml");
        var requestedAddress = parseResult.GetValue(_listen)?.ToString();
        await using var service = await StartServiceAsync(network, configPath, requestedAddress, stop);
        PrintIntroduction(network, service, configPath);

        using var scriptCancellation = CancellationTokenSource.CreateLinkedTokenSource(stop, service.Stopping);
        var script = new DemoScript(network, service, terminal, time).RunAsync(scriptCancellation.Token);
        await service.WaitAsync(stop);

        // The script never ends by itself, so it ends with an exception when it is cancelled.
        await script.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Writes the config and starts the service. If the user asked for no address and the default port is taken, the
    /// service listens on a free port.
    /// </summary>
    private async Task<MonitorService> StartServiceAsync(
        DemoNetwork network,
        string configPath,
        string? requestedAddress,
        CancellationToken stop
    )
    {
        await File.WriteAllTextAsync(
            configPath,
            network.CreateConfig(requestedAddress ?? DefaultAddress, time.GetUtcNow()),
            stop
        );
        try
        {
            return await MonitorService.StartAsync(ConfigReader.Read(configPath, time), time);
        }
        catch (IOException exception) when (requestedAddress is null && exception.GetBaseException() is SocketException)
        {
            return await StartServiceAsync(network, configPath, AnyFreePortAddress, stop);
        }
    }

    private void PrintIntroduction(DemoNetwork network, MonitorService service, string configPath)
    {
        terminal.WriteLine(
            $"netfloor demo: {network.Simulation.Routers.Count} simulated routers answer SNMP on loopback, "
                + "and the real service polls them."
        );
        terminal.WriteLine("Their year of outage history is synthetic.");
        terminal.WriteLine();
        terminal.WriteLine($"  Page     {service.Url}/");
        terminal.WriteLine($"  Metrics  {service.Url}/metrics");
        terminal.WriteLine($"  Config   {configPath}");
        terminal.WriteLine();
        terminal.WriteLine("Press Ctrl+C to stop.");
    }
}
