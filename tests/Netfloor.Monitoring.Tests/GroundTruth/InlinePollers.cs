using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Pollers without threads or timers: requests wait in a set until the test has them served.</summary>
/// <remarks>The simulated agents answer at once, so no task is ever waited for.</remarks>
internal sealed class InlinePollers(Func<DeviceConfig, ISnmpClient> connect, TimeProvider time) : IDevicePollers
{
    private readonly HashSet<string> _keysToRead = [];
    private readonly HashSet<string> _keysToPoll = [];
    private Dictionary<string, DeviceProbe> _probesByKey = [];

    public IReadOnlyCollection<DeviceProbe> Probes => _probesByKey.Values;

    public bool HasRequests => _keysToRead.Count + _keysToPoll.Count > 0;

    /// <summary>Polls a device as <see cref="DeviceSession"/> does, which reads one that has no tables yet.</summary>
    public static DeviceEvent Poll(DeviceProbe probe) =>
        probe.Reading is null
            ? Read(probe)
            : new PollCompleted(probe.Config, probe.PollAsync(default).GetAwaiter().GetResult());

    public static DeviceEvent Read(DeviceProbe probe)
    {
        var reading = probe.ReadAsync(default);
        if (reading.IsCompletedSuccessfully)
        {
            return new TablesRead(probe.Config, reading.Result);
        }

        var failure = Assert.IsType<SnmpException>(reading.Exception.InnerException);
        return probe.Reading is null
            ? new PollCompleted(probe.Config, new PollOutcome([], null, failure.Message, TimeSpan.Zero))
            : new TableReadFailed(probe.Config, failure.Message);
    }

    public void UseInstructions(IReadOnlyList<PollingInstruction> instructions)
    {
        var probesByKey = new Dictionary<string, DeviceProbe>();
        foreach (var (device, name, watchedPorts, protocols, routeQueries) in instructions)
        {
            var probe = _probesByKey.GetValueOrDefault(device.Key);
            if (!ReferenceEquals(probe?.Config, device))
            {
                probe = new DeviceProbe(device, connect(device), time);
            }

            probe.Name = name;
            probe.Watched = watchedPorts;
            probe.RouteQueries = routeQueries;
            probe.Protocols = protocols;
            probesByKey.Add(device.Key, probe);
        }

        _probesByKey = probesByKey;
    }

    public void RequestReads(IReadOnlyList<DeviceConfig> devices) =>
        _keysToRead.UnionWith(devices.Select(device => device.Key));

    public void RequestPolls(IReadOnlyList<DeviceConfig> devices) =>
        _keysToPoll.UnionWith(devices.Select(device => device.Key));

    public List<DeviceProbe> TakeReadRequests() => Take(_keysToRead);

    public List<DeviceProbe> TakePollRequests() => Take(_keysToPoll);

    private List<DeviceProbe> Take(HashSet<string> keys)
    {
        var probes = keys.Select(_probesByKey.GetValueOrDefault).OfType<DeviceProbe>().ToList();
        keys.Clear();
        return probes;
    }
}
