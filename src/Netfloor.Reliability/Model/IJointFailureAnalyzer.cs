namespace Netfloor.Reliability;

/// <summary>
/// Tells an <see cref="ICommonCauseModel"/> which simultaneous failures of several components would cut one pair, given
/// what is already out of service.
/// </summary>
/// <remarks>
/// Components go by their index in <see cref="Network.Components"/>. The probabilities and the link cuts leave out any
/// single point of failure, since its own figure already accounts for all its downtime.
/// </remarks>
internal interface IJointFailureAnalyzer
{
    Pair Pair { get; }

    /// <summary>Whether the pair depends on any figure that is estimated from history.</summary>
    bool IsUncertain { get; }

    /// <summary>Returns, for each scenario, an upper bound on the probability that the pair is cut.</summary>
    /// <param name="chances">One function for each scenario, which gives a component's probability of failing.</param>
    double[] BoundCutProbabilities(Func<int, double>[] chances);

    /// <summary>
    /// Returns an upper bound on the probability that the pair is cut while these components are down together and all
    /// others have their usual unavailability. It is zero if they are no joint failure that affects the pair.
    /// </summary>
    double BoundCutProbabilityGivenFailed(IReadOnlyList<int> components);

    /// <summary>Yields disjoint minimal cuts that each consist of links of one node.</summary>
    /// <remarks>
    /// If very many nodes have such cuts, only a sample of the nodes is examined. <c>Times</c> says how many nodes each
    /// result stands for.
    /// </remarks>
    IEnumerable<(int Node, int[] Links, double Times)> FindLinkCutsAtNodes();

    /// <summary>
    /// Returns the components of a path that avoids the barred ones, and avoids earlier paths where it can. If there is
    /// no path, it returns barred components that cut the pair.
    /// </summary>
    (List<int>? Path, IReadOnlyList<int> Cut) FindPathAvoiding(Predicate<int> isBarred);

    /// <summary>Reduces a cut to a minimal one. Components earlier in the list are dropped in preference.</summary>
    int[] MinimizeCut(IReadOnlyList<int> cut);
}
