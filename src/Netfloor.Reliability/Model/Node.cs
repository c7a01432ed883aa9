namespace Netfloor.Reliability;

/// <summary>A router or switch. It works while it and all its risk groups work.</summary>
public sealed record Node(string Name)
{
    public IReadOnlyList<string> RiskGroups { get; init; } = [];

    /// <summary>Otherwise it may end a path but not carry one, as a server.</summary>
    public bool Transit { get; init; } = true;

    public double Significance { get; init; } = 1;
}
