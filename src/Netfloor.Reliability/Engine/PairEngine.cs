using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>Solves one pair again and again, and builds anew only when the diagrams that it has no longer close the gap.</summary>
/// <remarks>A service asks in turn about the whole network, and about it without what is down or unknown, so a race is kept for each.</remarks>
internal sealed class PairEngine
{
    private const int MostDegraded = 2;

    // Under this many components a sweep is quick anyway, and tells more of what the pair depends on.
    private const int LargeNetwork = 1000;

    // Disjoint paths stand in for a sweep only with room to spare, since draws and shared causes widen their gap faster.
    private const double Spare = 0.1;

    // The latest first.
    private readonly List<SolverPortfolio> _degraded = [];
    private ReducedGraph? _graph;
    private SolverPortfolio? _whole;

    // What is left of earlier races after shedding.
    private List<DecisionDiagram> _keptWhole = [];
    private List<DecisionDiagram> _keptDegraded = [];

    /// <summary>The components that a diagram may take for granted.</summary>
    public int[] Perfect { get; private set; } = [];

    /// <param name="problem">The pair, which must be neither certain to work nor to fail.</param>
    /// <param name="allowedGap">For given bounds, the gap at which to stop.</param>
    /// <param name="options">For the memory and the progress.</param>
    /// <param name="budget">The time. Diagrams that are there already are evaluated even without any.</param>
    public BestBounds Solve(
        PairProblem problem,
        Func<Bounds, double> allowedGap,
        SolveOptions options,
        CancellationToken budget
    )
    {
        var down = problem.Down;
        allowedGap = problem.IsSmall ? _ => 0 : allowedGap;
        if (Array.Exists(Perfect, component => down[component] > 0))
        {
            Shed(bytes: 0);
            Perfect = [];
        }

        var isDegraded = down.Contains(1);
        List<SolverPortfolio> earlier = [.. isDegraded ? _degraded : [], .. _whole is null ? [] : new[] { _whole }];
        if (earlier.Find(race => race.Down.AsSpan().SequenceEqual(down)) is not { } race)
        {
            var known = new BestBounds();
            foreach (
                var diagrams in earlier.Select(other => other.Findings.Diagrams).Concat([_keptWhole, _keptDegraded])
            )
            {
                known.Add(diagrams, down);
                if (known.Bounds.Gap <= allowedGap(known.Bounds))
                {
                    return known;
                }
            }

            if (down.Length > LargeNetwork && BySinglePoints(problem, allowedGap) is { } direct)
            {
                Perfect = problem.Perfect();
                (_keptWhole, _keptDegraded) = isDegraded
                    ? (_keptWhole, [.. direct.Diagrams])
                    : ((List<DecisionDiagram>)[.. direct.Diagrams], _keptDegraded);
                return direct;
            }

            if (_graph is null)
            {
                _graph = GraphReducer.Of(problem);
                Perfect = problem.Perfect();
            }

            race = new SolverPortfolio(problem, _graph, earlier.LastOrDefault(), known);
            Keep(race, isDegraded);
        }

        race.Run(allowedGap, options.MemoryBytes, options.Progress, budget);
        return race.Findings;
    }

    /// <summary>Lets go of all that it builds with, which is as large as the network, and of the diagrams beyond this size.</summary>
    public void Shed(long bytes)
    {
        List<DecisionDiagram> Fitting(IEnumerable<DecisionDiagram> diagrams) =>
            [
                .. diagrams
                    .Reverse()
                    .Where(diagram => diagram.CompactBytes() is var size && size <= bytes && (bytes -= size) >= 0)
                    .Reverse(),
            ];
        _keptWhole = Fitting(_whole?.Findings.Diagrams ?? _keptWhole);
        _keptDegraded = Fitting((_degraded.FirstOrDefault()?.Findings.Diagrams ?? _keptDegraded).Except(_keptWhole));
        (_graph, _whole) = (null, null);
        _degraded.Clear();
    }

    private static BestBounds? BySinglePoints(PairProblem problem, Func<Bounds, double> allowedGap)
    {
        var findings = new BestBounds();
        findings.Add(DisjointBounds.OfSinglePoints(problem), problem.Down);
        return findings.Bounds.Min > 0 && findings.Bounds.Gap <= Spare * allowedGap(findings.Bounds) ? findings : null;
    }

    private void Keep(SolverPortfolio race, bool isDegraded)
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
