using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Engine;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Bounds one pair of one network, under any figures. Keeps what it builds, so later calls are quick. Serves one thread at a time.</summary>
/// <remarks>No method throws for lack of time: once the budget is cancelled, it returns the bounds that it has.</remarks>
public sealed class PairSolver
{
    private const int MostRounds = 8;
    private readonly Pair _pair;
    private readonly ResolvedPair _shape;
    private readonly PathFinder _paths;
    private readonly PairEngine _engine = new();

    /// <exception cref="ArgumentException">The pair names a node that the network lacks, or has no two ends.</exception>
    public PairSolver(Network network, Pair pair)
    {
        (_pair, _shape) = (pair, new ResolvedPair(network, pair));
        _paths = new PathFinder(_shape);
    }

    /// <summary>What the last result rests on.</summary>
    public Footing Footing { get; private set; } = Footing.Everything;

    internal ResolvedPair Shape => _shape;

    /// <summary>Frees all but this much of what it keeps. Later calls stay quick for as long as the diagrams that are left close the gap.</summary>
    public void Shed(long bytes) => _engine.Shed(bytes);

    public PairResult Solve(Figures figures, SolveOptions options, CancellationToken budget) =>
        Widened(SolveCertain(figures, options, budget));

    /// <summary>Bounds that carry a margin: each end is a quantile of the pair's proven bounds over all the draws.</summary>
    /// <exception cref="ArgumentException">There are draws, and the method is not <see cref="Method.Auto"/>, the only one that can evaluate them.</exception>
    public PairResult Solve(UncertainFigures figures, SolveOptions options, CancellationToken budget) =>
        Widened(SolveUncertain(figures, options, budget));

    /// <summary>Importance and mean times. After a solve with the same figures, this takes two passes over a diagram.</summary>
    /// <returns>Null if the budget allowed no diagram that sees a cut.</returns>
    public Dependence? Explain(Figures figures, SolveOptions options, CancellationToken budget) =>
        Explain(figures, options, listsAll: true, budget);

    /// <summary>The same, but it may leave out the components that have no share of the downtime.</summary>
    internal Dependence? Explain(Figures figures, SolveOptions options, bool listsAll, CancellationToken budget)
    {
        var problem = ProblemOf(figures);
        if (problem.Certain is { } certain)
        {
            return Dependence.Of(figures, problem.Down, [], certain, listsAll);
        }

        // However small the unavailability is, its causes can only be told once the gap is small beside it.
        var findings = _engine.Solve(problem, options.AllowedRelativeGap, options, budget);
        return findings.ForMin is { } diagram && diagram.Evaluate(problem.Down).Min is > 0 and var cut
            ? Dependence.Of(figures, problem.Down, BirnbaumCalculator.Of(diagram, problem.Down), cut, listsAll)
            : null;
    }

    /// <summary>A seeded sample of what is down while the pair is cut. Each set stands for its share of the unavailability, and need not be minimal.</summary>
    /// <remarks>Where thousands of cuts are about as probable, as on a long ring, the most probable few say little of the rest.</remarks>
    public IReadOnlyList<ComponentSet> SampleCuts(
        Figures figures,
        int count,
        SolveOptions options,
        CancellationToken budget
    )
    {
        var (problem, random) = (ProblemOf(figures), new Random(1));
        return
            problem.Certain is null
            && _engine.Solve(problem, options.AllowedRelativeGap, options, budget).ForMin is { } diagram
            && new CutSampler(diagram, problem.Down) is { Probability: > 0 } sampler
            ?
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => sampler.Next(random))
                    .CountBy(set => set, Cuts.SetFamily.SetComparer)
                    .Select(set => new ComponentSet(
                        [.. set.Key.Where(problem.CanFail).Select(component => _shape.Network.Components[component])],
                        set.Value * sampler.Probability / count
                    )),
            ]
            : [];
    }

    private PairResult SolveCertain(Figures figures, SolveOptions options, CancellationToken budget)
    {
        var problem = ProblemOf(figures);
        Footing = Footing.Everything;
        if (problem.Certain is { } certain)
        {
            return new PairResult(new Bounds(certain, certain), certain, Exact: true, WithinTolerance: true);
        }

        var outcome = options.Method switch
        {
            Method.CutSet => CutSetMethod.Solve(problem, budget),
            Method.Factoring => FactoringMethod.Solve(problem, budget),
            _ => Auto(problem, options, budget),
        };
        var bounds = outcome.Bounds.RoundedOutwards(_shape.ComponentCount);
        return new PairResult(bounds, outcome.Estimate, outcome.Exact, outcome.Exact || options.IsMetBy(bounds))
        {
            Note = outcome.Note,
        };
    }

    private PairResult SolveUncertain(UncertainFigures figures, SolveOptions options, CancellationToken budget)
    {
        var problem = ProblemOf(figures.Pessimistic);
        if (
            figures.Count == 0
            || problem.Certain is not null
            || !Enumerable.Range(0, problem.Down.Length).Any(c => problem.Down[c] > 0 && figures.IsUncertain(c))
        )
        {
            var stated = SolveCertain(figures.Pessimistic, options, budget);
            return figures.CommonCauses is { AppliesToStatedFigures: true } allowance && !problem.IsDisconnected
                ? Allowing(
                    stated,
                    [.. Enumerable.Repeat(stated.Unavailability.Max, allowance.SampleCount)],
                    figures,
                    new JointFailureAnalyzer(_pair, problem, []),
                    budget
                )
                : stated;
        }

        var draws =
            options.Method == Method.Auto
                ? new SampleBounds(figures, problem.Down)
                : throw new ArgumentException("Only the auto method can carry a margin.", nameof(options));
        bool IsMet() => draws.High.Gap <= options.AllowedGap(draws.High);

        // A gap that is small under the steering figures may be wider under the draws, which then ask for a smaller one.
        var (diagrams, share) = (new List<DecisionDiagram>(), 0.5);
        for (var round = 0; round == 0 || (round < MostRounds && !IsMet() && !budget.IsCancellationRequested); round++)
        {
            var findings = _engine.Solve(problem, bounds => share * options.AllowedGap(bounds), options, budget);
            draws.Add(diagrams = [.. findings.Diagrams]);
            share =
                Math.Min(share, findings.Bounds.Gap / options.AllowedGap(findings.Bounds))
                * Math.Clamp(0.5 * options.AllowedGap(draws.High) / draws.High.Gap, 0.01, 0.5);
        }

        var isMet = IsMet();
        diagrams.AddRange(isMet ? [] : DisjointBounds.Diagrams(problem));
        draws.Add(diagrams);
        Footing = FootingOf(problem, draws.Diagrams);
        var (bounds, central) = (draws.WithMargin.RoundedOutwards(_shape.ComponentCount), new BestBounds());
        central.Add(diagrams, _shape.Unavailabilities(figures.Central));
        var result = new PairResult(
            bounds,
            Math.Clamp(isMet ? central.Bounds.Min : central.Bounds.GeometricMidpoint, bounds.Min, bounds.Max),
            Exact: false,
            isMet
        )
        {
            Gap = draws.High.Gap / bounds.Max,
            Note = isMet ? null : Shortfall(budget),
        };
        var shown = new BestBounds();
        shown.Add(diagrams, _shape.Unavailabilities(figures.Observed));
        result = result with
        {
            Margin = Margin.FromTotals(result.Estimate, bounds.Max, bounds.Max),
            ObservedUnavailability = shown.Bounds.Min,
        };
        return figures.CommonCauses is null
            ? result
            : Allowing(
                result,
                draws.Most,
                figures,
                new JointFailureAnalyzer(_pair, problem, draws.Diagrams) { IsUncertain = true },
                budget
            );
    }

    // The allowance joins each draw, since the sum of two quantiles would be needlessly loose.
    private PairResult Allowing(
        PairResult result,
        IReadOnlyList<double> draws,
        UncertainFigures figures,
        JointFailureAnalyzer cuts,
        CancellationToken budget
    )
    {
        var (allowed, independent) = (figures.CommonCauses!.ComputeAllowance(cuts, budget), result.Unavailability.Max);
        Footing = Footing.With(cuts.ConsultedComponents);
        var drawn = figures.UpperQuantile([
            .. draws.Select((draw, i) => Math.Max(draw + allowed.AddedSamples[i], allowed.SampleFloors[i])),
        ]);
        var most = Math.Max(drawn, allowed.Observed);
        result =
            result.ObservedUnavailability < allowed.Observed
                ? result with
                {
                    ObservedUnavailability = allowed.Observed,
                }
                : result;
        if (most <= independent && (allowed.EstimateFloor <= result.Estimate || !cuts.IsUncertain))
        {
            return result;
        }

        var bounds = new Bounds(
            result.Unavailability.Min,
            Math.Max(independent, Bounds.FromComputed(0, most).RoundedOutwards(_shape.ComponentCount).Max)
        );
        var estimate = Math.Clamp(allowed.EstimateFloor, result.Estimate, bounds.Max);
        return result with
        {
            Unavailability = bounds,
            Estimate = estimate,
            Exact = false,
            Gap = result.Gap * independent / bounds.Max,
            CommonCauseAllowance = bounds.Max - independent,
            Margin = Margin.FromTotals(
                estimate,
                Math.Max(independent, allowed.ObservedFromSingleFailures),
                bounds.Max
            ) with
            {
                HasFailedTogether = allowed.HasFailedTogether,
            },
        };
    }

    private static string Shortfall(CancellationToken budget) =>
        $"{(budget.IsCancellationRequested ? "the time budget ran out" : "the memory cap was reached")} before the gap closed; the bounds hold, but are looser than was asked for";

    private PairResult Widened(PairResult result)
    {
        var (least, most) = (result.Unavailability.Min, result.Unavailability.Max);
        if (_pair.Allowance > 0 && most < 1)
        {
            var (bounds, parts) = (
                Bounds.FromComputed(least, Math.BitIncrement(most + _pair.Allowance)),
                result.Margin ?? Margin.FromTotals(result.Estimate, most, most)
            );
            result = result with
            {
                Unavailability = bounds,
                Exact = false,
                Margin = parts with { SharedCauses = parts.SharedCauses + (bounds.Max - most) },
            };
        }

        return _shape.IsRestricted
            ? new PairResult(
                new Bounds(0, result.Unavailability.Max),
                result.Estimate,
                Exact: false,
                WithinTolerance: false
            )
            {
                Margin = result.Margin,
                CommonCauseAllowance = result.CommonCauseAllowance,
                ObservedUnavailability = result.ObservedUnavailability,
                Note =
                    "each host among its members counts with one neighbour only, so that no path runs through it; give such a host a pair of its own",
            }
            : result;
    }

    // No diagram shows a component that could not fail when it was built.
    private Footing FootingOf(PairProblem problem, IEnumerable<DecisionDiagram> diagrams) =>
        new(_shape.Network, diagrams, problem.Perfect());

    private PairProblem ProblemOf(Figures figures) => new(_shape, _shape.Unavailabilities(figures), _paths);

    private MethodResult Auto(PairProblem problem, SolveOptions options, CancellationToken budget)
    {
        var findings = _engine.Solve(problem, options.AllowedGap, options, budget);
        var bounds = findings.Bounds;
        if (bounds.Gap <= options.AllowedGap(bounds))
        {
            Footing = findings.HasProof ? FootingOf(problem, findings.Diagrams) : Footing.Everything;

            // What is left undecided is nearly all connected, so the truth lies close to the probability of a cut.
            return new MethodResult(bounds, Exact: bounds.Gap <= SolveOptions.ExactGap * bounds.Min)
            {
                Estimate = bounds.Min > 0 ? bounds.Min : bounds.GeometricMidpoint,
            };
        }

        return new MethodResult(bounds.Intersect(DisjointBounds.Of(problem)), Exact: false)
        {
            Note = Shortfall(budget),
        };
    }
}
