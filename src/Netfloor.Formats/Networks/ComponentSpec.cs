namespace Netfloor.Formats.Networks;

/// <summary>Describes a part of the network that can fail: a node, a link or a shared risk group.</summary>
internal abstract record ComponentSpec(ComponentKind Kind, string Name)
{
    public ComponentId Id => new(Kind, Name);

    /// <summary>Gets the line of the file that declares the component, or zero if no file does.</summary>
    public int Line { get; init; }

    /// <summary>Gets whether <see cref="Name"/> is a wildcard pattern that selects other components.</summary>
    public bool IsPattern { get; init; }

    public double? Unavailability { get; init; }

    /// <summary>Gets the mean time to repair.</summary>
    public TimeSpan? RepairTime { get; init; }

    public IReadOnlyList<string> RiskGroups { get; init; } = [];

    /// <summary>
    /// Gets a planned change to a component whose availability is estimated from history. <c>Of</c> is the component
    /// whose estimate it takes, and <c>Factor</c> divides its odds of being down.
    /// </summary>
    public (ComponentId? Of, double? Factor) EstimateOverride { get; init; }

    /// <summary>
    /// Gets whether the history has more downtime than the stated availability allows. The stated value is then only an
    /// upper limit on the estimate.
    /// </summary>
    public bool IsContradictedByHistory { get; init; }

    /// <summary>
    /// Gets the components that may be this one under an earlier name. Its estimated availability is taken to be no
    /// better than any of theirs.
    /// </summary>
    public IReadOnlyList<ComponentSpec> PossiblePredecessors { get; init; } = [];

    /// <summary>
    /// Gets the stated unavailability and repair time, or null if none is stated or the history contradicts it.
    /// </summary>
    public Figure? StatedFigure =>
        Unavailability is { } unavailability && !IsContradictedByHistory
            ? new Figure(unavailability, RepairTime?.TotalSeconds)
            : null;
}

/// <summary>Describes a node, such as a router or a server.</summary>
internal sealed record NodeSpec(string Name) : ComponentSpec(ComponentKind.Node, Name)
{
    /// <summary>Gets the node's importance, from which the weights of pairs are derived.</summary>
    public double? Significance { get; init; }

    /// <summary>
    /// Gets whether paths may run through the node. If it is null, what the device reports about itself decides.
    /// </summary>
    public bool? Transit { get; init; }

    /// <summary>Gets the autonomous system in which the node runs BGP.</summary>
    public uint? Asn { get; init; }

    /// <summary>Gets the OSPF areas or IS-IS levels in which the node's own address is announced.</summary>
    public IReadOnlyList<RoutingArea> Areas { get; init; } = [];

    /// <summary>Gets the IP address that the forwarding check looks up for the node.</summary>
    public string? Address { get; init; }
}

/// <summary>
/// Describes a link. In the service's config, an entry without ends adds its fields to the discovered link of the same
/// name.
/// </summary>
internal sealed record LinkSpec(string Name, string? From, string? To) : ComponentSpec(ComponentKind.Link, Name)
{
    /// <summary>Gets whether the link carries traffic only from <see cref="From"/> to <see cref="To"/>.</summary>
    public bool Directed { get; init; }

    /// <summary>Gets whether the user has declared the link removed, whatever the devices report.</summary>
    public bool IsRetired { get; init; }

    /// <summary>Gets the OSPF areas or IS-IS levels that the link is in, or BGP.</summary>
    public IReadOnlyList<RoutingArea> Areas { get; init; } = [];

    public double? LengthKm { get; init; }

    /// <summary>Gets the name of a class of similar links, whose histories inform each other's estimates.</summary>
    public string? Class { get; init; }

    /// <summary>Gets the speed and type of a discovered link's ports, as far as the port names show them.</summary>
    public string? PortType { get; init; }

    /// <summary>Gets the cost of building the link, if it is a candidate in planning.</summary>
    public double? Cost { get; init; }

    /// <summary>Gets whether the user gave no name, so that the name was generated from the two nodes.</summary>
    public bool IsUnnamed { get; init; }

    /// <summary>
    /// Merges two entries for one cable, taking the higher unavailability, the greater length, and the risk groups
    /// and areas of both.
    /// </summary>
    public LinkSpec MergeWith(LinkSpec other)
    {
        var merged = this with
        {
            RiskGroups = [.. RiskGroups.Union(other.RiskGroups)],
            Areas = [.. Areas.Union(other.Areas)],
            Class = Class ?? other.Class,
            LengthKm = IsGreater(other.LengthKm, LengthKm) ? other.LengthKm : LengthKm,
        };
        if (!IsGreater(other.Unavailability, Unavailability))
        {
            return merged;
        }

        return merged with
        {
            Unavailability = other.Unavailability,
            RepairTime = other.RepairTime ?? RepairTime,
        };
    }

    // Any stated value counts as greater than a missing one.
    private static bool IsGreater(double? value, double? other) => Nullable.Compare(value, other) > 0;
}

/// <summary>
/// Describes a shared risk group, such as a duct or a power feed, whose failure takes all its members down.
/// </summary>
internal sealed record GroupSpec(string Name) : ComponentSpec(ComponentKind.Group, Name)
{
    /// <summary>
    /// Gets whether the group was inferred from the cabling or the history, and is declared in no file.
    /// </summary>
    public bool IsInferred { get; init; }
}
