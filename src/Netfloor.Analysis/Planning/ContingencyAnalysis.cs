using Netfloor.Analysis.Solving;
using Netfloor.Analysis.Views;

namespace Netfloor.Analysis.Planning;

/// <summary>A simultaneous failure of components, and its effect on a pair.</summary>
/// <param name="Components">The failed components. A reported failure has one or two.</param>
/// <param name="Probability">The probability that all of the components are down at a given moment.</param>
/// <param name="UnavailabilityDuring">The bounds on the pair's unavailability while the components are down.</param>
internal sealed record HarmfulFailure(
    IReadOnlyList<ComponentId> Components,
    double Probability,
    Bounds UnavailabilityDuring
)
{
    public bool Disconnects => UnavailabilityDuring.Min >= 1;
}

/// <summary>
/// The N-1 and N-2 contingency analysis of a pair: the failures that would disconnect it, leave it with no guarantee,
/// or take it under a target that it otherwise meets. Each list has the most probable failure first.
/// </summary>
/// <param name="SingleFailures">Every harmful failure of one component.</param>
/// <param name="DoubleFailures">
/// The most probable harmful failures of two components, of which neither is harmful alone.
/// </param>
internal sealed record ContingencyAnalysis(
    IReadOnlyList<HarmfulFailure> SingleFailures,
    IReadOnlyList<HarmfulFailure> DoubleFailures
)
{
    /// <param name="solver">The solver for the network.</param>
    /// <param name="pair">The pair to analyse.</param>
    /// <param name="sources">The pair's most probable cuts, and the components that can fail.</param>
    /// <param name="limit">The maximum number of double failures to list.</param>
    public static ContingencyAnalysis Run(ScenarioSolver solver, Pair pair, DowntimeSources sources, int limit)
    {
        var solve = solver.CreateSolveFunction(pair);
        var baseline = solve(down: []).Unavailability;
        if (baseline.Max >= 1)
        {
            return new ContingencyAnalysis([], []);
        }

        var figures = solver.Model.CentralFigures.WithDown(solver.FailedComponents);
        var metTarget = pair.IsBelowTarget(baseline) == false ? pair.TargetUnavailability : null;
        var search = new FailureSearch(pair, solve, figures, sources, metTarget);
        var singleFailures = search.FindSingleFailures();
        return new ContingencyAnalysis(singleFailures, search.FindDoubleFailures(singleFailures, limit));
    }

    /// <summary>Searches for the harmful failures of one pair.</summary>
    /// <param name="pair">The pair to analyse.</param>
    /// <param name="solve">Solves the pair with given components down.</param>
    /// <param name="figures">The point estimates of the components.</param>
    /// <param name="sources">The pair's most probable cuts, and the components that can fail.</param>
    /// <param name="metTarget">
    /// The pair's target unavailability if the pair meets it. If this is null, only a lower bound of 0 is harmful.
    /// </param>
    private sealed class FailureSearch(
        Pair pair,
        SolveScenario solve,
        Figures figures,
        DowntimeSources sources,
        double? metTarget
    )
    {
        private const int MaxComponentsForExhaustiveSearch = 60;
        private const int SolvesPerListedFailure = 10;

        // The estimate from known cuts omits other cuts, so a failure is solved even if it stays somewhat under the
        // limit.
        private const double ScreeningShare = 0.7;

        private readonly ComponentId[] _fallible =
        [
            .. sources.FallibleComponents.Where(id => !IsExcludedEndpoint(pair, id)),
        ];

        public List<HarmfulFailure> FindSingleFailures()
        {
            var failures = metTarget is null
                ? new PairExplainer(figures.Network, pair).SinglePointsOfFailure(figures).Select(id => Evaluate([id]))
                : FindSingleFailuresAmong(_fallible);
            var blackHoles = FindCausesOfBlackHoles().Select(id => Evaluate([id])).Where(IsHarmful);
            var distinctFailures = failures.Concat(blackHoles).DistinctBy(failure => failure.Components[0]);
            return [.. distinctFailures.OrderByDescending(failure => failure.Probability)];
        }

        public List<HarmfulFailure> FindDoubleFailures(List<HarmfulFailure> singleFailures, int limit)
        {
            // On a large network, only members of the known cuts are combined, and only promising combinations are
            // solved.
            var isExhaustive = _fallible.Length <= MaxComponentsForExhaustiveSearch;
            var components = isExhaustive ? _fallible : sources.MostProbableCuts.SelectMany(cut => cut.Components);
            var harmlessAlone = components.Except(singleFailures.Select(failure => failure.Components[0])).ToList();
            IEnumerable<ComponentId[]> combinations = harmlessAlone
                .SelectMany((_, index) => harmlessAlone.Skip(index + 1), (first, second) => new[] { first, second })
                .OrderByDescending(GetProbabilityAllDown);
            if (!isExhaustive)
            {
                var threshold = ScreeningShare * (metTarget ?? 1);
                combinations = combinations
                    .Where(down => EstimateUnavailabilityDuring(down) > threshold)
                    .Take(SolvesPerListedFailure * limit);
            }

            return [.. combinations.Select(Evaluate).Where(IsHarmful).Take(limit)];
        }

        private static bool IsExcludedEndpoint(Pair pair, ComponentId id) =>
            pair.ExcludeEndpoints && id.Kind == ComponentKind.Node && pair.Ends.Contains(id.Name);

        // A black hole is no cut, and a further failure can end it, so neither search for single failures finds it.
        private IEnumerable<ComponentId> FindCausesOfBlackHoles()
        {
            if (BlackHoleCheck.For(figures.Network, pair) is not { } check)
            {
                return [];
            }

            var down = figures.Network.Components.Where(id => figures[id].Unavailability >= 1).ToList();
            return _fallible.Where(id => check.MayLoseTraffic(down.Append(id), unknown: []));
        }

        /// <summary>Finds the components that are harmful alone, by group testing with binary splitting.</summary>
        /// <remarks>
        /// If a whole batch can be down without harm, so can each of its members. That clears most of a large network
        /// in a few solves.
        /// </remarks>
        private List<HarmfulFailure> FindSingleFailuresAmong(ComponentId[] batch)
        {
            if (batch.Length == 0)
            {
                return [];
            }

            var failure = Evaluate(batch);
            if (!IsHarmful(failure))
            {
                return [];
            }

            if (batch.Length == 1)
            {
                return [failure];
            }

            var middle = batch.Length / 2;
            return [.. FindSingleFailuresAmong(batch[..middle]), .. FindSingleFailuresAmong(batch[middle..])];
        }

        private HarmfulFailure Evaluate(ComponentId[] down) =>
            new(down, GetProbabilityAllDown(down), solve(down).Unavailability);

        private bool IsHarmful(HarmfulFailure failure) =>
            failure.UnavailabilityDuring.Max >= 1 || failure.UnavailabilityDuring.Max > metTarget;

        private double GetProbabilityAllDown(IEnumerable<ComponentId> components) =>
            components.Aggregate(1.0, (product, id) => product * figures[id].Unavailability);

        /// <summary>Sums the probabilities of the known cuts, given that some components are already down.</summary>
        private double EstimateUnavailabilityDuring(ComponentId[] down) =>
            sources.MostProbableCuts.Sum(cut => GetProbabilityAllDown(cut.Components.Where(id => !down.Contains(id))));
    }
}
