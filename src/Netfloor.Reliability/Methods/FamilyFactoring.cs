using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>Factoring on a complete family of paths or cuts, absorbing as it goes. Works for any pair.</summary>
internal sealed class FamilyFactoring(double[] down, bool setsAreCuts, CancellationToken budget)
{
    private const long MostRemembered = 20_000_000;
    private readonly Dictionary<int[], FactoringResult> _known = new(SetFamily.SetComparer);
    private long _remembered;

    public static FactoringResult Solve(PairProblem problem, CancellationToken budget)
    {
        // An `among` pair has far fewer cuts than spanning trees.
        var useCuts = problem.Pair.IsAmong;
        var family = useCuts
            ? MinimalCutEnumerator.Enumerate(problem, SetFamily.MaxSets, budget)
            : MinimalPathEnumerator.Enumerate(problem, SetFamily.MaxSets, budget);
        return family.IsComplete
            ? new FamilyFactoring(problem.Unavailabilities, useCuts, budget).Factor([.. family.Sets])
            : FactoringResult.Abandoned;
    }

    // A path is "met" when all its members work, a cut when all have failed.
    private FactoringResult Factor(List<int[]> sets)
    {
        if (sets.Count == 0 || sets[0].Length == 0)
        {
            return (sets.Count > 0) == setsAreCuts ? FactoringResult.Disconnected : FactoringResult.Connected;
        }

        if (FactoringMethod.MustStop(budget))
        {
            return FactoringResult.Abandoned;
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
            budget.IsCancellationRequested || !shortened.Exists(small => SetFamily.IsSubset(small, set))
        );
        var (closer, further) = (Factor([.. shortened, .. unabsorbed]), Factor(without));
        split = setsAreCuts
            ? FactoringResult.On(UpDownProbability.FromUnavailability(down[pivot]), further, closer)
            : FactoringResult.On(UpDownProbability.FromUnavailability(down[pivot]), closer, further);
        if ((_remembered += key.Length + 24) < MostRemembered)
        {
            _known[key] = split;
        }

        return split;
    }
}
