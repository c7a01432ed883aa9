using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class CheckConfigCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var (file, json) = (Options.Config(), Options.Json());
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
            var devices = FileSdSource.WithListed(config).Count;
            terminal.Warn(config.Warnings);
            if (given.GetValue(json))
            {
                terminal.Json(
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
                terminal.Line(
                    $"{config.File} is valid: {Readable.Count(devices, "device")}, {Readable.Count(config.Network.Pairs.Count, "pair")}."
                );
            }
        });
        return command;
    }
}
