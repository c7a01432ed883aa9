namespace Netfloor.Reliability;

/// <summary>Says which components cause a pair's downtime, and how long the pair stays up and down.</summary>
/// <remarks>The values are exact where the pair's result is, and otherwise good to about its gap.</remarks>
/// <param name="Importance">The importance of every component that can fail, the most critical first.</param>
/// <param name="MeanUpSeconds">
/// The mean time from a repair of the pair to its next failure. It is null if a component that matters has no repair
/// time, or if the pair never changes state.
/// </param>
/// <param name="MeanDownSeconds">The mean length of an outage of the pair. It is null in the same cases.</param>
public sealed record Dependence(IReadOnlyList<Importance> Importance, double? MeanUpSeconds, double? MeanDownSeconds)
{
    /// <summary>Derives criticalities and mean times from Birnbaum importances.</summary>
    /// <param name="figures">The figures, which supply the repair times.</param>
    /// <param name="unavailabilities">Each component's unavailability as the pair counts it.</param>
    /// <param name="birnbaum">The Birnbaum importances by component. A missing entry means zero.</param>
    /// <param name="pairUnavailability">The unavailability of the pair.</param>
    /// <param name="listsAll">Whether to list the components that have no share of the downtime too.</param>
    internal static Dependence Compute(
        Figures figures,
        double[] unavailabilities,
        Dictionary<int, double> birnbaum,
        double pairUnavailability,
        bool listsAll
    )
    {
        double GetContribution(int component) => birnbaum.GetValueOrDefault(component) * unavailabilities[component];

        var candidates = listsAll
            ? Enumerable.Range(0, unavailabilities.Length)
            : birnbaum.Keys.Where(component => GetContribution(component) > 0);
        var components = candidates.Where(component => figures[component].Unavailability is > 0 and < 1).ToList();

        var importances = new List<Importance>(components.Count);
        foreach (var component in components.OrderByDescending(GetContribution))
        {
            var id = figures.Network.Components[component];
            var criticality = pairUnavailability > 0 ? Math.Min(1, GetContribution(component) / pairUnavailability) : 0;
            importances.Add(new Importance(id, birnbaum.GetValueOrDefault(component), criticality));
        }

        // A component with unavailability q fails q / MTTR times a second, and its Birnbaum importance is the chance
        // that the pair fails with it. One unknown repair time makes the sum null.
        double? failuresPerSecond = 0;
        foreach (var component in components.Where(component => GetContribution(component) > 0))
        {
            failuresPerSecond += GetContribution(component) / figures[component].RepairSeconds;
        }

        return new Dependence(
            importances,
            MeanUpSeconds: GetMeanSeconds(1 - pairUnavailability, failuresPerSecond),
            MeanDownSeconds: GetMeanSeconds(pairUnavailability, failuresPerSecond)
        );
    }

    private static double? GetMeanSeconds(double shareOfTime, double? failuresPerSecond)
    {
        var seconds = shareOfTime / failuresPerSecond;
        return seconds is not null && double.IsFinite(seconds.Value) ? seconds : null;
    }
}
