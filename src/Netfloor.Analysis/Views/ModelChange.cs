using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Views;

/// <summary>
/// The components that became worse from one model to the next. A lower bound that depends on none of them still holds,
/// so it can be served until its pair is solved again.
/// </summary>
/// <param name="Weakened">
/// The components that were removed, are connected differently, or are more likely to fail. Null means that any
/// component may be worse.
/// </param>
internal sealed record ModelChange(IReadOnlyCollection<ComponentId>? Weakened)
{
    // Estimates can grow by this factor from one analysis to the next even though nothing has happened.
    private const double MaxDriftFactor = 1.01;

    public static ModelChange None { get; } = new(Weakened: []);

    public static ModelChange Everything { get; } = new(Weakened: null);

    public static ModelChange Between(NetworkModel before, NetworkModel after)
    {
        if (before.Figures.Confidence < after.Figures.Confidence || HaveCommonCausesGrown(before, after))
        {
            return Everything;
        }

        if (
            MayLoseLegalPaths(before.Network.Routing, after.Network.Routing)
            || HaveRoutedLinksChanged(before.Network, after.Network)
        )
        {
            return Everything;
        }

        var weakened = before.Network.Components.Where(
            (id, oldIndex) =>
                !after.Network.Contains(id)
                || HasWorseFigure(id, before, after)
                || HasWorseConnections(id, oldIndex, before.Network, after.Network)
        );
        return new ModelChange([.. weakened]);
    }

    /// <summary>Returns whether a lower bound that depends on the given components still holds.</summary>
    public bool LeavesIntact(Footing dependencies) => Weakened is not null && !Weakened.Any(dependencies.Includes);

    /// <summary>Returns whether a change of routing facts may forbid a path, or add a black hole, anywhere.</summary>
    /// <remarks>
    /// One fact can affect paths far from what it names. The exception is a network that is all one backbone, whose
    /// facts change with every link and router, and forbid nothing.
    /// </remarks>
    public static bool MayLoseLegalPaths(IReadOnlySet<RoutingFact> before, IReadOnlySet<RoutingFact> after)
    {
        if (ReferenceEquals(before, after))
        {
            return false;
        }

        var changed = before
            .Where(fact => !after.Contains(fact))
            .Concat(after.Where(fact => !before.Contains(fact)))
            .Where(fact => fact is not RouterAddress)
            .ToList();
        if (changed.Count == 0)
        {
            return false;
        }

        return !changed.TrueForAll(fact => fact is LinkArea or AddressArea) || !IsOneBackbone([.. before, .. after]);
    }

    // A link without an area is in the backbone, or runs BGP between two ASes, so either makes a second area.
    private static bool IsOneBackbone(List<RoutingFact> facts) =>
        facts.Select(GetArea).OfType<RoutingArea>().Distinct().ToList() is [{ IsBackbone: true }]
        && facts.OfType<AsNumber>().DistinctBy(fact => fact.Asn).Count() <= 1;

    private static RoutingArea? GetArea(RoutingFact fact) =>
        fact switch
        {
            LinkArea link => link.Area,
            AddressArea address => address.Area,
            SwitchedAdjacency adjacency => adjacency.Area,
            _ => null,
        };

    // Under routing rules, a link can change which routers are border routers, and so affects paths that avoid it.
    private static bool HaveRoutedLinksChanged(Network before, Network after) =>
        !ReferenceEquals(before, after)
        && (RoutedPaths.RestrictsPaths(before) || RoutedPaths.RestrictsPaths(after))
        && !before.Links.Select(GetEnds).ToHashSet().SetEquals(after.Links.Select(GetEnds));

    private static (string Link, string From, string To) GetEnds(Link link) => (link.Name, link.From, link.To);

    private static bool HaveCommonCausesGrown(NetworkModel before, NetworkModel after) =>
        after.HistoryEstimates is { } estimates
        && estimates.CommonCauseModel.Exceeds(before.HistoryEstimates?.CommonCauseModel, MaxDriftFactor);

    private static bool HasWorseFigure(ComponentId id, NetworkModel before, NetworkModel after)
    {
        if (!after.Estimates.TryGetValue(id, out var newEstimate))
        {
            return after.CentralFigures[id].Unavailability > before.CentralFigures[id].Unavailability
                || after.GetTally(id).DownSeconds > MaxDriftFactor * before.GetTally(id).DownSeconds;
        }

        // A stated figure had no uncertainty, so any estimate that replaces it may be worse.
        if (!before.Estimates.TryGetValue(id, out var oldEstimate))
        {
            return true;
        }

        return newEstimate.Central.Unavailability > MaxDriftFactor * oldEstimate.Central.Unavailability
            || newEstimate.Uncertainty.High > MaxDriftFactor * oldEstimate.Uncertainty.High;
    }

    /// <summary>
    /// Returns whether a node stopped carrying transit traffic, a link's ends or direction changed, or either of them
    /// joined a risk group.
    /// </summary>
    private static bool HasWorseConnections(ComponentId id, int oldIndex, Network before, Network after)
    {
        if (id.Kind == ComponentKind.Node)
        {
            var oldNode = before.Nodes[oldIndex];
            var newNode = after.Nodes[after.IndexOf(id)];
            return (oldNode.Transit && !newNode.Transit) || newNode.RiskGroups.Except(oldNode.RiskGroups).Any();
        }

        if (id.Kind == ComponentKind.Link)
        {
            // A network numbers its nodes first, and then its links.
            var oldLink = before.Links[oldIndex - before.Nodes.Count];
            var newLink = after.Links[after.IndexOf(id) - after.Nodes.Count];
            var differsApartFromGroups = newLink with { RiskGroups = oldLink.RiskGroups } != oldLink;
            return differsApartFromGroups || newLink.RiskGroups.Except(oldLink.RiskGroups).Any();
        }

        return false;
    }
}
