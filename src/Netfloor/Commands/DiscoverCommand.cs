using System.Collections.Concurrent;
using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;
using Netfloor.Snmp;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor discover</c>, which reads each device once, over SNMP or from a recorded walk, and prints the
/// topology. It can also save the devices' responses as walks.
/// </summary>
internal sealed class DiscoverCommand(Terminal terminal, TimeProvider time)
{
    private readonly Option<string> _config = CommonOptions.CreateConfig(isRequired: false);
    private readonly Option<string> _walks = new("--walks")
    {
        Description = "Read recorded walks in place of a network: .snmprec files, or the output of snmpwalk.",
        HelpName = "DIR",
    };
    private readonly Option<string> _record = new("--record")
    {
        Description = "Write what each device answered, to report one that is misread.",
        HelpName = "DIR",
    };
    private readonly Option<bool> _json = CommonOptions.CreateJson();

    public Command Create()
    {
        var command = new Command("discover", "Read the devices once and show the links between them. Stores nothing.");
        command.AddOptions([_config, _walks, _record, _json]);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parseResult, CancellationToken stop)
    {
        var source = ReadDeviceSource(parseResult);
        var recordFolder = parseResult.GetValue(_record);
        if (recordFolder is not null)
        {
            WalkFolder.Prepare(recordFolder);
        }

        var recordersByDeviceKey = new ConcurrentDictionary<string, RecordingClient>();
        ISnmpClient CreateRecordingClient(DeviceConfig device)
        {
            var recorder = new RecordingClient(source.CreateClient(device));
            recordersByDeviceKey[device.Key] = recorder;
            return recorder;
        }

        var createClient = recordFolder is null ? source.CreateClient : CreateRecordingClient;
        var survey = await NetworkSurvey.RunAsync(source.Devices, createClient, source.Settings, time, stop);
        if (parseResult.GetValue(_json))
        {
            terminal.WriteJson(DiscoverJson.Create(survey));
        }
        else
        {
            DiscoverOutput.Print(terminal, survey);
        }

        if (recordFolder is not null)
        {
            WriteWalks(recordFolder, survey, recordersByDeviceKey);
        }

        if (survey.Devices.Count > 0 && survey.Devices.All(device => device.Reading is null))
        {
            var first = survey.Devices[0];
            terminal.WriteErrorLine($"netfloor: no device could be read. {first.Name}: {first.Notes[0]}.");
            return Cli.FailureExitCode;
        }

        return 0;
    }

    private DeviceSource ReadDeviceSource(ParseResult parseResult)
    {
        var config = parseResult.GetValue(_config) is { } path ? ConfigReader.Read(path, time) : null;
        terminal.WriteWarnings(config?.Warnings ?? []);
        if (parseResult.GetValue(_walks) is { } folder)
        {
            return ReadWalks(folder, config);
        }

        if (config is null)
        {
            throw new InputException("discover", "it needs devices to read", "Pass --config FILE, or --walks DIR");
        }

        return new DeviceSource(
            FileSdSource.ReadAllDevices(config),
            device => new SnmpClient(device.Target, time),
            config.Discovery
        );
    }

    private DeviceSource ReadWalks(string folder, ServiceConfig? config)
    {
        var warnings = new List<InputProblem>();
        var walks = WalkFolder.Read(folder, config?.Devices ?? [], warnings);
        terminal.WriteWarnings(warnings);

        // Neighbours are not followed, since only the devices in the folder can be read.
        var settings = (config?.Discovery ?? DiscoverySettings.Default) with { Follow = null };
        return new DeviceSource([.. walks.Keys], device => walks[device], settings);
    }

    private void WriteWalks(
        string folder,
        NetworkSurvey survey,
        ConcurrentDictionary<string, RecordingClient> recordersByDeviceKey
    )
    {
        var walks = survey.Devices.Select(device => (device.Name, recordersByDeviceKey[device.Config.Key].Recording));
        var count = WalkFolder.Write(folder, walks);
        terminal.WriteErrorLine(
            $"Wrote {DisplayFormat.Count(count, "walk")} to {folder}. "
                + "They hold names, addresses and port descriptions, but no credentials."
        );
    }

    /// <summary>The devices to read, and how to get an SNMP client for each.</summary>
    private sealed record DeviceSource(
        IReadOnlyList<DeviceConfig> Devices,
        Func<DeviceConfig, ISnmpClient> CreateClient,
        DiscoverySettings Settings
    );
}
