namespace Netfloor.Monitoring.Maintenance;

/// <summary>Planned work that would disconnect a pair, leave it no guarantee, or take it under its target.</summary>
/// <param name="WindowNames">The name of one maintenance window, or of several that overlap.</param>
/// <param name="Period">The next time that these windows are open together.</param>
/// <param name="Pair">The affected pair.</param>
/// <param name="Unavailability">The bounds on the pair's unavailability during the work.</param>
internal sealed record MaintenanceRisk(
    IReadOnlyList<string> WindowNames,
    Period Period,
    Pair Pair,
    Bounds Unavailability
)
{
    public string Name => string.Join(" + ", WindowNames);

    public bool Disconnects => Unavailability.Min >= 1;

    /// <summary>Whether the lower bound would be 0 although a path may work, as with a possible black hole.</summary>
    public bool LeavesInDoubt => Unavailability.Max >= 1 && !Disconnects;

    /// <summary>Describes the state in which the work would leave the pair.</summary>
    public string DescribeEffect()
    {
        if (Disconnects)
        {
            return "disconnected";
        }

        return LeavesInDoubt
            ? "with no path that is certain to carry its traffic"
            : $"under its target, at {DisplayFormat.LowerBound(Unavailability.Max)}";
    }
}
