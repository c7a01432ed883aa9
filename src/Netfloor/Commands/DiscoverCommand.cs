using System.CommandLine;
using Netfloor.Configuration;
using Netfloor.Output;
using Netfloor.Polling;
using Netfloor.Snmp;

namespace Netfloor.Commands;

internal static class DiscoverCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var (file, json) = (Options.Config(), Options.Json());
        var command = new Command("discover", "Read the devices once and show the links between them. Stores nothing.") { file, json };
        command.SetAction(async (given, stop) =>
        {
            var config = ConfigReader.Read(given.GetRequiredValue(file), time);
            var survey = await Survey.TakeAsync(config.Devices, device => new SnmpClient(device.Target, time), config.Discovery, time, stop);
            SurveyOutput.Write(terminal, survey, given.GetValue(json));
            if (survey.Devices.Count == 0 || survey.Devices.Any(device => device.Reading is not null))
            {
                return 0;
            }

            terminal.Tell($"netfloor: no device could be read. {survey.Devices[0].Name}: {survey.Devices[0].Notes[0]}.");
            return Cli.Failed;
        });
        return command;
    }
}
