namespace Netfloor.Reliability;

/// <summary>A router or switch. It works while it and all its risk groups work.</summary>
public sealed record Node(string Name)
{
    public IReadOnlyList<string> RiskGroups { get; init; } = [];

    public double Significance { get; init; } = 1;
}
