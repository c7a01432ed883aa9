using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Lists every minimal cut of a pair: each minimal set of components whose failure disconnects it.</summary>
/// <remarks>
/// For plain connectivity, the cuts come from the graph's minimal separators. Otherwise they are the minimal
/// transversals of the permitted paths.
/// </remarks>
internal sealed class MinimalCutEnumerator
{
    private readonly PairProblem _problem;
    private readonly SetFamilyBuilder _cuts;
    private readonly bool[] _isOutOfService;

    // A cut that is minimal for one requirement, or among nodes and links, need not be minimal for the whole pair, or
    // once risk groups stand in for their members.
    private readonly bool _mustMinimizeCuts;

    private MinimalCutEnumerator(PairProblem problem, SetFamilyBuilder cuts)
    {
        _problem = problem;
        _cuts = cuts;
        _isOutOfService = problem.CreateOutOfServiceMask();
        _mustMinimizeCuts = problem.Pair.IsAmong || problem.Network.RiskGroups.Count > 0;
    }

    /// <summary>Returns the cuts. The family is incomplete if there are too many or the time runs out.</summary>
    public static SetFamily Enumerate(PairProblem problem, int maxSets, CancellationToken budget)
    {
        var cuts = new SetFamilyBuilder(maxSets, budget);
        var enumerator = new MinimalCutEnumerator(problem, cuts);
        var isPlain = problem.IsPlainConnectivity;
        var requirements = isPlain ? problem.Pair.GetPhysicalRequirements() : problem.Pair.GetRequirements();
        foreach (var requirement in cuts.TakeWithinLimits(requirements))
        {
            if (isPlain)
            {
                new SeparatorEnumerator(problem, requirement, cuts.ShouldStop, enumerator.AddCutsForSeparator).Run();
                continue;
            }

            var paths = MinimalPathEnumerator.EnumerateSimplePaths(problem, requirement, maxSets, budget);
            var transversals = MinimalTransversals.Enumerate(paths, problem.Pair.ComponentCount, maxSets, budget);
            if (!transversals.IsComplete)
            {
                return SetFamily.Unfinished;
            }

            foreach (var cut in cuts.TakeWithinLimits(transversals.Sets))
            {
                enumerator.AddCut(cut);
            }
        }

        return cuts.Build();
    }

    private void AddCut(IReadOnlyList<int> cut) =>
        _cuts.Add(_mustMinimizeCuts ? _problem.PathFinder.MinimizeCut(cut, _isOutOfService) : cut);

    private void AddCutsForSeparator(List<int> separator) => ChooseCauses(separator, position: 0, chosen: []);

    /// <summary>
    /// Adds a cut for each way of taking down the separator's remaining nodes and links, each by its own failure or by
    /// that of one of its risk groups.
    /// </summary>
    private void ChooseCauses(List<int> separator, int position, List<int> chosen)
    {
        while (position < separator.Count && _problem.GetFailureCauses(separator[position]).Any(chosen.Contains))
        {
            position++;
        }

        if (position == separator.Count)
        {
            AddCut(chosen);
            return;
        }

        foreach (var cause in _cuts.TakeWithinLimits(_problem.GetFailureCauses(separator[position])))
        {
            ChooseCauses(separator, position + 1, [.. chosen, cause]);
        }
    }
}
