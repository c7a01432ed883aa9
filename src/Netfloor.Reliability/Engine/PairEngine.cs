using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Structure;
using Netfloor.Reliability.Sweeping;

namespace Netfloor.Reliability.Engine;

/// <summary>Solves one pair again and again, and builds anew only when the diagrams that it has no longer close the gap.</summary>
/// <remarks>A service asks in turn about the whole network, and about it without what is down or unknown, so a race is kept for each.</remarks>
internal sealed class PairEngine
{
    private const int MostDegraded = 2;

    // The latest first.
    private readonly List<Race> _degraded = [];
    private ReducedGraph? _graph;
    private bool[] _isPerfect = [];
    private Race? _whole;

    /// <param name="problem">The pair, which must be neither certain to work nor to fail.</param>
    /// <param name="allowedGap">For given bounds, the gap at which to stop.</param>
    /// <param name="options">For the memory and the progress.</param>
    /// <param name="budget">The time. Diagrams that are there already are evaluated even without any.</param>
    public Findings Solve(PairProblem problem, Func<Bounds, double> allowedGap, SolveOptions options, CancellationToken budget)
    {
        var down = problem.Down;
        allowedGap = problem.IsSmall ? _ => 0 : allowedGap;
        if (_graph is null || Enumerable.Range(0, down.Length).Any(component => _isPerfect[component] && down[component] > 0))
        {
            (_graph, _isPerfect, _whole) = (Reduction.Of(problem), Array.ConvertAll(down, q => q == 0), null);
            _degraded.Clear();
        }

        var isDegraded = down.Contains(1);
        List<Race> earlier = [.. isDegraded ? _degraded : [], .. _whole is null ? [] : new[] { _whole }];
        if (earlier.Find(race => race.Down.AsSpan().SequenceEqual(down)) is not { } race)
        {
            var known = new Findings();
            foreach (var other in earlier)
            {
                known.Add(other.Findings.Diagrams, down);
                if (known.Bounds.Gap <= allowedGap(known.Bounds))
                {
                    return known;
                }
            }

            race = new Race(problem, _graph, earlier.LastOrDefault(), known);
            Keep(race, isDegraded);
        }

        race.Run(allowedGap, options.MemoryBytes, options.Progress, budget);
        return race.Findings;
    }

    private void Keep(Race race, bool isDegraded)
    {
        if (!isDegraded)
        {
            _whole = race;
            return;
        }

        _degraded.Insert(0, race);
        _degraded.RemoveRange(Math.Min(MostDegraded, _degraded.Count), Math.Max(0, _degraded.Count - MostDegraded));
    }
}
