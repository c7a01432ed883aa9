namespace Netfloor.Reliability.Routing;

/// <summary>Tells whether every simple path over a set of links is legal, while all adjacencies are up.</summary>
/// <remarks>
/// If so, the pair is plain connectivity over those links, which the fast algorithms for graphs can solve. The test is
/// sufficient but not necessary: from each state on a legal path, each of the links must lead to another such state,
/// unless no simple path could take that link from there.
/// </remarks>
internal sealed class PlainPathCheck
{
    private const int MaxAttachmentsOfPassage = 2;

    private readonly RouteExplorer _explored;
    private readonly bool[] _isUseful;
    private readonly bool[] _isUsableLink;
    private readonly int[] _sources;
    private readonly int[] _targets;
    private readonly Dictionary<(RoutingArea Area, int Node), AreaPart> _partsByNode = [];

    private PlainPathCheck(RouteExplorer explored, bool[] isUsableLink, int[] sources, int[] targets)
    {
        _explored = explored;
        _isUseful = explored.FindStatesLeadingTo(explored.TargetStates);
        _isUsableLink = isUsableLink;
        _sources = sources;
        _targets = targets;
    }

    private RoutedNetwork Routing => _explored.Routing;

    /// <param name="explored">The states that legal paths reach.</param>
    /// <param name="isUsableLink">Marks the links, by component index, that the plain graph would have.</param>
    /// <param name="sources">The nodes at which paths start.</param>
    /// <param name="targets">The nodes at which they end.</param>
    public static bool AreAllPathsLegal(RouteExplorer explored, bool[] isUsableLink, int[] sources, int[] targets) =>
        !explored.IsIncomplete && new PlainPathCheck(explored, isUsableLink, sources, targets).Run();

    private bool Run()
    {
        var predecessors = _explored.GetPredecessors();
        foreach (var (index, state) in _explored.States.Index())
        {
            // A source without any legal path must have no usable link either.
            var mustBeChecked = _isUseful[index] || _explored.Parents[index] == RouteState.None;
            if (!mustBeChecked || _explored.TargetStates.Contains(index))
            {
                continue;
            }

            if (_targets.Contains(state.Node) || !AllowsEveryUsableLink(index, predecessors[index]))
            {
                return false;
            }
        }

        return true;
    }

    private bool AllowsEveryUsableLink(int index, List<int> predecessors)
    {
        var state = _explored.States[index];
        if (state.Adjacency is not null && Routing.Shape.AreSwitchesOpenWhileAdjacenciesWork)
        {
            return true;
        }

        var allowedLinks = _explored.Arcs[index].Where(arc => _isUseful[arc.Node]).Select(arc => arc.Link).ToHashSet();
        var isStart = _explored.Parents[index] == RouteState.None;
        foreach (var (link, neighbor) in _explored.PhysicalArcs[state.Node])
        {
            if (!_isUsableLink[link] || allowedLinks.Contains(link) || _sources.Contains(neighbor))
            {
                continue;
            }

            var leadsBack = !isStart && predecessors.TrueForAll(other => _explored.States[other].Node == neighbor);
            if (!leadsBack && (isStart || !IsDeadEnd(state, link)))
            {
                return false;
            }
        }

        return true;
    }

    // An area with two border routers is a passage: a simple path that has used both cannot come back to it.
    private bool IsDeadEnd(RouteState state, int link)
    {
        if (state is { HasLeftBackbone: true, Area: { } currentArea, IsAtRouter: true } && !IsOnlyIn(link, currentArea))
        {
            var part = GetPart(currentArea, state.Node);
            return part.IsPassage && _targets.All(part.Nodes.Contains);
        }

        if (Routing.GetAreas(link) is [{ IsInterior: true, IsBackbone: false } area] && state.Area != area)
        {
            var part = GetPart(area, state.Node);
            var hasTargetInside = _targets.Any(node => part.Nodes.Contains(node) && !part.Attachments.Contains(node));
            return part.IsPassage && !hasTargetInside && _sources.All(part.Nodes.Contains);
        }

        return false;
    }

    private bool IsOnlyIn(int link, RoutingArea area) => Routing.GetAreas(link) is [var only] && only == area;

    private AreaPart GetPart(RoutingArea area, int start)
    {
        if (_partsByNode.TryGetValue((area, start), out var known))
        {
            return known;
        }

        var part = new AreaPart(Nodes: [start], Attachments: []);
        var queue = new Queue<int>([start]);
        while (queue.TryDequeue(out var node))
        {
            _partsByNode[(area, node)] = part;
            var arcs = Routing.Network.Outgoing[node].Concat(Routing.Network.Incoming[node]);
            foreach (var (link, neighbor) in arcs.Where(arc => _isUsableLink[arc.Link]))
            {
                if (!IsOnlyIn(link, area))
                {
                    part.Attachments.Add(node);
                }
                else if (part.Nodes.Add(neighbor))
                {
                    queue.Enqueue(neighbor);
                }
            }
        }

        return part;
    }

    /// <summary>A connected part of an area, and those of its nodes that have usable links outside it.</summary>
    private sealed record AreaPart(HashSet<int> Nodes, HashSet<int> Attachments)
    {
        public bool IsPassage => Attachments.Count <= MaxAttachmentsOfPassage;
    }
}
