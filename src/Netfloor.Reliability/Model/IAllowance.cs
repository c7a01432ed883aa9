namespace Netfloor.Reliability;

/// <summary>Allows for the downtime that a model of independent components misses.</summary>
internal interface IAllowance
{
    /// <summary>How many draws each of its answers has.</summary>
    int Draws { get; }

    /// <summary>Whether it may add to a pair that rests on stated figures alone.</summary>
    bool ReachesStated { get; }

    PairAllowance For(IJointCuts pair, CancellationToken budget);
}

/// <summary>What is allowed for one pair. All are unavailabilities.</summary>
/// <param name="Added">To each draw.</param>
/// <param name="Least">What each draw is raised to, if it is less.</param>
/// <param name="Given">What the pair has had, and so the least that it is promised.</param>
/// <param name="GivenAlone">The part of that in which a single component cut it.</param>
/// <param name="Usual">The least that its estimate can be.</param>
internal sealed record PairAllowance(double[] Added, double[] Least, double Given, double GivenAlone, double Usual)
{
    /// <summary>The history shows a cause that takes several of its components at once.</summary>
    public bool HasFailedTogether { get; init; }
}

/// <summary>Tells which failures of several components at once would cut one pair, as it stands. Components go by their numbers in the network.</summary>
/// <remarks>A component that cuts the pair alone is left out of every answer, since its own figure carries all its downtime.</remarks>
internal interface IJointCuts
{
    Pair Pair { get; }

    /// <summary>Whether any of the figures that it rests on is estimated.</summary>
    bool IsUncertain { get; }

    /// <summary>A limit on the chance of a cut, if each component fails with the given chance. One for each function.</summary>
    double[] Chances(Func<int, double>[] chances);

    /// <summary>A limit on the chance of a cut while these are down, and the others as they usually are.</summary>
    double ChanceWithout(IReadOnlyList<int> components);

    /// <summary>The sets of one node's links that cut it. Of very many nodes it takes a sample, and each then stands for several.</summary>
    IEnumerable<(int Node, int[] Links, double Times)> AtNodes();

    /// <summary>The components of a path that avoids the barred ones, and those of earlier paths where it can. If there is none, some that cut it.</summary>
    (List<int>? Path, IReadOnlyList<int> Cut) PathWithout(Predicate<int> isBarred);

    /// <summary>Those of a cut that it needs. The ones at the front are dropped first.</summary>
    int[] Minimal(IReadOnlyList<int> cut);
}
