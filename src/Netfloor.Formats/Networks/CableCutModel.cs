namespace Netfloor.Formats.Networks;

/// <summary>How cable fails, for links that have a length and no figure.</summary>
/// <param name="PerKmYear">Cuts on each km in a year.</param>
/// <param name="RepairTime">For a link with no mttr of its own.</param>
internal readonly record struct CableCutModel(double? PerKmYear, TimeSpan? RepairTime)
{
    public LinkSpec Apply(LinkSpec link) =>
        link.Unavailability is null
        && (link.RepairTime ?? RepairTime) is { } repair
        && PerKmYear * link.LengthKm * repair.TotalDays / 365 is { } odds
            ? link with
            {
                Unavailability = odds / (1 + odds),
                RepairTime = repair,
            }
            : link;
}
