namespace Netfloor.Analysis.Views;

/// <summary>Names one of the three parts of a <see cref="MarginReport"/>.</summary>
internal enum MarginPart
{
    Estimate,
    ShortHistory,
    SharedCauses,
}

/// <summary>
/// Splits the upper bound on a pair's unavailability into three parts that sum to it, and advises how to shrink the
/// largest part. The property names are JSON field names.
/// </summary>
/// <param name="Estimate">The unavailability under the components' point estimates.</param>
/// <param name="ShortHistory">The part added because components may be worse than their history shows.</param>
/// <param name="SharedCauses">The part added because components may fail together.</param>
/// <param name="Largest">The largest of the three parts.</param>
/// <param name="Tighten">A sentence that tells the operator what would improve the bound most.</param>
internal sealed record MarginReport(
    double Estimate,
    double ShortHistory,
    double SharedCauses,
    MarginPart Largest,
    string Tighten
)
{
    /// <summary>Creates the report, or returns null if the result has no margin.</summary>
    public static MarginReport? FromResult(PairResult result)
    {
        if (result.Margin is not { } margin)
        {
            return null;
        }

        var largest = FindLargestPart(margin);
        var advice = largest switch
        {
            MarginPart.ShortHistory =>
                "More evidence: wait, import older outages, or state the figures that you can vouch for.",
            _ when margin.HasFailedTogether =>
                "Its paths have been down together. Find what they share, and separate them.",
            MarginPart.SharedCauses =>
                "List every shared duct, card and power feed as a risk group, then set shared_causes to declared.",
            _ => "The network itself: 'netfloor advise' ranks what to fix or add.",
        };
        return new MarginReport(margin.Estimate, margin.ShortHistory, margin.SharedCauses, largest, advice);
    }

    private static MarginPart FindLargestPart(Margin margin)
    {
        if (margin.SharedCauses > Math.Max(margin.Estimate, margin.ShortHistory))
        {
            return MarginPart.SharedCauses;
        }

        return margin.ShortHistory > margin.Estimate ? MarginPart.ShortHistory : MarginPart.Estimate;
    }
}
