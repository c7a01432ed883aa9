namespace Netfloor.Analysis.Models;

/// <summary>Says which links learn from each other.</summary>
internal static class LinkClasses
{
    // The bands are wide, since each class has only its own outages to learn from.
    private const double SiteKilometres = 2;
    private const double RegionKilometres = 500;

    public static string? Of(LinkSpec link) =>
        link.Class
        ?? link.Kilometres switch
        {
            <= SiteKilometres => "within a site",
            <= RegionKilometres => "regional",
            not null => "long-haul",
            null => link.PortType is { } type ? $"{type} ports" : null,
        };

    /// <summary>Empty if all are alike, so that they learn from retired links too.</summary>
    public static Dictionary<ComponentId, string> Of(NetworkSpec spec) =>
        spec.Links.DistinctBy(Of).Skip(1).Any() ? spec.Links.Where(link => Of(link) is not null).ToDictionary(link => link.Id, link => Of(link)!) : [];
}
