namespace Netfloor.Reliability;

/// <summary>A cable or circuit. It works while it, its risk groups and both its nodes work.</summary>
public sealed record Link(string Name, string From, string To)
{
    /// <summary>Carries traffic only from <see cref="From"/> to <see cref="To"/>.</summary>
    public bool Directed { get; init; }

    public IReadOnlyList<string> RiskGroups { get; init; } = [];
}
