using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Lists every minimal set of components whose failure cuts a pair.</summary>
internal static class MinimalCutEnumerator
{
    public static SetFamily Enumerate(PairProblem problem, int mostSets, CancellationToken budget)
    {
        var found = new SetFamilyBuilder(mostSets, budget);
        var takenOut = problem.CreateOutOfServiceMask();

        // A minimal cut of one demand, or of elements, can stop being minimal among all demands, or among components.
        var mayShrink = problem.Pair.IsAmong || problem.Network.RiskGroups.Count > 0;
        foreach (var demand in problem.Pair.GetRequirements().TakeWhile(_ => !found.MustStop()))
        {
            if (problem.Pair.MaxHops is null)
            {
                new SeparatorEnumerator(problem, demand, found.MustStop, elements =>
                    ChooseCauses(elements, 0, [])
                ).Run();
                continue;
            }

            var routes = MinimalPathEnumerator.Routes(problem, demand, mostSets, budget);
            var cuts = MinimalTransversals.Of(routes, problem.Pair.ComponentCount, mostSets, budget);
            if (!cuts.IsComplete)
            {
                return SetFamily.Unfinished;
            }

            foreach (var cut in cuts.Sets.TakeWhile(_ => !found.MustStop()))
            {
                Add(cut);
            }
        }

        return found.Build();

        void Add(IReadOnlyList<int> cut) => found.Add(mayShrink ? problem.PathFinder.MinimizeCut(cut, takenOut) : cut);

        // Each element of a separator is stopped by its own failure or by that of one of its groups.
        void ChooseCauses(List<int> elements, int next, List<int> chosen)
        {
            while (next < elements.Count && problem.GetFailureCauses(elements[next]).Any(chosen.Contains))
            {
                next++;
            }

            if (next == elements.Count)
            {
                Add(chosen);
                return;
            }

            foreach (var cause in problem.GetFailureCauses(elements[next]).TakeWhile(_ => !found.MustStop()))
            {
                ChooseCauses(elements, next + 1, [.. chosen, cause]);
            }
        }
    }
}
