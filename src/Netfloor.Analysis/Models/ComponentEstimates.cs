namespace Netfloor.Analysis.Models;

/// <summary>
/// Estimates one component's unavailability from the history, and applies the adjustments that its spec asks for.
/// </summary>
internal static class ComponentEstimates
{
    /// <summary>
    /// Returns an estimate that is no better than that of any component which this one may have replaced, and no better
    /// than a stated figure that the history contradicts. A planned improvement is applied last.
    /// </summary>
    public static Estimate Compute(ComponentSpec component, Estimator estimator)
    {
        var estimate = estimator.Of(
            component.EstimateOverride.Of ?? component.Id,
            component.RepairTime?.TotalSeconds,
            component is LinkSpec link ? LinkClasses.Classify(link) : null
        );
        foreach (var predecessor in component.PossiblePredecessors)
        {
            var predecessorEstimate = predecessor.StatedFigure is { } stated
                ? FromStatedFigure(stated, estimator.Draws)
                : estimator.Of(predecessor.Id);
            estimate = TakeWorse(estimate, predecessorEstimate);
        }

        // A component that states an unavailability is estimated only when the history contradicts that figure.
        if (component.Unavailability is { } contradicted)
        {
            estimate = TakeWorse(estimate, FromStatedFigure(new Figure(contradicted), estimator.Draws));
        }

        return component.EstimateOverride.Factor is { } factor ? Improve(estimate, factor) : estimate;
    }

    /// <summary>Wraps a stated figure as an estimate that has no uncertainty.</summary>
    private static Estimate FromStatedFigure(Figure figure, int drawCount)
    {
        var unavailability = figure.Unavailability;
        var draws = new Lazy<double[]>(() => [.. Enumerable.Repeat(unavailability, drawCount)]);
        var uncertainty = new Uncertainty(unavailability, draws) { ObservedUnavailability = unavailability };
        return new Estimate(figure, uncertainty, Tally: default, new Lazy<double>(unavailability));
    }

    /// <summary>
    /// Takes the higher unavailability of two estimates, draw by draw. The repair time and the evidence stay those of
    /// <paramref name="own"/>.
    /// </summary>
    private static Estimate TakeWorse(Estimate own, Estimate other)
    {
        var central = new Figure(
            Math.Max(own.Central.Unavailability, other.Central.Unavailability),
            own.Central.RepairSeconds
        );
        var draws = new Lazy<double[]>(() =>
            [.. own.Uncertainty.Draws.Value.Zip(other.Uncertainty.Draws.Value, Math.Max)]
        );
        var uncertainty = new Uncertainty(Math.Max(own.Uncertainty.High, other.Uncertainty.High), draws)
        {
            ObservedUnavailability = Math.Max(
                own.Uncertainty.ObservedUnavailability,
                other.Uncertainty.ObservedUnavailability
            ),
        };
        var limit = new Lazy<double>(() => Math.Max(own.Limit.Value, other.Limit.Value));
        return new Estimate(central, uncertainty, own.Tally, limit);
    }

    /// <summary>Divides the odds of being down by a factor, in every part of an estimate.</summary>
    private static Estimate Improve(Estimate estimate, double factor)
    {
        double Reduce(double unavailability) => NetworkModel.DivideOdds(unavailability, factor);

        var central = new Figure(Reduce(estimate.Central.Unavailability), estimate.Central.RepairSeconds);
        var draws = new Lazy<double[]>(() => Array.ConvertAll(estimate.Uncertainty.Draws.Value, Reduce));
        var uncertainty = new Uncertainty(Reduce(estimate.Uncertainty.High), draws)
        {
            ObservedUnavailability = Reduce(estimate.Uncertainty.ObservedUnavailability),
        };
        var limit = new Lazy<double>(() => Reduce(estimate.Limit.Value));
        return new Estimate(central, uncertainty, estimate.Tally, limit);
    }
}
