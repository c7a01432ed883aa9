namespace Netfloor.Monitoring.Maintenance;

/// <summary>Planned work that would cut a pair or take it under its target.</summary>
/// <param name="WindowNames">One, or several that overlap.</param>
/// <param name="Period">The next time that it happens.</param>
/// <param name="Pair">The pair.</param>
/// <param name="Unavailability">Its bounds meanwhile.</param>
internal sealed record MaintenanceRisk(
    IReadOnlyList<string> WindowNames,
    Period Period,
    Pair Pair,
    Bounds Unavailability
)
{
    public string Name => string.Join(" + ", WindowNames);

    public bool Disconnects => Unavailability.Min >= 1;
}

internal static class MaintenanceForecast
{
    // What is down now may well still be down then.
    private static readonly TimeSpan Soon = TimeSpan.FromDays(1);

    /// <param name="plan">The windows.</param>
    /// <param name="ahead">From now to the end of the look-ahead.</param>
    /// <param name="condition">What is down, overloaded or unknown now. It is counted in for work that starts within a day.</param>
    /// <param name="solvers">For the network of the plan.</param>
    public static List<MaintenanceRisk> FindRisks(
        MaintenancePlan plan,
        Period ahead,
        LiveFaults condition,
        ScenarioSolver solvers
    )
    {
        var times = plan
            .Windows.SelectMany(
                entry => entry.Window.GetOccurrences(ahead),
                (entry, time) => (entry.Window.Name, entry.Components, Time: time)
            )
            .Where(entry => entry.Time.End > ahead.Start)
            .ToList();

        // The most that is down at once is always reached at some window's start.
        var stages = times
            .Select(entry => entry.Time.Start > ahead.Start ? entry.Time.Start : ahead.Start)
            .Distinct()
            .Order()
            .Select(start => times.FindAll(entry => entry.Time.Contains(start)))
            .DistinctBy(active => string.Join('\n', active.Select(entry => entry.Name).Distinct()))
            .Select(active =>
                (
                    Names: active.Select(entry => entry.Name).Distinct().ToList(),
                    Period: new Period(active.Max(entry => entry.Time.Start), active.Min(entry => entry.Time.End)),
                    Down: active.SelectMany(entry => entry.Components).Distinct().ToList()
                )
            )
            .ToList();
        return stages.Count == 0
            ? []
            :
            [
                .. solvers
                    .ForEachPair(
                        (pair, solve) =>
                        {
                            var own = condition.ForPair(pair);
                            List<ComponentId> downNow = [.. own.Down.Union(own.Unknown)];
                            var (design, now) = (
                                solve([]).Unavailability,
                                downNow.Count == 0 ? (Bounds?)null : solve(downNow).Unavailability
                            );
                            return stages
                                .Select(stage => (stage, IsSoon: stage.Period.Start - ahead.Start < Soon))
                                .Select(next =>
                                    (
                                        Before: next.IsSoon ? now ?? design : design,
                                        Risk: new MaintenanceRisk(
                                            next.stage.Names,
                                            next.stage.Period,
                                            pair,
                                            solve([.. next.stage.Down, .. next.IsSoon ? downNow : []]).Unavailability
                                        )
                                    )
                                )
                                .Where(next => IsHarmed(pair, next.Before, next.Risk.Unavailability))
                                .Select(next => next.Risk)
                                .ToList();
                        }
                    )
                    .SelectMany(risks => risks)
                    .OrderBy(risk => risk.Period.Start),
            ];
    }

    // A pair that is under its target anyway is not put down to work that hardly touches it.
    private static bool IsHarmed(Pair pair, Bounds before, Bounds during) =>
        before.Min < 1
        && (
            during.Min >= 1
            || (
                pair.IsBelowTarget(during) == true
                && (pair.IsBelowTarget(before) == false || during.Max > 1.1 * before.Max)
            )
        );
}
