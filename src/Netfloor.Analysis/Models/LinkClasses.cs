namespace Netfloor.Analysis.Models;

/// <summary>Says which links learn from each other.</summary>
internal static class LinkClasses
{
    // The bands are wide, since each class has only its own outages to learn from.
    private const double SiteKilometres = 2;
    private const double RegionKilometres = 500;

    public static string? Classify(LinkSpec link) =>
        link.Class
        ?? link.LengthKm switch
        {
            <= SiteKilometres => "within a site",
            <= RegionKilometres => "regional",
            not null => "long-haul",
            null => link.PortType is { } type ? $"{type} ports" : null,
        };

    /// <summary>A new link with no figure is like the others of its class: stated as most of them are, or else estimated as they are.</summary>
    public static LinkSpec WithTypicalFigures(LinkSpec link, NetworkSpec spec)
    {
        var peers = spec.Links.Where(other => Classify(other) == Classify(link)).ToList() is [_, ..] alike
            ? alike
            : [.. spec.Links];
        var stated = peers
            .Where(other => other.Unavailability is > 0 and < 1)
            .OrderBy(other => other.Unavailability)
            .ToList();
        return
            link.Unavailability is null
            && stated.Count > peers.Count(other => other.Unavailability is null)
            && stated[stated.Count / 2] is var typical
            ? link with
            {
                Unavailability = typical.Unavailability,
                RepairTime = link.RepairTime ?? typical.RepairTime,
            }
            : link;
    }

    /// <summary>Empty if all are alike, so that they learn from retired links too.</summary>
    public static Dictionary<ComponentId, string> Classify(NetworkSpec spec) =>
        spec.Links.DistinctBy(Classify).Skip(1).Any()
            ? spec
                .Links.Where(link => Classify(link) is not null)
                .ToDictionary(link => link.Id, link => Classify(link)!)
            : [];
}
