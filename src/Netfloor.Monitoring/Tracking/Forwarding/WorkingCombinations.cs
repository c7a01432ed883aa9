namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>Remembers which combinations of a pair's members this run has seen to work, at which addresses.</summary>
/// <remarks>
/// Only those can prove an outage. A member's address may simply not be announced, while the member carries traffic.
/// </remarks>
internal sealed class WorkingCombinations
{
    private readonly HashSet<(Direction There, Direction Back)> _combinations = [];

    /// <summary>Adds the combinations that work in a pair's trace.</summary>
    public void AddFrom(PairTrace pair) =>
        _combinations.UnionWith(pair.Combinations.Where(part => part.Outcome == TraceOutcome.Works).Select(GetKey));

    public void Clear() => _combinations.Clear();

    /// <summary>Returns whether the pair is broken by combinations that have worked, without the others.</summary>
    public bool ProveBroken(PairTrace pair) => Prove(pair, part => part.Outcome == TraceOutcome.Broken);

    /// <summary>Returns whether the pair is broken by the tables of the ends of such combinations alone.</summary>
    public bool ProveNoRouteAtSource(PairTrace pair) => Prove(pair, part => part.HasNoRouteAtSource);

    private static (Direction, Direction) GetKey(PairTrace combination) =>
        (combination.Traces[0].Direction, combination.Traces[1].Direction);

    private bool Prove(PairTrace pair, Func<PairTrace, bool> hasFailed)
    {
        return pair.NeedsAllParts ? pair.Combinations.Any(IsProof) : pair.Combinations.All(IsProof);

        bool IsProof(PairTrace part) => hasFailed(part) && _combinations.Contains(GetKey(part));
    }
}
