namespace Netfloor.Monitoring.Maintenance;

/// <summary>
/// Predicts which upcoming maintenance windows, alone or overlapping, would disconnect a pair, leave it with no
/// guarantee, or take it under its target.
/// </summary>
internal static class MaintenanceForecast
{
    // A pair that already misses its target is reported only if the work multiplies its unavailability by over this.
    private const double MinWorseningFactor = 1.1;

    // A component that is down now is assumed still to be down for work that starts within this time.
    private static readonly TimeSpan FaultPersistence = TimeSpan.FromDays(1);

    /// <summary>Finds the risks to every pair, in the order in which they start.</summary>
    /// <param name="plan">The maintenance windows.</param>
    /// <param name="lookahead">The period to check. It starts now.</param>
    /// <param name="faults">The current faults. They count for work that starts within a day.</param>
    /// <param name="solver">The solver for the network that the plan was made for.</param>
    public static List<MaintenanceRisk> FindRisks(
        MaintenancePlan plan,
        Period lookahead,
        LiveFaults faults,
        ScenarioSolver solver
    )
    {
        var combinations = FindWindowCombinations(plan, lookahead);
        if (combinations.Count == 0)
        {
            return [];
        }

        var risksByPair = solver.ForEachPair(
            (pair, solve) => FindRisksToPair(solver.Model.Network, pair, solve, combinations, faults, lookahead.Start)
        );
        return [.. risksByPair.SelectMany(risks => risks).OrderBy(risk => risk.Period.Start)];
    }

    /// <summary>Finds the first occurrence of each set of windows that are open at the same time.</summary>
    private static List<WindowCombination> FindWindowCombinations(MaintenancePlan plan, Period lookahead)
    {
        var occurrences = plan
            .Windows.SelectMany(
                entry => entry.Window.GetOccurrences(lookahead),
                (entry, period) => new Occurrence(entry.Window.Name, entry.Components, period)
            )
            .Where(occurrence => occurrence.Period.End > lookahead.Start)
            .ToList();

        // The set of open windows grows only when one opens, so the start times are the only moments to check.
        var startTimes = occurrences
            .Select(occurrence => occurrence.Period.Start > lookahead.Start ? occurrence.Period.Start : lookahead.Start)
            .Distinct()
            .Order();
        return
        [
            .. startTimes
                .Select(time => occurrences.FindAll(occurrence => occurrence.Period.Contains(time)))
                .DistinctBy(open => string.Join('\n', GetWindowNames(open)))
                .Select(Combine),
        ];
    }

    private static List<string> GetWindowNames(List<Occurrence> occurrences) =>
        [.. occurrences.Select(occurrence => occurrence.WindowName).Distinct()];

    private static WindowCombination Combine(List<Occurrence> open)
    {
        var overlap = new Period(
            open.Max(occurrence => occurrence.Period.Start),
            open.Min(occurrence => occurrence.Period.End)
        );
        var components = open.SelectMany(occurrence => occurrence.Components).Distinct().ToList();
        return new WindowCombination(GetWindowNames(open), overlap, components);
    }

    private static List<MaintenanceRisk> FindRisksToPair(
        Network network,
        Pair pair,
        SolveScenario solve,
        List<WindowCombination> combinations,
        LiveFaults faults,
        DateTimeOffset now
    )
    {
        var pairFaults = faults.ForPair(network, pair);
        var designBounds = solve(down: []).Unavailability;
        var blackHoles = ScenarioSolver.HasAllEnds(network, pair) ? BlackHoleCheck.For(network, pair) : null;

        // Work can take its components down in any order, and a black hole may need some of them to be up.
        Bounds SolveDuring(List<ComponentId> work, LiveFaults existing)
        {
            var bounds = solve([.. work, .. existing.Down.Union(existing.Unknown)]).Unavailability;
            var mayLoseTraffic = blackHoles?.MayLoseTraffic(existing.Down, existing.Unknown.Concat(work)) == true;
            return mayLoseTraffic ? new Bounds(bounds.Min, 1) : bounds;
        }

        var hasFaults = pairFaults.Down.Count > 0 || pairFaults.Unknown.Count > 0;
        var currentBounds = hasFaults ? SolveDuring(work: [], pairFaults) : designBounds;

        var risks = new List<MaintenanceRisk>();
        foreach (var combination in combinations)
        {
            var startsSoon = combination.Period.Start - now < FaultPersistence;
            var before = startsSoon ? currentBounds : designBounds;
            var during = SolveDuring(combination.Components, startsSoon ? pairFaults : LiveFaults.AllUp);
            if (IsHarmed(pair, before, during))
            {
                risks.Add(new MaintenanceRisk(combination.WindowNames, combination.Period, pair, during));
            }
        }

        return risks;
    }

    private static bool IsHarmed(Pair pair, Bounds before, Bounds during)
    {
        var isAlreadyDisconnected = before.Min >= 1;
        if (isAlreadyDisconnected)
        {
            return false;
        }

        var becomesDisconnected = during.Min >= 1;
        var isCausedByWork = pair.IsBelowTarget(before) == false || during.Max > MinWorseningFactor * before.Max;
        var losesGuarantee = during.Max >= 1 && before.Max < 1;
        return becomesDisconnected || losesGuarantee || (pair.IsBelowTarget(during) == true && isCausedByWork);
    }

    /// <summary>One period in which a window is open.</summary>
    private sealed record Occurrence(string WindowName, IReadOnlyList<ComponentId> Components, Period Period);

    /// <summary>Windows that are all open during a period, with every component that they take down.</summary>
    private sealed record WindowCombination(List<string> WindowNames, Period Period, List<ComponentId> Components);
}
