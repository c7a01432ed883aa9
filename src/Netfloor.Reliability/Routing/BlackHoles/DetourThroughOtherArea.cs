namespace Netfloor.Reliability.Routing;

/// <summary>The loss of traffic that a router sends into an area off the path, to a cut-off border router.</summary>
/// <remarks>A router in several areas takes routes from them all while it has no backbone adjacency.</remarks>
/// <param name="routing">The network's facts.</param>
/// <param name="vertex">Where the legal paths reach that router.</param>
/// <param name="backbone">The backbone of the router's protocol.</param>
/// <param name="legalPaths">Searches the legal paths.</param>
/// <param name="fromTargets">Searches from the far end up to and through the backbone.</param>
internal sealed class DetourThroughOtherArea(
    RoutedNetwork routing,
    int vertex,
    RoutingArea backbone,
    WaySearch legalPaths,
    Lazy<WaySearch> fromTargets
) : IBlackHoleCause
{
    private readonly int[] _otherBorders = FindOtherBorders(routing, legalPaths.GetNode(vertex), backbone.Protocol);

    public static IEnumerable<DetourThroughOtherArea> FindAll(
        RouteExplorer explored,
        bool[] isUseful,
        Lazy<WaySearch> legalPaths,
        Lazy<WaySearch> fromTargets
    )
    {
        var routing = explored.Routing;
        foreach (var (index, state) in explored.States.Index())
        {
            // Once traffic is in the backbone or in the area of its destination, every router has a direct route.
            var isBeforeBackbone = state.IsAtRouter && !state.HasLeftBackbone && state.Area is not { IsBackbone: true };
            if (!isUseful[index] || !isBeforeBackbone || explored.TargetStates.Contains(index))
            {
                continue;
            }

            var protocols = routing.Profiles[state.Node].AttachedAreas.Select(area => area.Protocol).Distinct();
            foreach (var protocol in protocols.Where(protocol => routing.IsInSeveralAreas(state.Node, protocol)))
            {
                var vertex = legalPaths.Value.GetVertex(index);
                var backbone = RoutingArea.GetBackbone(protocol);
                yield return new DetourThroughOtherArea(routing, vertex, backbone, legalPaths.Value, fromTargets);
            }
        }
    }

    public List<int>? FindLoss(ComponentStates states, List<int> witness)
    {
        var router = legalPaths.GetNode(vertex);
        if (BackboneAttachment.FindCertain(routing, router, backbone, states.Works) is { } attachment)
        {
            witness.AddRange(attachment);
            return null;
        }

        if (legalPaths.FindFromSource(other => other == vertex, states.MayWork) is not { } approach)
        {
            return null;
        }

        var ways = fromTargets.Value;
        foreach (var border in _otherBorders)
        {
            if (FindWhyItDrawsTraffic(border, states) is not { } cause)
            {
                continue;
            }

            if (ways.FindFromSource(end => ways.GetNode(end) == border, states.Works) is not { } wayOn)
            {
                return [.. approach, .. cause];
            }

            witness.AddRange(wayOn);
        }

        return null;
    }

    private static int[] FindOtherBorders(RoutedNetwork routing, int router, RoutingProtocol protocol)
    {
        var areas = routing.Profiles[router].AttachedAreas.FindAll(area => area.Protocol == protocol);
        var others = Enumerable.Range(0, routing.Network.NodeCount).Where(node => node != router);
        return [.. others.Where(node => areas.Exists(routing.Profiles[node].IsBorderOf))];
    }

    private List<int>? FindWhyItDrawsTraffic(int border, ComponentStates states)
    {
        var areas = routing.Profiles[border].AttachedAreas;
        if (!areas.Exists(area => routing.AlwaysGivesDefaultRoute(border, area)))
        {
            return BackboneAttachment.FindPossible(routing, border, backbone, states.MayWork);
        }

        return routing.IsWorking(border, states.MayWork) ? routing.GetComponents([border]) : null;
    }
}
