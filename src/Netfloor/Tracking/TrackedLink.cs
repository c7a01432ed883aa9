using Netfloor.Discovery;
using Netfloor.Reliability;

namespace Netfloor.Tracking;

/// <summary>What the tracker knows of one link. Only the tracker's loop touches it.</summary>
internal sealed class TrackedLink(Cable cable)
{
    public Cable Cable => cable;

    public ComponentId Id { get; } = ComponentId.Link(cable.Name);

    /// <summary>The polled ends: two, or one for a link to a shared segment. None while a device of it is not configured.</summary>
    public IReadOnlyList<(TrackedDevice Device, string Port)> Ends { get; set; } = [];

    /// <summary>The neighbour tables could be read, and do not show it.</summary>
    public bool IsUnlisted { get; set; }

    /// <summary>What its ports say.</summary>
    public PortStatus PortStatus { get; set; }

    public PortStatus Status { get; set; }

    /// <summary>When its ports were last seen to change.</summary>
    public DateTimeOffset ChangedAt { get; set; }

    /// <summary>When its open outage was found, while that may still turn out to be a router's.</summary>
    public DateTimeOffset? InDoubtSince { get; set; }

    /// <summary>Until when its being down is put down to a dead router.</summary>
    public DateTimeOffset ExcusedUntil { get; set; }

    /// <summary>After the clock was set. No grace may last longer for it.</summary>
    public void ForgetTimes(DateTimeOffset now) =>
        (ChangedAt, InDoubtSince, ExcusedUntil) = (IsUnlisted && Status == PortStatus.Up ? now : default, null, default);
}
