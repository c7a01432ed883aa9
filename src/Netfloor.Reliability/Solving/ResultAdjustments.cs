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

    /// <summary>Raises the highest unavailability to include traffic that a router draws and loses.</summary>
    public static PairResult RaiseForBlackHoles(PairResult result, double totalMax, int componentCount)
    {
        // A smaller share is within what the solver may leave undecided, and is not worth a note.
        const double MinShareToNote = 0.01;
        var pathsMax = result.Unavailability.Max;
        if (totalMax <= pathsMax)
        {
            return result;
        }

        var max = Bounds.FromComputed(0, totalMax).RoundedOutwards(componentCount).Max;
        var note =
            "the lower bound allows for a border router that is cut off from the rest of the backbone, "
            + "and still draws traffic";
        return result with
        {
            Unavailability = new Bounds(result.Unavailability.Min, max),
            Exact = false,
            Note = result.Note ?? (max - pathsMax > MinShareToNote * max ? note : null),
            Margin = result.Margin is null ? null : Margin.FromTotals(result.Estimate, max, max),
        };
    }

    /// <summary>Takes the lowest unavailability from a solve in which every chain of links counts.</summary>
    public static PairResult AllowForDoubtfulPaths(
        PairResult result,
        PairResult ignoringRouting,
        bool hasTooManyMembers
    )
    {
        var min = result.Unavailability.Min;
        var max = result.Unavailability.Max;
        if (ignoringRouting.Unavailability.Max >= min)
        {
            return result with { Unavailability = new Bounds(Math.Min(min, ignoringRouting.Unavailability.Min), max) };
        }

        var note = hasTooManyMembers
            ? "it has too many members for their routes to be checked; give its members pairs of their own"
            : "some paths count only for the upper bound, since it is not known whether routing would use them";
        return result with
        {
            Unavailability = new Bounds(ignoringRouting.Unavailability.Min, max),
            Exact = false,
            Note = result.Note ?? note,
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
