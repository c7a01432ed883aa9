using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Planning;

/// <summary>A set of components that disconnects a pair, with the nodes that it leaves on each side.</summary>
internal sealed record CutWithSides(ComponentSet Cut, CutSides Sides);

/// <summary>
/// Proposes new links that would bridge a pair's most probable cuts, when the user lists no candidates.
/// </summary>
/// <remarks>
/// A direct link between the pair's ends would always be best, but can rarely be obtained. The proposed links therefore
/// join nodes that are at most one hop from a cut.
/// </remarks>
internal static class LinkProposer
{
    private const int MaxCutsToBridge = 3;
    private const int MaxNodesPerSide = 5;

    // A new link gets this figure if neither the other links nor a history can supply one.
    private const double DefaultUnavailability = 0.001;

    /// <param name="model">The network to add links to.</param>
    /// <param name="pair">The pair to improve.</param>
    /// <param name="cuts">The pair's cuts, with the most probable first.</param>
    public static List<LinkSpec> Propose(NetworkModel model, Pair pair, IEnumerable<CutWithSides> cuts)
    {
        var cutsToBridge = cuts.Take(MaxCutsToBridge).ToList();
        var template = CreateTemplate(model, cutsToBridge);
        var names = new LinkNameGenerator();
        foreach (var link in model.Network.Links)
        {
            // This reserves the name, so that no new link gets it.
            names.MakeUnique(link.Name);
        }

        var bridges = cutsToBridge
            .SelectMany(cut => FindBridges(model.Network, pair, cut))
            .Where(ends => ends.From != ends.To)
            .Distinct();
        return
        [
            .. bridges.Select(ends =>
                template with
                {
                    Name = names.Generate(ends.From, ends.To),
                    From = ends.From,
                    To = ends.To,
                    Areas = RoutedPaths.ChooseAreasOfNewLink(model.Network, ends.From, ends.To),
                }
            ),
        ];
    }

    /// <summary>Creates a link with no name or ends, of the commonest class among the links in the cuts.</summary>
    private static LinkSpec CreateTemplate(NetworkModel model, List<CutWithSides> cuts)
    {
        var blank = new LinkSpec("", From: null, To: null);
        var cutMembers = cuts.SelectMany(entry => entry.Cut.Components).ToHashSet();
        var fallback = model.Spec.Links.Count > 0 ? model.Spec.Links[0] : blank;
        var cutLinks = model.Spec.Links.Where(link => cutMembers.Contains(link.Id)).DefaultIfEmpty(fallback);
        var commonestClass = cutLinks.GroupBy(LinkClasses.Classify).MaxBy(links => links.Count())!.Key;
        var template = LinkClasses.WithTypicalFigures(blank with { Class = commonestClass }, model.Spec);
        if (model.Estimator is not null)
        {
            return template;
        }

        return template with
        {
            Unavailability = template.Unavailability ?? DefaultUnavailability,
            Class = null,
        };
    }

    /// <summary>Lists the ends of links that would cross a cut, each with its two names in ordinal order.</summary>
    private static IEnumerable<(string From, string To)> FindBridges(Network network, Pair pair, CutWithSides cut)
    {
        var nearbyNodes = FindNodesWithinOneHop(network, cut.Cut);
        List<string> ChooseNodes(IReadOnlyList<bool> side)
        {
            bool IsOnSide(string node) => side[network.IndexOf(ComponentId.Node(node))];
            var candidates = nearbyNodes.Exists(IsOnSide) ? nearbyNodes : pair.Ends;
            return [.. candidates.Where(IsOnSide).Take(MaxNodesPerSide)];
        }

        var farNodes = ChooseNodes(cut.Sides.Far);
        foreach (var near in ChooseNodes(cut.Sides.Near))
        {
            foreach (var far in farNodes)
            {
                yield return string.CompareOrdinal(near, far) < 0 ? (near, far) : (far, near);
            }
        }
    }

    /// <summary>Lists the ends of the links that a cut takes down, and then the neighbours of those nodes.</summary>
    private static List<string> FindNodesWithinOneHop(Network network, ComponentSet cut)
    {
        var nodesAtCut = network
            .Links.Where(link => cut.Components.Any(failed => TakesDown(failed, link)))
            .SelectMany(link => new[] { link.From, link.To })
            .ToList();
        var neighbors = network
            .Links.Where(link => nodesAtCut.Contains(link.From) || nodesAtCut.Contains(link.To))
            .SelectMany(link => new[] { link.From, link.To });
        return [.. nodesAtCut.Union(neighbors)];
    }

    private static bool TakesDown(ComponentId failed, Link link) =>
        failed == ComponentId.Link(link.Name)
        || (failed.Kind == ComponentKind.Node && (failed.Name == link.From || failed.Name == link.To))
        || (failed.Kind == ComponentKind.Group && link.RiskGroups.Contains(failed.Name));
}
