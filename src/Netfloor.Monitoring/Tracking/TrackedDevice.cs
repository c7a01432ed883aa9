using Netfloor.Monitoring.Polling;

namespace Netfloor.Monitoring.Tracking;

/// <summary>What the tracker knows of one device. Only the tracker's loop touches it.</summary>
internal sealed class TrackedDevice(DeviceSession session)
{
    public DeviceSession Session => session;

    public string Name
    {
        get => session.Name;
        set => session.Name = value;
    }

    public ComponentId Id => ComponentId.Node(Name);

    /// <summary>Another entry leads to the same device, and stands for it.</summary>
    public bool IsTwin { get; set; }

    public DeviceReading? Reading { get; set; }

    /// <summary>The last poll, or null if that failed.</summary>
    public PortPoll? Poll { get; set; }

    public string? Failure { get; set; }

    public TimeSpan? PollTime { get; set; }

    public PortStatus Status { get; set; }

    public List<TrackedLink> Links { get; } = [];

    public bool? Reachable =>
        Poll is not null ? true
        : Failure is not null ? false
        : null;

    /// <summary>Null where the device answers but has no interface table to ask.</summary>
    public PortStatus? StatusOf(string port) =>
        Poll is null ? PortStatus.Unknown
        : Reading?.Ports.All.Count == 0 ? null
        : Poll.Ports.GetValueOrDefault(port).Status;

    /// <summary>Whether a port that can be asked about was left out of the last poll.</summary>
    public bool OwesPoll() =>
        Failure is null
        && Reading is not null
        && !IsTwin
        && (Poll is null || (!Poll.MustReadAgain && session.Watched.Any(port => Reading.Ports.Named(port) is not null && !Poll.Ports.ContainsKey(port))));
}
