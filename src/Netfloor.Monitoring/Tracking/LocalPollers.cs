using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Polls every device from this process, with one session each, and posts the results as events.</summary>
internal sealed class LocalPollers(
    Action<TrackingEvent> post,
    JobHealth health,
    TimeProvider time,
    CancellationToken stop
) : IDevicePollers
{
    private readonly ReadRateLimiter _readLimiter = new(time);
    private Dictionary<string, DeviceSession> _sessionsByKey = [];

    /// <summary>The list is replaced and never edited, so any thread may read it.</summary>
    public IReadOnlyList<DeviceSession> Sessions { get; private set; } = [];

    public void UseInstructions(IReadOnlyList<PollingInstruction> instructions)
    {
        var sessionsByKey = new Dictionary<string, DeviceSession>(instructions.Count);
        foreach (var instruction in instructions)
        {
            var session = _sessionsByKey.GetValueOrDefault(instruction.Device.Key);
            if (session is null || !ReferenceEquals(session.Probe.Config, instruction.Device))
            {
                session = CreateSession(instruction.Device);
            }

            session.Probe.Name = instruction.Name;
            session.Probe.Watched = instruction.WatchedPorts;
            session.Probe.RouteQueries = instruction.RouteQueries;
            session.Probe.Protocols = instruction.Protocols;
            sessionsByKey.Add(instruction.Device.Key, session);
        }

        _sessionsByKey = sessionsByKey;
        Sessions = [.. sessionsByKey.Values];
    }

    public void RequestReads(IReadOnlyList<DeviceConfig> devices)
    {
        foreach (var device in devices)
        {
            _sessionsByKey[device.Key].ReadSoon();
        }
    }

    public void RequestPolls(IReadOnlyList<DeviceConfig> devices)
    {
        foreach (var device in devices)
        {
            _sessionsByKey[device.Key].PollSoon();
        }
    }

    private DeviceSession CreateSession(DeviceConfig device)
    {
        var probe = new DeviceProbe(device, new SnmpClient(device.Target, time), time);
        return new DeviceSession(probe, new EventPoster(device, post), _readLimiter, health, time, stop);
    }

    private sealed class EventPoster(DeviceConfig device, Action<TrackingEvent> post) : IDeviceSessionListener
    {
        public void OnTablesRead(DeviceReading reading) => post(new TablesRead(device, reading));

        public void OnTableReadFailed(string cause) => post(new TableReadFailed(device, cause));

        public void OnPollCompleted(PollOutcome outcome) => post(new PollCompleted(device, outcome));

        public void OnAborted() => post(new AttemptAborted(device));
    }
}
