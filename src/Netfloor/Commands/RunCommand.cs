using System.CommandLine;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Hosting.Systemd;
using Netfloor.Arguments;
using Netfloor.Monitoring.Settings;
using Netfloor.Service;

namespace Netfloor.Commands;

internal static class RunCommand
{
    public static Command Create(TimeProvider time)
    {
        var config = CommonOptions.Config();
        var command = new Command("run", "Run the service: poll, learn, analyse and export. SIGHUP reloads the config.")
        {
            config,
        };
        command.SetAction(
            async (given, stop) =>
            {
                // Caught from the first moment, since the signal would otherwise end a service that is still starting.
                var started = new TaskCompletionSource<MonitorService>();
                using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
                {
                    signal.Cancel = true;
                    _ = Task.Run(async () => await (await started.Task).Reloader.ReloadAsync(), CancellationToken.None);
                });
                await using var service = await MonitorService.StartAsync(
                    ConfigReader.Read(given.GetRequiredValue(config), time),
                    time
                );
                started.SetResult(service);

                // The host's own support looks for systemd among the processes, which the shipped unit hides from it.
                new SystemdNotifier().Notify(ServiceState.Ready);
                await service.WaitAsync(stop);
            }
        );
        return command;
    }
}
