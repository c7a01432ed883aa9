namespace Netfloor.Reliability;

/// <summary>A cable or circuit. It carries traffic while it, its risk groups and both its nodes work.</summary>
/// <param name="Name">The name, which is unique among the network's links.</param>
/// <param name="From">The name of the node at one end.</param>
/// <param name="To">The name of the node at the other end.</param>
public sealed record Link(string Name, string From, string To)
{
    /// <summary>Whether the link carries traffic only from <see cref="From"/> to <see cref="To"/>.</summary>
    public bool Directed { get; init; }

    /// <summary>The names of the shared risk groups whose failure takes the link down.</summary>
    public IReadOnlyList<string> RiskGroups { get; init; } = [];
}
