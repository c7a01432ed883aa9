using System.CommandLine;
using Netfloor.Configuration;
using Netfloor.Service;

namespace Netfloor.Commands;

internal static class RunCommand
{
    public static Command Create(TimeProvider time)
    {
        var config = Options.Config();
        var command = new Command("run", "Run the service: poll, learn, analyse and export.") { config };
        command.SetAction(async (given, stop) =>
        {
            await using var service = await MonitorService.StartAsync(ConfigReader.Read(given.GetRequiredValue(config), time), time);
            await service.WaitAsync(stop);
        });
        return command;
    }
}
