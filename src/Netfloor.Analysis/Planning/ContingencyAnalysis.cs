using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Planning;

/// <param name="Components">One or two.</param>
/// <param name="Probability">That all of them are down at any one time.</param>
/// <param name="UnavailabilityDuring">The pair's bounds meanwhile.</param>
internal sealed record HarmfulFailure(
    IReadOnlyList<ComponentId> Components,
    double Probability,
    Bounds UnavailabilityDuring
)
{
    public bool Disconnects => UnavailabilityDuring.Min >= 1;
}

/// <summary>Failures that cut a pair, or take it under a target that it meets otherwise. The most probable come first.</summary>
/// <param name="SingleFailures">All of them.</param>
/// <param name="DoubleFailures">The most probable of those in which neither would do it alone.</param>
internal sealed record ContingencyAnalysis(
    IReadOnlyList<HarmfulFailure> SingleFailures,
    IReadOnlyList<HarmfulFailure> DoubleFailures
)
{
    private const int SmallNetwork = 60;
    private const int TriesForEach = 10;

    public static ContingencyAnalysis Run(ScenarioSolver study, Pair pair, DowntimeSources weaknesses, int limit)
    {
        var (solve, figures) = (
            study.CreateSolveFunction(pair),
            study.Model.CentralFigures.WithDown(study.FailedComponents)
        );
        var before = solve([]).Unavailability;
        if (before.Min >= 1)
        {
            return new ContingencyAnalysis([], []);
        }

        var allowed = pair.IsBelowTarget(before) == false ? pair.TargetUnavailability : null;
        var fallible = weaknesses
            .FallibleComponents.Where(id =>
                !(pair.ExcludeEndpoints && id.Kind == ComponentKind.Node && pair.Ends.Contains(id.Name))
            )
            .ToArray();
        HarmfulFailure With(params ComponentId[] down) =>
            new(down, down.Aggregate(1.0, (all, id) => all * figures[id].Unavailability), solve(down).Unavailability);
        bool IsHarmful(HarmfulFailure failure) => failure.Disconnects || failure.UnavailabilityDuring.Max > allowed;

        // If a whole batch can be down at no harm, so can each of its members. Most of a large network is cleared that way.
        IEnumerable<HarmfulFailure> Among(ComponentId[] batch) =>
            batch.Length == 0 || With(batch) is not { } failure || !IsHarmful(failure) ? []
            : batch.Length == 1 ? [failure]
            : Among(batch[..(batch.Length / 2)]).Concat(Among(batch[(batch.Length / 2)..]));
        var singles = (
            allowed is null
                ? new PairExplainer(figures.Network, pair).SinglePointsOfFailure(figures).Select(id => With(id))
                : Among(fallible)
        )
            .OrderByDescending(failure => failure.Probability)
            .ToList();

        // On a large network, only twos that make the known cuts likely enough are solved.
        var isSmall = fallible.Length <= SmallNetwork;
        var pool = (isSmall ? fallible : weaknesses.MostProbableCuts.SelectMany(cut => cut.Components))
            .Except(singles.Select(failure => failure.Components[0]))
            .ToList();
        double Guess(ComponentId[] two) =>
            weaknesses.MostProbableCuts.Sum(cut =>
                cut.Components.Aggregate(1.0, (all, id) => two.Contains(id) ? all : all * figures[id].Unavailability)
            );
        var twos = pool.SelectMany((one, i) => pool.Skip(i + 1), (one, other) => new[] { one, other })
            .OrderByDescending(two => figures[two[0]].Unavailability * figures[two[1]].Unavailability);
        return new ContingencyAnalysis(
            singles,
            [
                .. (isSmall ? twos : twos.Where(two => Guess(two) > 0.7 * (allowed ?? 1)).Take(TriesForEach * limit))
                    .Select(With)
                    .Where(IsHarmful)
                    .Take(limit),
            ]
        );
    }
}
