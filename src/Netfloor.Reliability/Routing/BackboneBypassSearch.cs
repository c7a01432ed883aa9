namespace Netfloor.Reliability.Routing;

/// <summary>Finds out whether two sites may reach each other through a router that is outside the backbone.</summary>
/// <remarks>
/// On Cisco and FRR, a router without any adjacency in the backbone uses the routes of all its other areas (RFC 3509).
/// Two hubs that lose their only link in area 0 thus still reach each other through a branch. Such a way depends on the
/// vendor and on link costs, so it never counts as a path. But while it works, the pair is not known to be down.
/// </remarks>
internal sealed class BackboneBypassSearch(RoutedNetwork routing, Predicate<int> works)
{
    /// <summary>How a way has used the backbone so far.</summary>
    private enum Progress : byte
    {
        BeforeBackbone,
        InBackbone,
        AfterBackbone,

        /// <summary>The way began at an address in the backbone whose router has no adjacency there.</summary>
        /// <remarks>Routers that do have one never learn that address, so the way must avoid the backbone.</remarks>
        FromDetachedAddress,
    }

    /// <summary>Tells whether a network has any area other than a backbone.</summary>
    public static bool AppliesTo(RoutedNetwork routing) =>
        Array.Exists(routing.Profiles, profile =>
            profile.AttachedAreas.Exists(area => area is { IsInterior: true, IsBackbone: false })
        );

    public bool MayJoin(SitePair sites)
    {
        var starts = sites.Sources.Where(IsWorking).Select(node => new Position(node, Area: null, Progress: default));
        var queue = new Queue<Position>(starts);
        var seen = new HashSet<Position>();
        while (queue.TryDequeue(out var position))
        {
            if (sites.Targets.Contains(position.Node) && MayEndAt(position))
            {
                return true;
            }

            var mayGoOn = routing.Network.Nodes[position.Node].Transit || sites.Sources.Contains(position.Node);
            var arcs = mayGoOn ? routing.Network.Outgoing[position.Node] : [];
            var workingArcs = arcs.Where(arc => IsWorking(arc.Link) && IsWorking(arc.Node));
            foreach (var next in workingArcs.SelectMany(arc => GetNextPositions(position, arc)).Where(seen.Add))
            {
                queue.Enqueue(next);
            }
        }

        return false;
    }

    private bool IsWorking(int element) => routing.IsWorking(element, works);

    private bool IsDetached(int router, RoutingProtocol protocol) =>
        BackboneAttachment.FindCertain(routing, router, RoutingArea.GetBackbone(protocol), works) is null;

    private IEnumerable<Position> GetNextPositions(Position position, Arc arc)
    {
        if (!routing.Profiles[position.Node].IsRouter)
        {
            var neighbor = routing.Profiles[arc.Node];
            if (position.Area is not { } current || !neighbor.IsRouter || neighbor.AttachedAreas.Contains(current))
            {
                yield return position with
                {
                    Node = arc.Node,
                };
            }

            yield break;
        }

        var adjacencies = routing.Profiles[position.Node].SwitchedAdjacencies.Where(end => MayCarry(end, arc.Link));
        var areas = routing.GetAreas(arc.Link).Concat(adjacencies.Select(end => end.Area));
        foreach (var area in areas.Where(area => area.IsInterior))
        {
            foreach (var next in position.Area is null ? Start(position.Node, area) : Cross(position, area))
            {
                yield return next with
                {
                    Node = arc.Node,
                };
            }
        }
    }

    private bool MayCarry(AdjacencyEnd adjacency, int link) =>
        adjacency.Links.Contains(link)
        && (adjacency.Condition == SearchGraph.NoCondition || works(adjacency.Condition));

    private IEnumerable<Position> Start(int router, RoutingArea area)
    {
        Progress GetProgress(RoutingArea home)
        {
            if (!home.IsBackbone)
            {
                return Progress.BeforeBackbone;
            }

            return IsDetached(router, home.Protocol) ? Progress.FromDetachedAddress : Progress.InBackbone;
        }

        var homes = routing.GetHomeAreas(router, area.Protocol);
        return homes.SelectMany(home => Cross(new Position(router, home, GetProgress(home)), area));
    }

    /// <summary>Returns the position at the same router but in the given area, if it can be reached.</summary>
    private Position[] Cross(Position position, RoutingArea to)
    {
        var from = position.Area!.Value;
        if (from == to)
        {
            return [position];
        }

        if (from.Protocol != to.Protocol)
        {
            return [];
        }

        if (!to.IsBackbone && IsDetached(position.Node, to.Protocol))
        {
            return [position with { Area = to, HasBypassed = true }];
        }

        var mayCross = position.Progress is Progress.BeforeBackbone or Progress.InBackbone;
        var progress = to.IsBackbone ? Progress.InBackbone : Progress.AfterBackbone;
        return mayCross ? [position with { Area = to, Progress = progress }] : [];
    }

    private bool MayEndAt(Position position)
    {
        if (position.Area is not { } area || !routing.Profiles[position.Node].IsRouter)
        {
            return position.HasBypassed;
        }

        bool MayReach(RoutingArea home)
        {
            if (!home.IsBackbone || home == area || !IsDetached(position.Node, home.Protocol))
            {
                return Array.Exists(Cross(position, home), end => end.HasBypassed);
            }

            // Unlike OSPF, IS-IS never announces an address of level 2 in level 1.
            return position.Progress == Progress.BeforeBackbone
                || (position.Progress == Progress.FromDetachedAddress && home.Protocol != RoutingProtocol.Isis);
        }

        return routing.GetHomeAreas(position.Node, area.Protocol).Any(MayReach);
    }

    /// <param name="Node">The node that the search has reached.</param>
    /// <param name="Area">The area in which it arrived, or null before it has left the first router.</param>
    /// <param name="Progress">How the way has used the backbone.</param>
    private readonly record struct Position(int Node, RoutingArea? Area, Progress Progress)
    {
        /// <summary>Whether the way has changed areas at a router without an adjacency in the backbone.</summary>
        public bool HasBypassed { get; init; }
    }
}
