namespace Netfloor.Analysis.Models;

/// <summary>
/// Sorts links into classes of similar links. The outages of a class are pooled to estimate each of its members.
/// </summary>
internal static class LinkClasses
{
    // The length bands are wide, because each class is estimated from its own outages only.
    private const double MaxSiteKilometres = 2;
    private const double MaxRegionalKilometres = 500;

    /// <summary>
    /// Returns the link's declared class, or else a class by length, or else a class by port type, or else null.
    /// </summary>
    public static string? Classify(LinkSpec link) =>
        link.Class
        ?? link.LengthKm switch
        {
            <= MaxSiteKilometres => "within a site",
            <= MaxRegionalKilometres => "regional",
            not null => "long-haul",
            null => link.PortType is { } type ? $"{type} ports" : null,
        };

    /// <summary>Returns the class of each link that has one.</summary>
    /// <returns>
    /// An empty dictionary if all links are in the same class, so that they are pooled with retired links too.
    /// </returns>
    public static Dictionary<ComponentId, string> Classify(NetworkSpec spec)
    {
        var hasSeveralClasses = spec.Links.DistinctBy(Classify).Skip(1).Any();
        if (!hasSeveralClasses)
        {
            return [];
        }

        var classified = spec.Links.Where(link => Classify(link) is not null);
        return classified.ToDictionary(link => link.Id, link => Classify(link)!);
    }

    /// <summary>
    /// Gives a new link that has no figure the median stated figure of its class, if more of the class is stated than
    /// estimated. Otherwise the link is returned unchanged, and is estimated like the rest of its class.
    /// </summary>
    public static LinkSpec WithTypicalFigures(LinkSpec link, NetworkSpec spec)
    {
        if (link.Unavailability is not null)
        {
            return link;
        }

        var peers = spec.Links.Where(other => Classify(other) == Classify(link)).ToList();
        if (peers.Count == 0)
        {
            peers = [.. spec.Links];
        }

        var statedPeers = peers
            .Where(peer => peer.Unavailability is > 0 and < 1)
            .OrderBy(peer => peer.Unavailability)
            .ToList();
        var estimatedCount = peers.Count(peer => peer.Unavailability is null);
        if (statedPeers.Count <= estimatedCount)
        {
            return link;
        }

        var median = statedPeers[statedPeers.Count / 2];
        return link with { Unavailability = median.Unavailability, RepairTime = link.RepairTime ?? median.RepairTime };
    }
}
