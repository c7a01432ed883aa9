namespace Netfloor.Monitoring.Maintenance;

/// <summary>Planned work that would disconnect a pair, or take it under its target.</summary>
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
}
