namespace Netfloor.Reliability;

/// <summary>Widens a solved pair's bounds for what the model of independent components leaves out.</summary>
internal static class ResultAdjustments
{
    /// <summary>Raises the upper bound and the estimate by what a common-cause failure model allows.</summary>
    /// <param name="result">The result for independent components.</param>
    /// <param name="allowance">What the common-cause model allows for the pair.</param>
    /// <param name="maxBySample">The upper bound for independent components in each Monte Carlo sample.</param>
    /// <param name="figures">Supplies the confidence of the quantile, and the network.</param>
    /// <param name="isUncertain">Whether the pair depends on any estimated figure.</param>
    public static PairResult AddCommonCauseAllowance(
        PairResult result,
        PairAllowance allowance,
        IReadOnlyList<double> maxBySample,
        UncertainFigures figures,
        bool isUncertain
    )
    {
        // The allowance is added to each sample, since the sum of two quantiles would be needlessly loose.
        var totals = new double[maxBySample.Count];
        for (var i = 0; i < totals.Length; i++)
        {
            totals[i] = Math.Max(maxBySample[i] + allowance.AddedSamples[i], allowance.SampleFloors[i]);
        }

        if (result.ObservedUnavailability < allowance.Observed)
        {
            result = result with { ObservedUnavailability = allowance.Observed };
        }

        var independentMax = result.Unavailability.Max;
        var totalMax = Math.Max(figures.UpperQuantile(totals), allowance.Observed);
        if (totalMax <= independentMax && (allowance.EstimateFloor <= result.Estimate || !isUncertain))
        {
            return result;
        }

        var componentCount = figures.Central.Network.Components.Count;
        var roundedMax = Bounds.FromComputed(0, totalMax).RoundedOutwards(componentCount).Max;
        var bounds = new Bounds(result.Unavailability.Min, Math.Max(independentMax, roundedMax));
        var estimate = Math.Clamp(allowance.EstimateFloor, result.Estimate, bounds.Max);
        var withoutSharedCauses = Math.Max(independentMax, allowance.ObservedFromSingleFailures);
        var margin = Margin.FromTotals(estimate, withoutSharedCauses, bounds.Max);
        return result with
        {
            Unavailability = bounds,
            Estimate = estimate,
            Exact = false,
            Gap = result.Gap * independentMax / bounds.Max,
            CommonCauseAllowance = bounds.Max - independentMax,
            Margin = margin with { HasFailedTogether = allowance.HasFailedTogether },
        };
    }

    /// <summary>Adds the unavailability that the user stated as <see cref="Pair.Allowance"/>.</summary>
    public static PairResult AddStatedAllowance(PairResult result, double allowance)
    {
        var max = result.Unavailability.Max;
        var canRaiseMax = allowance > 0 && max < 1;
        if (!canRaiseMax)
        {
            return result;
        }

        var bounds = Bounds.FromComputed(result.Unavailability.Min, Math.BitIncrement(max + allowance));
        var margin = result.Margin ?? Margin.FromTotals(result.Estimate, max, max);
        return result with
        {
            Unavailability = bounds,
            Exact = false,
            Margin = margin with { SharedCauses = margin.SharedCauses + (bounds.Max - max) },
        };
    }

    /// <summary>
    /// Sets the lower bound on the unavailability to zero, for a pair that was solved without some of its hosts' links.
    /// </summary>
    public static PairResult KeepOnlyUpperBound(PairResult result) =>
        new(new Bounds(0, result.Unavailability.Max), result.Estimate, Exact: false, WithinTolerance: false)
        {
            Margin = result.Margin,
            CommonCauseAllowance = result.CommonCauseAllowance,
            ObservedUnavailability = result.ObservedUnavailability,
            Note =
                "each host among its members counts with one neighbour only, so that no path runs through it; "
                + "give such a host a pair of its own",
        };
}
