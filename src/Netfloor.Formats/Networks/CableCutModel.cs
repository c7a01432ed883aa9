namespace Netfloor.Formats.Networks;

/// <summary>Estimates the unavailability of a link from its length, given how often cable is cut.</summary>
/// <param name="PerKmYear">The number of cuts per kilometre and year.</param>
/// <param name="RepairTime">The mean time to repair, for a link that states none.</param>
internal readonly record struct CableCutModel(double? PerKmYear, TimeSpan? RepairTime)
{
    private const int DaysPerYear = 365;

    /// <summary>
    /// Gives the link an unavailability if it has none, and if its length, the cut rate and a repair time are known.
    /// </summary>
    public LinkSpec Apply(LinkSpec link)
    {
        if (
            link.Unavailability is not null
            || link.LengthKm is not { } lengthKm
            || PerKmYear is not { } cutRate
            || (link.RepairTime ?? RepairTime) is not { } repairTime
        )
        {
            return link;
        }

        // The odds of being down are MTTR / MTBF, so the unavailability is MTTR / (MTBF + MTTR).
        var odds = cutRate * lengthKm * repairTime.TotalDays / DaysPerYear;
        return link with { Unavailability = odds / (1 + odds), RepairTime = repairTime };
    }
}
