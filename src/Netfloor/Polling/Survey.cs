using Netfloor.Configuration;
using Netfloor.Discovery;
using Netfloor.Snmp;

namespace Netfloor.Polling;

/// <param name="Name">As the model would know it.</param>
/// <param name="Address">Where it was read.</param>
/// <param name="Reading">Null if it could not be.</param>
/// <param name="Notes">What went wrong.</param>
internal sealed record SurveyedDevice(string Name, string Address, DeviceReading? Reading, IReadOnlyList<string> Notes);

/// <summary>One look at the network, with nothing stored.</summary>
internal sealed record Survey(IReadOnlyList<SurveyedDevice> Devices, Topology Topology)
{
    public static async Task<Survey> TakeAsync(
        IReadOnlyList<DeviceConfig> configured, Func<DeviceConfig, ISnmpClient> connect, DiscoverySettings settings, TimeProvider time, CancellationToken cancel)
    {
        var outcomes = new System.Collections.Concurrent.ConcurrentDictionary<string, (DeviceReading? Reading, string? Failure)>();
        await Rounds.RunAsync(configured, async device => outcomes[device.Key] = await ReadAsync(connect(device), cancel), time, cancel);

        var names = new DeviceNames(configured, new Dictionary<string, string>());
        var (surveyed, devices) = (new List<SurveyedDevice>(), new List<Device>());
        foreach (var device in configured)
        {
            var (reading, failure) = outcomes[device.Key];
            var twin = reading is null ? null : names.Learn(device, reading);
            if (reading is not null && twin is null)
            {
                devices.Add(new Device(names.Of(device), reading) { Aliases = device.Aliases });
            }

            string[] notes = failure is not null ? [failure] : twin is not null ? [$"the same device as {twin}, so it is counted once"] : [.. reading!.Warnings];
            surveyed.Add(new SurveyedDevice(names.Of(device), device.Target.Address.ToString(), reading, notes));
        }

        return new Survey(surveyed, TopologyBuilder.Build(devices, settings.Rules, []));
    }

    private static async Task<(DeviceReading?, string?)> ReadAsync(ISnmpClient client, CancellationToken cancel)
    {
        try
        {
            return (await DeviceReader.ReadAsync(client, cancel), null);
        }
        catch (Exception failure) when (!cancel.IsCancellationRequested)
        {
            return (null, failure.Message);
        }
    }
}
