namespace Netfloor.Reliability;

/// <summary>How much one component matters to a pair.</summary>
/// <param name="Component">One that can fail.</param>
/// <param name="Birnbaum">The probability that it decides the pair: the derivative of the pair's unavailability by its own.</param>
/// <param name="Criticality">The share of the pair's downtime that would go if it never failed.</param>
public sealed record Importance(ComponentId Component, double Birnbaum, double Criticality);

/// <summary>What a pair's downtime comes from, and how it is spread over time. Exact where the result is, and otherwise good to about its gap.</summary>
/// <param name="Importance">Of every component that can fail, the most critical first.</param>
/// <param name="MeanUpSeconds">Null if a component that matters has no repair time, or if the pair never changes state.</param>
/// <param name="MeanDownSeconds">Likewise.</param>
public sealed record Dependence(IReadOnlyList<Importance> Importance, double? MeanUpSeconds, double? MeanDownSeconds)
{
    internal static Dependence Of(
        Figures figures,
        double[] down,
        Dictionary<int, double> birnbaum,
        double unavailability,
        bool listsAll
    )
    {
        double Share(int component) => birnbaum.GetValueOrDefault(component) * down[component];
        var fallible = (listsAll ? Enumerable.Range(0, down.Length) : birnbaum.Keys)
            .Where(component => (listsAll || Share(component) > 0) && figures[component].Unavailability is > 0 and < 1)
            .ToList();

        // A component fails q / mttr times a second, and takes the pair with it whenever it decides the pair.
        var frequency = fallible
            .Where(component => Share(component) > 0)
            .Aggregate((double?)0, (sum, component) => sum + (Share(component) / figures[component].RepairSeconds));
        double? Mean(double share) => share / frequency is { } seconds && double.IsFinite(seconds) ? seconds : null;
        return new Dependence(
            [
                .. fallible
                    .OrderByDescending(Share)
                    .Select(component => new Importance(
                        figures.Network.Components[component],
                        birnbaum.GetValueOrDefault(component),
                        unavailability > 0 ? Math.Min(1, Share(component) / unavailability) : 0
                    )),
            ],
            Mean(1 - unavailability),
            Mean(unavailability)
        );
    }
}
