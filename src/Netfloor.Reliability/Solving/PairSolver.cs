using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Bounds one pair of one network, under any figures. Serves one thread at a time.</summary>
public sealed class PairSolver
{
    private readonly PairShape _shape;
    private readonly PathFinder _paths;

    /// <exception cref="ArgumentException">The pair names a node that the network lacks, or has no two ends.</exception>
    public PairSolver(Network network, Pair pair)
    {
        _shape = new PairShape(network, pair);
        _paths = new PathFinder(_shape);
    }

    /// <summary>Never throws for lack of time: once <paramref name="budget"/> is cancelled, it returns the bounds that it has.</summary>
    public PairResult Solve(Figures figures, SolveOptions options, CancellationToken budget)
    {
        var problem = new PairProblem(_shape, _shape.Unavailabilities(figures), _paths);
        if (problem.IsDisconnected || problem.NeverFails)
        {
            var certain = problem.IsDisconnected ? 1 : 0;
            return new PairResult(new Bounds(certain, certain), certain, Exact: true, WithinTolerance: true);
        }

        var outcome = options.Method == Method.CutSet ? CutSetMethod.Solve(problem, budget) : FactoringMethod.Solve(problem, budget);
        var bounds = outcome.Bounds.RoundedOutwards(_shape.ComponentCount);
        return new PairResult(bounds, outcome.Estimate, outcome.Exact, outcome.Exact || options.IsMetBy(bounds)) { Note = outcome.Note };
    }
}
