using MathNet.Numerics.Distributions;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>What a component's history says about it.</summary>
/// <param name="Central">The best single figure.</param>
/// <param name="Range">Its unavailability is under the upper end, and over the lower, each with the confidence that was asked for.</param>
/// <param name="ObservedSeconds">How long it has been watched.</param>
public sealed record Estimate(Figure Central, Bounds Range, double ObservedSeconds);

/// <summary>Gamma priors on the failure rate and the repair rate, each worth one or two outages.</summary>
public static class Estimator
{
    private const double PriorRepairSeconds = 4 * 3600;
    private const double Year = 365 * 86_400;

    public static Estimate Of(ComponentKind kind, ComponentHistory history, Period window, double confidence)
    {
        var observed = history.Observed.Within(window).ToList();
        var outages = Periods.Union(history.Outages.Select(outage => outage.Period));
        var down = outages.Sum(outage => observed.Within(outage).Seconds());
        var (failures, upTime) = (outages.Count + 1.0, observed.Seconds() - down + (kind == ComponentKind.Link ? Year / 2 : 2 * Year));
        var (repairs, downTime) = (outages.Count + 2.0, down + PriorRepairSeconds);

        // The ratio of two gamma variables: failure rate over repair rate is the odds of being down.
        double Quantile(double p)
        {
            var share = Beta.InvCDF(failures, repairs, p);
            return share * downTime / ((share * downTime) + ((1 - share) * upTime));
        }

        return new Estimate(new Figure(Quantile(0.5), downTime / (repairs - 1)), new Bounds(Quantile(1 - confidence), Quantile(confidence)), observed.Seconds());
    }
}
