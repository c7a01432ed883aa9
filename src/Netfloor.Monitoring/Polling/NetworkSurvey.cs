using System.Collections.Concurrent;
using Netfloor.Discovery.Cabling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>One device of a <see cref="NetworkSurvey"/>.</summary>
/// <param name="Name">The name that the device's node would have in the model.</param>
/// <param name="Config">The address and credentials with which it was tried.</param>
/// <param name="Reading">Its tables, or null if they could not be read.</param>
/// <param name="Notes">The errors and warnings to show to the user.</param>
internal sealed record SurveyedDevice(
    string Name,
    DeviceConfig Config,
    DeviceReading? Reading,
    IReadOnlyList<string> Notes
);

/// <summary>A single discovery of the network for the <c>discover</c> and <c>init</c> commands.</summary>
/// <param name="Devices">Every device that was tried, including those found by following neighbours.</param>
/// <param name="Topology">The links between them.</param>
/// <param name="Groups">The sets of links that share a line card, a chassis or a physical port.</param>
internal sealed record NetworkSurvey(
    IReadOnlyList<SurveyedDevice> Devices,
    Topology Topology,
    IReadOnlyList<DeviceGroup> Groups
)
{
    /// <summary>Reads the devices, then the neighbours that may be followed, until no more are found.</summary>
    public static async Task<NetworkSurvey> RunAsync(
        IReadOnlyList<DeviceConfig> configured,
        Func<DeviceConfig, ISnmpClient> connect,
        DiscoverySettings settings,
        TimeProvider time,
        CancellationToken cancel
    )
    {
        var resultsByKey = new ConcurrentDictionary<string, ReadResult>();
        var follower = new NeighborFollower(settings.Follow, time);
        var allDevices = new List<DeviceConfig>();
        var unreadDevices = configured;
        NetworkSurvey survey;
        do
        {
            allDevices.AddRange(unreadDevices);
            await PollRound.RunAsync(unreadDevices, ReadAndKeepAsync, time, cancel);
            survey = Create(allDevices, resultsByKey, settings);
            unreadDevices = await follower.FollowAsync(survey.Topology.Strangers, allDevices, cancel);
        } while (unreadDevices.Count > 0);

        return survey;

        async Task ReadAndKeepAsync(DeviceConfig device) =>
            resultsByKey[device.Key] = await ReadAsync(connect(device), settings, cancel);
    }

    private static NetworkSurvey Create(
        List<DeviceConfig> configs,
        IReadOnlyDictionary<string, ReadResult> resultsByKey,
        DiscoverySettings settings
    )
    {
        var names = new DeviceNames(configs, storedNames: new Dictionary<string, string>());
        var surveyed = new List<SurveyedDevice>();
        var readDevices = new List<Device>();
        foreach (var config in configs)
        {
            var (reading, notes) = resultsByKey[config.Key];
            if (reading is not null)
            {
                if (names.AssignName(config, reading) is { } originalName)
                {
                    notes = [$"the same device as {originalName}, so it is counted once"];
                }
                else
                {
                    readDevices.Add(new Device(names.GetName(config), reading) { Aliases = config.Aliases });
                }
            }

            surveyed.Add(new SurveyedDevice(names.GetName(config), config, reading, notes));
        }

        var topology = TopologyBuilder.Build(readDevices, settings.Rules, []);
        return new NetworkSurvey(surveyed, topology, settings.FindsRiskGroups ? FindGroups(topology, readDevices) : []);
    }

    private static IReadOnlyList<DeviceGroup> FindGroups(Topology topology, List<Device> devices)
    {
        var readings = devices.ToDictionary(device => device.Name, device => device.Reading);
        var ports = new Dictionary<LinkEnd, Port?>();
        foreach (var link in topology.Links)
        {
            ports.TryAdd(link.Cable.From, link.FromPort);
            ports.TryAdd(link.Cable.To, link.ToPort);
        }

        var cables = topology.Links.Select(link => link.Cable).ToList();
        return DeviceGroupFinder.Find(cables, end => PortLocation.Locate(readings[end.Device], ports[end]!, []));
    }

    private static async Task<ReadResult> ReadAsync(
        ISnmpClient client,
        DiscoverySettings settings,
        CancellationToken cancel
    )
    {
        try
        {
            var reading = await DeviceReader.ReadAsync(client, settings.Protocols, cancel);
            return new ReadResult(reading, [.. reading.Warnings]);
        }
        catch (SnmpException failure) when (!cancel.IsCancellationRequested)
        {
            return new ReadResult(Reading: null, [failure.Message]);
        }
        catch (Exception exception) when (!cancel.IsCancellationRequested)
        {
            // The other devices are still worth showing, and the stack trace is what a bug report needs.
            const string Explanation = "it was not read because of a bug in netfloor; please report this:";
            return new ReadResult(Reading: null, [Explanation, .. exception.ToString().Split(Environment.NewLine)]);
        }
    }

    private sealed record ReadResult(DeviceReading? Reading, IReadOnlyList<string> Notes);
}
