using System.Collections.Concurrent;
using Netfloor.Discovery.Cabling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <param name="Name">As the model would know it.</param>
/// <param name="Config">Where it was read.</param>
/// <param name="Reading">Null if it could not be.</param>
/// <param name="Notes">What went wrong.</param>
internal sealed record SurveyedDevice(
    string Name,
    DeviceConfig Config,
    DeviceReading? Reading,
    IReadOnlyList<string> Notes
);

/// <summary>One look at the network, with nothing stored.</summary>
internal sealed record NetworkSurvey(
    IReadOnlyList<SurveyedDevice> Devices,
    Topology Topology,
    IReadOnlyList<DeviceGroup> Groups
)
{
    public static async Task<NetworkSurvey> RunAsync(
        IReadOnlyList<DeviceConfig> configured,
        Func<DeviceConfig, ISnmpClient> connect,
        DiscoverySettings settings,
        TimeProvider time,
        CancellationToken cancel
    )
    {
        var outcomes = new ConcurrentDictionary<string, (DeviceReading? Reading, string? Failure)>();
        var (all, follower) = (new List<DeviceConfig>(), new NeighborFollower(settings.Follow, time));
        for (var fresh = configured; ; )
        {
            all.AddRange(fresh);
            await PollRound.RunAsync(
                fresh,
                async device => outcomes[device.Key] = await ReadAsync(connect(device), settings, cancel),
                time,
                cancel
            );
            var survey = Of(all, outcomes, settings);
            if ((fresh = await follower.FollowAsync(survey.Topology.Strangers, all, cancel)).Count == 0)
            {
                return survey;
            }
        }
    }

    private static NetworkSurvey Of(
        List<DeviceConfig> configured,
        IReadOnlyDictionary<string, (DeviceReading? Reading, string? Failure)> outcomes,
        DiscoverySettings settings
    )
    {
        var names = new DeviceNames(configured, new Dictionary<string, string>());
        var (surveyed, devices) = (new List<SurveyedDevice>(), new List<Device>());
        foreach (var device in configured)
        {
            var (reading, failure) = outcomes[device.Key];
            var twin = reading is null ? null : names.AssignName(device, reading);
            if (reading is not null && twin is null)
            {
                devices.Add(new Device(names.GetName(device), reading) { Aliases = device.Aliases });
            }

            string[] notes =
                failure is not null ? [failure]
                : twin is not null ? [$"the same device as {twin}, so it is counted once"]
                : [.. reading!.Warnings];
            surveyed.Add(new SurveyedDevice(names.GetName(device), device, reading, notes));
        }

        var (topology, readings) = (
            TopologyBuilder.Build(devices, settings.Rules, []),
            devices.ToDictionary(device => device.Name, device => device.Reading)
        );
        var ports = topology
            .Links.SelectMany(link =>
                new[] { (End: link.Cable.From, Port: link.FromPort), (End: link.Cable.To, Port: link.ToPort) }
            )
            .ToLookup(x => x.End, x => x.Port!);
        var cables = topology.Links.Where(_ => settings.FindsRiskGroups).Select(link => link.Cable).ToList();
        return new NetworkSurvey(
            surveyed,
            topology,
            DeviceGroupFinder.Find(cables, end => PortLocation.Locate(readings[end.Device], ports[end].First(), []))
        );
    }

    private static async Task<(DeviceReading?, string?)> ReadAsync(
        ISnmpClient client,
        DiscoverySettings settings,
        CancellationToken cancel
    )
    {
        try
        {
            return (await DeviceReader.ReadAsync(client, settings.Protocols, cancel), null);
        }
        catch (Exception failure) when (!cancel.IsCancellationRequested)
        {
            return (null, failure.Message);
        }
    }
}
