using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>Narrows a pair's bounds under one set of probabilities, by sharing the work among ways that win on different networks.</summary>
/// <remarks>
/// There are three lines of attack: close the gap with one diagram, lower the upper end alone, or raise the lower end
/// alone. They get equal shares, and each gives its share to the contender that looks set to finish first. Work is
/// counted and never timed, so a race takes the same course on every machine. If the time runs out, it can be run on later.
/// </remarks>
internal sealed class SolverPortfolio
{
    // Predictions can be wrong, so no contender falls further behind than this.
    private const int Fairness = 20;

    // Most pairs are done before a tube would pay for its making, and no tube comes closer to the truth than this.
    private const long TubeWork = 500_000;
    private const double TubeAccuracy = 1e-5;

    private readonly StrategyFactory _field;
    private readonly List<BuildStrategy> _contenders = [];
    private readonly Dictionary<BoundSides, double> _spentOn = new()
    {
        [BoundSides.Both] = 0,
        [BoundSides.Max] = 0,
        [BoundSides.Min] = 0,
    };
    private readonly Dictionary<BoundSides, Winner> _winners;
    private readonly double _headStart;
    private bool _hasStarters;
    private double _minFloor = 1;
    private long _spent;

    /// <param name="problem">The pair, which must be neither certain to work nor to fail.</param>
    /// <param name="graph">Its reduced graph.</param>
    /// <param name="earlier">A race under other probabilities. Its winners go first, at the floors that they won with.</param>
    /// <param name="known">What earlier diagrams show under these probabilities.</param>
    public SolverPortfolio(PairProblem problem, ReducedGraph graph, SolverPortfolio? earlier, BestBounds known)
    {
        (_field, Down, Findings, _winners) = (
            new StrategyFactory(problem, graph),
            problem.Down,
            known,
            new(earlier?._winners ?? [])
        );
        _contenders.AddRange(
            _winners
                .Values.Distinct()
                .Select(winner => new BuildStrategy(winner.Builder, 10 * winner.Work, winner.Floor))
        );
        _headStart = 3 * _winners.Values.Distinct().Sum(winner => winner.Work);
    }

    public BestBounds Findings { get; }

    public double[] Down { get; }

    /// <summary>Goes on until the gap is small enough, the time is spent, or nothing has room to do better.</summary>
    /// <param name="allowedGap">For the bounds so far.</param>
    /// <param name="bytes">The memory for one attempt.</param>
    /// <param name="narrowed">Told the bounds after each attempt.</param>
    /// <param name="budget">The time.</param>
    public void Run(Func<Bounds, double> allowedGap, long bytes, Action<Bounds>? narrowed, CancellationToken budget)
    {
        while (Findings.Bounds.Gap > allowedGap(Findings.Bounds) && !budget.IsCancellationRequested)
        {
            // Until a cut has been seen, the other end is the only hint of the scale.
            var bounds = Findings.Bounds;
            var scale = bounds.Min > 0 ? bounds : new Bounds(bounds.Max * 1e-4, bounds.Max);
            var gap = Math.Max(allowedGap(scale), double.Epsilon);
            Recruit(gap, wantsTubes: gap > TubeAccuracy * scale.Min, budget);
            if (Choose(gap) is not var (next, goal, line))
            {
                return;
            }

            var attempt = next.Advance(Down, goal, bytes, budget);
            Take(next, attempt);
            narrowed?.Invoke(Findings.Bounds);

            // Once the lower end has stopped rising, it is most likely there already.
            var isStalled = line == BoundSides.Min && Findings.Bounds.Min - bounds.Min < gap / 10 && next.Floor < gap;
            (_spent, _spentOn[line]) = (_spent + attempt.Work, _spentOn[line] + (attempt.Work * (isStalled ? 8 : 1)));
        }
    }

    private void Take(BuildStrategy contender, BuildResult attempt)
    {
        if (attempt.Bounds is not { } shown)
        {
            return;
        }

        Findings.Add(shown, contender.Sides, attempt.Diagram);
        _minFloor = contender.Sides.HasFlag(BoundSides.Min) ? Math.Min(_minFloor, contender.Floor) : _minFloor;
        foreach (var (side, best) in new[] { (BoundSides.Min, Findings.ForMin), (BoundSides.Max, Findings.ForMax) })
        {
            if (best is not null && best == attempt.Diagram)
            {
                _winners[side] = new Winner(contender.Builder, contender.Floor, contender.Work);
            }
        }
    }

    private void Recruit(double gap, bool wantsTubes, CancellationToken budget)
    {
        if (
            _contenders.Exists(contender => contender.Spent == 0)
            || (!_hasStarters && _spent < _headStart && Choose(gap) is not null)
        )
        {
            return;
        }

        _contenders.AddRange(_hasStarters ? _field.Narrower(_spent, budget) : _field.Starters());
        _hasStarters = true;
        var isTubeDue =
            wantsTubes
            && _spent > TubeWork
            && _spentOn[BoundSides.Max] < _spent / 2
            && !_contenders.Exists(contender => contender.Sides == BoundSides.Max && CanHelp(contender, gap));
        if (isTubeDue && _field.NextTube((long)_spentOn[BoundSides.Max], budget) is { } tube)
        {
            _contenders.Add(tube);
        }
    }

    // One that bounds from one side has done all that it can once its own gap is small, or its best is worse than what is known.
    private bool CanHelp(BuildStrategy contender, double gap) =>
        !contender.IsDone
        && contender.Sides switch
        {
            BoundSides.Max => contender.Shown.Gap > gap / 2 && contender.Shown.Min < Findings.Bounds.Max,
            BoundSides.Min => contender.Shown.Gap > gap / 4 && contender.Shown.Max > Findings.Bounds.Min,
            _ => true,
        };

    private (BuildStrategy Contender, double Goal, BoundSides Line)? Choose(double gap)
    {
        var running = _contenders.FindAll(contender => CanHelp(contender, gap));
        if (running.MinBy(contender => contender.Spent) is not { } laggard)
        {
            return null;
        }

        double Own(BuildStrategy contender) => contender.FloorFor(contender.Sides == BoundSides.Both ? gap : gap / 2);
        if (laggard.Spent == 0 || (double)laggard.Spent * Fairness * running.Count < _spent)
        {
            return (laggard, Own(laggard), laggard.Sides);
        }

        // The cuts that matter are all found at a floor a little under the gap, long before the rest is ruled out.
        var minGoal = Math.Min(gap / 10, _minFloor / 20);
        var isMinApart =
            Findings.ForMax?.Sides == BoundSides.Max || running.Exists(contender => contender.Sides == BoundSides.Min);
        return running
            .Where(contender => contender.Sides != BoundSides.Min)
            .Select(contender => (Contender: contender, Goal: Own(contender), Line: contender.Sides))
            .Concat(
                running
                    .Where(contender => isMinApart && contender.Sides != BoundSides.Max)
                    .Select(contender => (Contender: contender, Goal: minGoal, Line: BoundSides.Min))
            )
            .GroupBy(move => move.Line)
            .Select(line => line.MinBy(move => move.Contender.WorkAt(move.Goal)))
            .MinBy(move => _spentOn[move.Line] + move.Contender.NextWork(move.Goal));
    }

    private sealed record Winner(IDiagramBuilder Builder, double Floor, double Work);
}
