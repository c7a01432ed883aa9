using MathNet.Numerics.Distributions;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>What a component's history says about it.</summary>
/// <param name="Central">The best single figure.</param>
/// <param name="Uncertainty">What its unavailability may be.</param>
/// <param name="ObservedSeconds">How long it has been watched.</param>
public sealed record Estimate(Figure Central, Uncertainty Uncertainty, double ObservedSeconds);

/// <summary>Gamma priors on the failure rate and the repair rate, each worth one or two outages.</summary>
public static class Estimator
{
    private const double PriorRepairSeconds = 4 * 3600;
    private const double Year = 365 * 86_400;

    public static Estimate Of(ComponentId component, ComponentHistory history, Period window, int draws)
    {
        var observed = history.Observed.Within(window).ToList();
        var outages = Periods.Union(history.Outages.Select(outage => outage.Period));
        var down = outages.Sum(outage => observed.Within(outage).Seconds());
        var (failures, upTime) = (outages.Count + 1.0, observed.Seconds() - down + (component.Kind == ComponentKind.Link ? Year / 2 : 2 * Year));
        var (repairs, downTime) = (outages.Count + 2.0, down + PriorRepairSeconds);

        // The ratio of two gamma variables: failure rate over repair rate is the odds of being down.
        var odds = failures / upTime * downTime / (repairs - 1);
        return new Estimate(new Figure(odds / (1 + odds), downTime / (repairs - 1)), new Uncertainty(2 * odds / (1 + (2 * odds)), new(Sample)), observed.Seconds());

        double[] Sample()
        {
            var random = new Random(component.Name.Aggregate(0, (seed, c) => (31 * seed) + c));
            return [.. Enumerable.Range(0, draws).Select(_ => 1 / (1 + (Gamma.Sample(random, repairs, downTime) / Gamma.Sample(random, failures, upTime))))];
        }
    }
}
