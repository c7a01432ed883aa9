using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>An input of <see cref="TrackedNetwork.Apply"/>: something that has happened outside it.</summary>
internal abstract record TrackingEvent;

/// <summary>The config or the list of devices to poll has been loaded or has changed.</summary>
internal sealed record ConfigChanged(ServiceConfig Config, IReadOnlyList<DeviceConfig> Devices) : TrackingEvent
{
    /// <summary>In a cluster, the tables that instances have read already. It is null in a single service.</summary>
    public SharedReadings? SharedReadings { get; init; }
}

/// <summary>Device tables that the instances of a cluster have read and stored.</summary>
/// <param name="ByDeviceKey">The latest tables of each device.</param>
/// <param name="AreRecent">Whether they may be used without being read again.</param>
internal sealed record SharedReadings(IReadOnlyDictionary<string, DeviceReading> ByDeviceKey, bool AreRecent);

/// <summary>Devices are polled at this interval from now on. A much longer gap counts as unobserved time.</summary>
internal sealed record PollIntervalChanged(TimeSpan Interval) : TrackingEvent;

/// <summary>
/// Time has passed. Overdue devices must be noticed, and the history must record how far polling has got.
/// </summary>
internal sealed record TimerElapsed : TrackingEvent;

/// <summary>The machine's wall clock has been set forward or back.</summary>
internal sealed record ClockStepped : TrackingEvent;

/// <summary>Another process has imported outages, which gives each component these totals.</summary>
internal sealed record OutagesImported(IReadOnlyDictionary<ComponentId, long> OutageCounts) : TrackingEvent;

/// <summary>A topology that <see cref="TrackingResult.TopologyToBuild"/> asked for is finished.</summary>
/// <param name="Input">The tables from which the topology was built.</param>
/// <param name="Topology">The result, or null if the build failed.</param>
/// <param name="FinishedAt">When the build ended.</param>
/// <param name="Duration">How long the build took.</param>
internal sealed record TopologyBuilt(
    TopologyInput Input,
    Topology? Topology,
    DateTimeOffset FinishedAt,
    TimeSpan Duration
) : TrackingEvent;

/// <summary>News of one device. It is ignored if the device has been removed or reconfigured since.</summary>
internal abstract record DeviceEvent(DeviceConfig Device) : TrackingEvent;

/// <summary>All of a device's interface, neighbour and routing tables have been read.</summary>
internal sealed record TablesRead(DeviceConfig Device, DeviceReading Reading) : DeviceEvent(Device);

/// <summary>A device's tables could not be read again, so the earlier reading stays in use.</summary>
internal sealed record TableReadFailed(DeviceConfig Device, string Cause) : DeviceEvent(Device);

/// <summary>This process has polled a device, which may or may not have answered.</summary>
internal sealed record PollCompleted(DeviceConfig Device, PollOutcome Outcome) : DeviceEvent(Device);

/// <summary>A cluster instance has polled a device. The result may arrive late, twice or out of order.</summary>
internal sealed record RemotePollReceived(DeviceConfig Device, PollOutcome Outcome) : DeviceEvent(Device);

/// <summary>A cluster instance has polled a device with outdated tables, so the poll must be repeated.</summary>
internal sealed record RemotePollDiscarded(DeviceConfig Device) : DeviceEvent(Device);

/// <summary>A poll or a reading ended in an error of netfloor's own, and says nothing about the device.</summary>
internal sealed record AttemptAborted(DeviceConfig Device) : DeviceEvent(Device);
