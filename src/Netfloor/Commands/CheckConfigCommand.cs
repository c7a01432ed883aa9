using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class CheckConfigCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var (file, json) = (CommonOptions.Config(), CommonOptions.Json());
        var command = new Command(
            "check-config",
            "Check a config file, and list every error with its line. Contacts nothing."
        )
        {
            file,
            json,
        };
        command.SetAction(given =>
        {
            var config = ConfigReader.Read(given.GetRequiredValue(file), time);
            var devices = FileSdSource.ReadAllDevices(config).Count;
            terminal.WriteWarnings(config.Warnings);
            if (given.GetValue(json))
            {
                terminal.WriteJson(
                    new
                    {
                        Valid = true,
                        Devices = devices,
                        Pairs = config.Network.Pairs.Count,
                        Warnings = config.Warnings.Select(warning => $"{warning}"),
                    }
                );
            }
            else
            {
                terminal.WriteLine(
                    $"{config.File} is valid: {DisplayFormat.Count(devices, "device")}, {DisplayFormat.Count(config.Network.Pairs.Count, "pair")}."
                );
            }
        });
        return command;
    }
}
