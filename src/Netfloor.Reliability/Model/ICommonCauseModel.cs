namespace Netfloor.Reliability;

/// <summary>Allows for the downtime that a model of independent components misses.</summary>
internal interface ICommonCauseModel
{
    /// <summary>How many draws each of its answers has.</summary>
    int SampleCount { get; }

    /// <summary>Whether it may add to a pair that rests on stated figures alone.</summary>
    bool AppliesToStatedFigures { get; }

    PairAllowance ComputeAllowance(IJointFailureAnalyzer pair, CancellationToken budget);
}

/// <summary>What is allowed for one pair. All are unavailabilities.</summary>
/// <param name="AddedSamples">To each draw.</param>
/// <param name="SampleFloors">What each draw is raised to, if it is less.</param>
/// <param name="Observed">What the pair has had, and so the least that it is promised.</param>
/// <param name="ObservedFromSingleFailures">The part of that in which a single component cut it.</param>
/// <param name="EstimateFloor">The least that its estimate can be.</param>
internal sealed record PairAllowance(
    double[] AddedSamples,
    double[] SampleFloors,
    double Observed,
    double ObservedFromSingleFailures,
    double EstimateFloor
)
{
    /// <summary>The history shows a cause that takes several of its components at once.</summary>
    public bool HasFailedTogether { get; init; }
}

/// <summary>Tells which failures of several components at once would cut one pair, as it stands. Components go by their numbers in the network.</summary>
/// <remarks>A component that cuts the pair alone is left out of every answer, since its own figure carries all its downtime.</remarks>
internal interface IJointFailureAnalyzer
{
    Pair Pair { get; }

    /// <summary>Whether any of the figures that it rests on is estimated.</summary>
    bool IsUncertain { get; }

    /// <summary>A limit on the chance of a cut, if each component fails with the given chance. One for each function.</summary>
    double[] BoundCutProbabilities(Func<int, double>[] chances);

    /// <summary>A limit on the chance of a cut while these are down, and the others as they usually are.</summary>
    double BoundCutProbabilityGivenFailed(IReadOnlyList<int> components);

    /// <summary>The sets of one node's links that cut it. Of very many nodes it takes a sample, and each then stands for several.</summary>
    IEnumerable<(int Node, int[] Links, double Times)> FindLinkCutsAtNodes();

    /// <summary>The components of a path that avoids the barred ones, and those of earlier paths where it can. If there is none, some that cut it.</summary>
    (List<int>? Path, IReadOnlyList<int> Cut) FindPathAvoiding(Predicate<int> isBarred);

    /// <summary>Those of a cut that it needs. The ones at the front are dropped first.</summary>
    int[] MinimizeCut(IReadOnlyList<int> cut);
}
