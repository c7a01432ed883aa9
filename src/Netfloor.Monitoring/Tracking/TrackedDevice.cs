using Netfloor.Discovery.Ports;
using Netfloor.Monitoring.Polling;

namespace Netfloor.Monitoring.Tracking;

/// <summary>How the polling of one device stands. Only the tracker's loop touches it.</summary>
internal sealed class TrackedDevice(DeviceProbe probe)
{
    public DeviceProbe Probe => probe;

    public string Name => probe.Name;

    public string Address { get; } = probe.Config.Target.Address.ToString();

    /// <summary>Another entry leads to the same device, and stands for it.</summary>
    public bool IsTwin { get; set; }

    /// <summary>The one that the topology is built from.</summary>
    public DeviceReading? Reading { get; set; }

    public PollOutcome? Outcome { get; set; }

    /// <summary>Of the last poll that was answered.</summary>
    public PortClocks? Clocks { get; set; }

    /// <summary>When the last poll ended, answered or not.</summary>
    public DateTimeOffset? PolledAt { get; set; }

    /// <summary>When the last poll that was answered began. What it said held at least until then.</summary>
    public DateTimeOffset? AnsweredAt { get; set; }

    public bool? Reachable => Outcome is null ? null : Outcome.Poll is not null;

    /// <summary>Whether its last poll did not ask about all that is watched now.</summary>
    public bool OwesPoll => Reachable != false && Reading is not null && !IsTwin && Outcome?.Watched != probe.Watched;
}
