namespace Netfloor.Monitoring.Tracking;

/// <summary>What the tracker knows of one link. Only the tracker's loop touches it.</summary>
internal sealed class TrackedLink(Cable cable)
{
    public Cable Cable => cable;

    public ComponentId Id { get; } = ComponentId.Link(cable.Name);

    /// <summary>The polled ends: two, or one for a link to a shared segment. None while a device of it is not configured.</summary>
    public IReadOnlyList<(TrackedDevice Device, string Port)> Ends { get; set; } = [];

    /// <summary>The neighbour tables could be read, and do not show it.</summary>
    public bool IsUnlisted { get; set; }

    public LinkVerdict Verdict { get; set; }

    public PortStatus Status => Verdict.Status;

    /// <summary>After the clock was set. No grace may last longer for it.</summary>
    public void ForgetTimes(DateTimeOffset now) => Verdict = new(Verdict.Ports, Status, IsUnlisted && Status == PortStatus.Up ? now : default, null, default);
}
