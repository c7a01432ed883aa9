using System.CommandLine;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Hosting.Systemd;
using Netfloor.Arguments;
using Netfloor.Monitoring.Settings;
using Netfloor.Service;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor run</c>, which runs the monitoring service until it is stopped. It reloads the config on
/// SIGHUP, and tells systemd when the service is ready.
/// </summary>
internal sealed class RunCommand(TimeProvider time)
{
    private readonly Option<string> _config = CommonOptions.CreateConfig();

    public Command Create()
    {
        var command = new Command(
            "run",
            "Run the service: poll, learn, analyse and export. SIGHUP reloads the config."
        );
        command.Add(_config);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task ReloadOnceStartedAsync(Task<MonitorService> startup)
    {
        var service = await startup;
        await service.Reloader.ReloadAsync();
    }

    private async Task RunAsync(ParseResult parseResult, CancellationToken stop)
    {
        // The handler is registered first, since SIGHUP would otherwise end a service that is still starting.
        var startup = new TaskCompletionSource<MonitorService>();
        using var sighupRegistration = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            _ = Task.Run(() => ReloadOnceStartedAsync(startup.Task), CancellationToken.None);
        });
        var config = ConfigReader.Read(parseResult.GetRequiredValue(_config), time);
        await using var service = await MonitorService.StartAsync(config, time);
        startup.SetResult(service);

        // The host's built-in support detects systemd by inspecting other processes, which the shipped unit file
        // hides. So the notification is sent directly.
        new SystemdNotifier().Notify(ServiceState.Ready);
        await service.WaitAsync(stop);
    }
}
