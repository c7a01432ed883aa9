namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>A link aggregation group (LAG) between two devices of a <see cref="PhysicalNetwork"/>.</summary>
internal sealed class Lag
{
    public List<Medium> Members { get; } = [];

    /// <summary>Whether the agents report each member's LACP state.</summary>
    public bool ServesLacp { get; init; }

    /// <summary>Whether the agents drop a member from ifStackTable while it carries no traffic.</summary>
    public bool UnlistsDeadMembers { get; init; }

    /// <summary>The number of faults in progress that stop the whole LAG and leave its member ports up.</summary>
    public int Faults { get; set; }
}
