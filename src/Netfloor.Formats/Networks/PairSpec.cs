namespace Netfloor.Formats.Networks;

/// <summary>A pair of sites as a user described it, before the network's nodes are known.</summary>
/// <param name="Pair">The pair, with the ends that the user has listed.</param>
/// <param name="AmongAll">Whether the entry says <c>among: all</c>, so that every node must reach every other.</param>
/// <param name="Line">The line of the file that declares the pair.</param>
internal sealed record PairSpec(Pair Pair, bool AmongAll, int Line)
{
    /// <summary>
    /// Gets the wildcard patterns of <c>from_each</c>. Each node that matches gets a pair of its own.
    /// </summary>
    public IReadOnlyList<string> FromEach { get; init; } = [];

    /// <summary>Returns the pair, with <c>among: all</c> replaced by the network's nodes.</summary>
    public Pair ToPair(Network network) =>
        AmongAll ? Pair with { Among = [.. network.Nodes.Select(node => node.Name)] } : Pair;
}
