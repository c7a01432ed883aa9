namespace Netfloor.Reliability;

/// <summary>A router, switch or host. It carries traffic while it and all its risk groups work.</summary>
public sealed record Node(string Name)
{
    /// <summary>The names of the shared risk groups whose failure takes the node down.</summary>
    public IReadOnlyList<string> RiskGroups { get; init; } = [];

    /// <summary>Whether paths may pass through the node. If not, it is a host, and can only end a path.</summary>
    public bool Transit { get; init; } = true;

    /// <summary>The node's relative importance, from which pair weights can be derived.</summary>
    public double Significance { get; init; } = 1;
}
