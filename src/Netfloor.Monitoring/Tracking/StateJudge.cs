namespace Netfloor.Monitoring.Tracking;

/// <summary>What is held of one link between two polls.</summary>
/// <param name="Ports">What its ports say.</param>
/// <param name="Status">What it counts as.</param>
/// <param name="ChangedAt">When its ports were last seen to change.</param>
/// <param name="InDoubtSince">When its open outage was found, while that may still turn out to be a router's.</param>
/// <param name="ExcusedUntil">Until when its being down is put down to a dead router.</param>
internal readonly record struct LinkVerdict(PortStatus Ports, PortStatus Status, DateTimeOffset ChangedAt, DateTimeOffset? InDoubtSince, DateTimeOffset ExcusedUntil);

/// <summary>Decides what is up, down or unknown. Every input is an argument, and nothing is changed.</summary>
internal static class StateJudge
{
    // LLDP usually speaks every 30 s, so a repaired link may take two of those to be listed again.
    private static readonly TimeSpan TimeToBeListed = TimeSpan.FromSeconds(65);

    // A port that is opened again takes a moment to come up, and the far end's last poll may be older still.
    private static readonly TimeSpan TimeToOpen = TimeSpan.FromSeconds(30);

    // Ports that are up without LLDP between them may lead to a dead media converter, or to another router by now.
    public static LinkVerdict Link(LinkVerdict before, PortStatus ports, bool hasMoved, bool isListed, DateTimeOffset now)
    {
        var changedAt = hasMoved ? now : before.ChangedAt;
        var status = ports == PortStatus.Up && !isListed && now - changedAt > TimeToBeListed ? PortStatus.Unknown : ports;
        var after = before with { Ports = ports, Status = status, ChangedAt = changedAt };
        return status == PortStatus.Up ? after with { InDoubtSince = null, ExcusedUntil = default } : after;
    }

    public static OutageKind KindOf(LinkVerdict down, bool wasPlanned, DateTimeOffset now) =>
        down.Status == PortStatus.Shut || (wasPlanned && now - down.ChangedAt < TimeToOpen) ? OutageKind.Planned : OutageKind.Fault;

    // Silence alone proves nothing, and one dead link would explain the silence of a router that has no other.
    public static PortStatus Device(bool? answers, IEnumerable<PortStatus?> farEnds) =>
        answers == true ? PortStatus.Up
        : answers == false && farEnds.Count(end => end == PortStatus.Down) >= 2 && !farEnds.Contains(PortStatus.Up) ? PortStatus.Down
        : PortStatus.Unknown;

    /// <summary>A router that answers again, but none of whose links is back, is still out of service.</summary>
    public static bool IsBooting(IEnumerable<LinkVerdict> links, DateTimeOffset now) =>
        links.Any(link => now < link.ExcusedUntil) && links.All(link => link.Status != PortStatus.Up);
}
