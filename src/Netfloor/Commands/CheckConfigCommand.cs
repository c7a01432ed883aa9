using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>Implements <c>netfloor check-config</c>, which validates a config without contacting anything.</summary>
internal sealed class CheckConfigCommand(Terminal terminal, TimeProvider time)
{
    private readonly Option<string> _config = CommonOptions.CreateConfig();
    private readonly Option<bool> _json = CommonOptions.CreateJson();

    public Command Create()
    {
        var command = new Command(
            "check-config",
            "Check a config file, and list every error with its line. Contacts nothing."
        );
        command.AddOptions([_config, _json]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parseResult)
    {
        // An invalid config throws an InputException, whose problems Cli prints.
        var config = ConfigReader.Read(parseResult.GetRequiredValue(_config), time);
        var deviceCount = FileSdSource.ReadAllDevices(config).Count;
        var pairCount = config.Network.Pairs.Count;
        terminal.WriteWarnings(config.Warnings);
        if (parseResult.GetValue(_json))
        {
            terminal.WriteJson(
                new
                {
                    Valid = true,
                    Devices = deviceCount,
                    Pairs = pairCount,
                    Warnings = config.Warnings.Select(warning => $"{warning}"),
                }
            );
            return;
        }

        var devices = DisplayFormat.Count(deviceCount, "device");
        var pairs = DisplayFormat.Count(pairCount, "pair");
        terminal.WriteLine($"{config.File} is valid: {devices}, {pairs}.");
    }
}
