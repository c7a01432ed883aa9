using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>Factoring on a complete family of paths or cuts, absorbing as it goes. Works for any pair.</summary>
internal sealed class FamilyFactoring(double[] down, bool setsAreCuts, CancellationToken budget)
{
    private const long MostRemembered = 20_000_000;
    private readonly Dictionary<int[], Split> _known = new(Family.SetComparer);
    private long _remembered;

    public static Split Solve(PairProblem problem, CancellationToken budget)
    {
        // An `among` pair has far fewer cuts than spanning trees.
        var useCuts = problem.Shape.IsAmong;
        var family = useCuts
            ? MinimalCuts.Of(problem, Family.MostSets, budget)
            : MinimalPaths.Of(problem, Family.MostSets, budget);
        return family.Complete
            ? new FamilyFactoring(problem.Down, useCuts, budget).Factor([.. family.Sets])
            : Split.Abandoned;
    }

    // A path is "met" when all its members work, a cut when all have failed.
    private Split Factor(List<int[]> sets)
    {
        if (sets.Count == 0 || sets[0].Length == 0)
        {
            return (sets.Count > 0) == setsAreCuts ? Split.Disconnected : Split.Connected;
        }

        if (FactoringMethod.MustStop(budget))
        {
            return Split.Abandoned;
        }

        sets.Sort((a, b) => a.Length != b.Length ? a.Length - b.Length : a.AsSpan().SequenceCompareTo(b));
        int[] key = [.. sets.SelectMany(set => set.Append(-1))];
        if (_known.TryGetValue(key, out var split))
        {
            return split;
        }

        var pivot = sets[0].MaxBy(component => sets.Count(set => set.Contains(component)));
        var without = sets.FindAll(set => !set.Contains(pivot));
        var shortened = sets.Where(set => set.Contains(pivot))
            .Select(set => Array.FindAll(set, member => member != pivot))
            .ToList();
        var unabsorbed = without.Where(set =>
            budget.IsCancellationRequested || !shortened.Exists(small => Family.IsSubset(small, set))
        );
        var (closer, further) = (Factor([.. shortened, .. unabsorbed]), Factor(without));
        split = setsAreCuts
            ? Split.On(Chance.OfDown(down[pivot]), further, closer)
            : Split.On(Chance.OfDown(down[pivot]), closer, further);
        if ((_remembered += key.Length + 24) < MostRemembered)
        {
            _known[key] = split;
        }

        return split;
    }
}
