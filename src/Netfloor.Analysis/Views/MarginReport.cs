namespace Netfloor.Analysis.Views;

internal enum MarginPart
{
    Estimate,
    ShortHistory,
    SharedCauses,
}

/// <summary>Where a pair's promised downtime comes from. The three parts are unavailabilities, and sum to the promised one.</summary>
/// <param name="Estimate">What the best single figures give.</param>
/// <param name="ShortHistory">Added since the components may be worse than they have looked.</param>
/// <param name="SharedCauses">Added since they may fail together.</param>
/// <param name="Largest">Of the three.</param>
/// <param name="Tighten">What would raise the bound most, as a sentence.</param>
internal sealed record MarginReport(
    double Estimate,
    double ShortHistory,
    double SharedCauses,
    MarginPart Largest,
    string Tighten
)
{
    /// <returns>Null for a result that has no margin.</returns>
    public static MarginReport? FromResult(PairResult result)
    {
        if (result.Margin is not { } margin)
        {
            return null;
        }

        var largest =
            margin.SharedCauses > Math.Max(margin.Estimate, margin.ShortHistory) ? MarginPart.SharedCauses
            : margin.ShortHistory > margin.Estimate ? MarginPart.ShortHistory
            : MarginPart.Estimate;
        var tighten = largest switch
        {
            MarginPart.ShortHistory =>
                "More evidence: wait, import older outages, or state the figures that you can vouch for.",
            _ when margin.HasFailedTogether =>
                "Its paths have been down together. Find what they share, and separate them.",
            MarginPart.SharedCauses =>
                "List every shared duct, card and power feed as a risk group, then set shared_causes to declared.",
            _ => "The network itself: 'netfloor advise' ranks what to fix or add.",
        };
        return new(margin.Estimate, margin.ShortHistory, margin.SharedCauses, largest, tighten);
    }
}
