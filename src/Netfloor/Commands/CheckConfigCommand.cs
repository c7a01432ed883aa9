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
        var pairEntryCount = config.Network.Pairs.Count;
        terminal.WriteWarnings(config.Warnings);
        if (parseResult.GetValue(_json))
        {
            terminal.WriteJson(
                new
                {
                    Valid = true,
                    Devices = deviceCount,
                    Pairs = pairEntryCount,
                    Warnings = config.Warnings.Select(warning => $"{warning}"),
                }
            );
            return;
        }

        var devices = DisplayFormat.Count(deviceCount, "device");
        terminal.WriteLine($"{config.File} is valid: {devices}, {DescribePairs(config)}.");
    }

    // How many pairs a from_each entry makes is not known until the devices have been discovered.
    private static string DescribePairs(ServiceConfig config)
    {
        var entries = config.Network.Pairs;
        var fromEachCount = entries.Count(entry => entry.FromEach.Count > 0);
        var pairs = DisplayFormat.Count(entries.Count - fromEachCount, "pair");
        if (fromEachCount == 0)
        {
            return pairs;
        }

        var noun = fromEachCount == 1 ? "entry" : "entries";
        var fromEach = $"{fromEachCount:N0} from_each {noun} (one pair for each matching node)";
        return fromEachCount == entries.Count ? fromEach : $"{pairs}, {fromEach}";
    }
}
