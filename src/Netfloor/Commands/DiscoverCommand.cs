using System.Collections.Concurrent;
using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;
using Netfloor.Snmp;

namespace Netfloor.Commands;

internal static class DiscoverCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var (file, json) = (CommonOptions.Config(required: false), CommonOptions.Json());
        var walks = new Option<string>("--walks")
        {
            Description = "Read recorded walks in place of a network: .snmprec files, or the output of snmpwalk.",
            HelpName = "DIR",
        };
        var record = new Option<string>("--record")
        {
            Description = "Write what each device answered, to report one that is misread.",
            HelpName = "DIR",
        };
        var command = new Command("discover", "Read the devices once and show the links between them. Stores nothing.")
        {
            file,
            walks,
            record,
            json,
        };
        command.SetAction(
            async (given, stop) =>
            {
                var config = given.GetValue(file) is { } path ? ConfigReader.Read(path, time) : null;
                terminal.WriteWarnings(config?.Warnings ?? []);
                var (devices, connect, settings) = given.GetValue(walks) is { } folder
                    ? Recorded(folder, config, terminal)
                    : Live(
                        config
                            ?? throw new InputException(
                                "discover",
                                "it needs devices to read",
                                "Pass --config FILE, or --walks DIR"
                            ),
                        time
                    );
                var (target, recorders) = (given.GetValue(record), new ConcurrentDictionary<string, RecordingClient>());
                if (target is not null)
                {
                    WalkFolder.Prepare(target);
                }

                var survey = await NetworkSurvey.RunAsync(
                    devices,
                    device =>
                        target is null ? connect(device) : recorders[device.Key] = new RecordingClient(connect(device)),
                    settings,
                    time,
                    stop
                );
                DiscoverOutput.Write(terminal, survey, given.GetValue(json));
                if (target is not null)
                {
                    var written = WalkFolder.Write(
                        target,
                        survey.Devices.Select(device => (device.Name, recorders[device.Config.Key].Recording))
                    );
                    terminal.WriteErrorLine(
                        $"Wrote {DisplayFormat.Count(written, "walk")} to {target}. They hold names, addresses and port descriptions, but no credentials."
                    );
                }

                if (survey.Devices.Count == 0 || survey.Devices.Any(device => device.Reading is not null))
                {
                    return 0;
                }

                terminal.WriteErrorLine(
                    $"netfloor: no device could be read. {survey.Devices[0].Name}: {survey.Devices[0].Notes[0]}."
                );
                return Cli.FailureExitCode;
            }
        );
        return command;
    }

    private static Source Live(ServiceConfig config, TimeProvider time) =>
        new(FileSdSource.ReadAllDevices(config), device => new SnmpClient(device.Target, time), config.Discovery);

    private static Source Recorded(string folder, ServiceConfig? config, Terminal terminal)
    {
        var warnings = new List<InputProblem>();
        var walks = WalkFolder.Read(folder, config?.Devices ?? [], warnings);
        terminal.WriteWarnings(warnings);
        return new Source(
            [.. walks.Keys],
            device => walks[device],
            (config?.Discovery ?? DiscoverySettings.Default) with
            {
                Follow = null,
            }
        );
    }

    private sealed record Source(
        IReadOnlyList<DeviceConfig> Devices,
        Func<DeviceConfig, ISnmpClient> Connect,
        DiscoverySettings Settings
    );
}
