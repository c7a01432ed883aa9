namespace Netfloor.Discovery.Cabling;

/// <summary>One step of a way through switches: a single link, or all links of a link aggregation group.</summary>
/// <param name="From">The router or the <see cref="SwitchGraph"/> node that the step starts at.</param>
/// <param name="To">The node that the step leads to.</param>
/// <param name="Links">The links, in the order of their names.</param>
internal sealed record SwitchHop(string From, string To, IReadOnlyList<DiscoveredLink> Links);

/// <summary>The longest way that a search has found, and whether there may be another.</summary>
internal sealed record SwitchWay(IReadOnlyList<SwitchHop> Hops, bool IsAmbiguous);

/// <summary>The graph of the switches and shared segments that can carry frames between routers.</summary>
/// <remarks>
/// Switches that share the far end of one link aggregation group (LAG) are a multi-chassis LAG pair. They act as one
/// switch, and are one node, which has the name of the first of them.
/// </remarks>
internal sealed class SwitchGraph
{
    // Finding the longest simple path is NP-hard, so a search of a large mesh settles for the longest found so far.
    private const int MaxSearchSteps = 10_000;
    private const int MaxHops = 200;

    private readonly Dictionary<string, string> _nodeByName = [];
    private readonly ILookup<string, DiscoveredLink> _linksWithinNode;
    private readonly ILookup<string, SwitchHop> _hopsByStart;
    private readonly Dictionary<(string From, string To), SwitchWay?> _waysByEnds = [];

    /// <param name="links">The links of the network, in the order of their names.</param>
    /// <param name="devicesByName">The polled devices.</param>
    /// <param name="switchNames">The polled devices that frames may pass through.</param>
    public SwitchGraph(
        IReadOnlyList<DiscoveredLink> links,
        IReadOnlyDictionary<string, Device> devicesByName,
        IReadOnlySet<string> switchNames
    )
    {
        bool PassesFrames(LinkEnd end) => end.IsSegment || switchNames.Contains(end.Device);
        var usableLinks = links.Where(link => PassesFrames(link.Cable.From) || PassesFrames(link.Cable.To)).ToList();
        var linksByLag = usableLinks
            .SelectMany(link => GetLags(link, devicesByName), (link, lag) => (Lag: lag, Link: link))
            .ToLookup(entry => entry.Lag, entry => entry.Link);
        MergeMultiChassisSwitches(linksByLag, switchNames);
        _linksWithinNode = usableLinks
            .Where(link => GetNode(link.Cable.From) == GetNode(link.Cable.To))
            .ToLookup(link => GetNode(link.Cable.From));

        var hops = new List<SwitchHop>();
        var visited = new HashSet<DiscoveredLink>(ReferenceEqualityComparer.Instance);
        foreach (var link in usableLinks)
        {
            var bundle = BreadthFirstSearch.VisitFrom(
                [link],
                member => GetLags(member, devicesByName).SelectMany(lag => linksByLag[lag]),
                visited
            );
            hops.AddRange(CreateHops(bundle, PassesFrames));
        }

        _hopsByStart = hops.ToLookup(hop => hop.From);
    }

    /// <summary>Returns the steps from a router or node into switches and segments.</summary>
    public IEnumerable<SwitchHop> GetHopsFrom(string name) => _hopsByStart[name];

    /// <summary>Returns the links between the switches of a multi-chassis node.</summary>
    public IEnumerable<DiscoveredLink> GetLinksWithin(string node) => _linksWithinNode[node];

    /// <summary>Finds the way between two nodes that has the most steps. Returns null if there is no way.</summary>
    public SwitchWay? FindLongestWay(string from, string to)
    {
        if (!_waysByEnds.TryGetValue((from, to), out var way))
        {
            way = from == to ? new SwitchWay([], IsAmbiguous: false) : new LongestWaySearch(this, to).Run(from);
            _waysByEnds.Add((from, to), way);
        }

        return way;
    }

    private static IEnumerable<LinkEnd> GetLags(DiscoveredLink link, IReadOnlyDictionary<string, Device> devicesByName)
    {
        foreach (var side in AdjacencyEnd.GetSides(link, devicesByName))
        {
            if (side.Lag is { } lag)
            {
                yield return new LinkEnd(side.DeviceName, lag.Name);
            }
        }
    }

    private string GetNode(LinkEnd end) => _nodeByName.GetValueOrDefault(end.Device, end.Device);

    private void MergeMultiChassisSwitches(ILookup<LinkEnd, DiscoveredLink> linksByLag, IReadOnlySet<string> switches)
    {
        var partners = new List<(string Switch, string Partner)>();
        foreach (var lag in linksByLag)
        {
            var farDevices = lag.Select(link => link.Cable.Opposite(lag.Key.Device).Device);
            var farSwitches = farDevices.Where(switches.Contains).Distinct().ToList();
            foreach (var other in farSwitches.Skip(1))
            {
                partners.Add((farSwitches[0], other));
                partners.Add((other, farSwitches[0]));
            }
        }

        var partnersBySwitch = partners.ToLookup(pair => pair.Switch, pair => pair.Partner);
        var visited = new HashSet<string>();
        foreach (var first in partnersBySwitch.Select(group => group.Key).Order(StringComparer.Ordinal))
        {
            foreach (var member in BreadthFirstSearch.VisitFrom([first], name => partnersBySwitch[name], visited))
            {
                _nodeByName[member] = first;
            }
        }
    }

    /// <summary>Makes a step in each direction that leads into a switch or a segment.</summary>
    private IEnumerable<SwitchHop> CreateHops(List<DiscoveredLink> bundle, Func<LinkEnd, bool> passesFrames) =>
        from link in bundle.OrderBy(member => member.Cable.Name, StringComparer.Ordinal)
        from end in new[] { link.Cable.From, link.Cable.To }
        let start = GetNode(link.Cable.Opposite(end.Device))
        where passesFrames(end) && start != GetNode(end)
        group link by (From: start, To: GetNode(end)) into members
        select new SwitchHop(members.Key.From, members.Key.To, [.. members]);

    /// <summary>
    /// A depth-first search of the simple paths to one node. It tries the steps towards that node first, so it has a
    /// shortest way before it spends any effort on longer ones.
    /// </summary>
    private sealed class LongestWaySearch(SwitchGraph graph, string target)
    {
        private readonly Dictionary<string, int> _distances = new() { [target] = 0 };
        private readonly HashSet<string> _nodesOnPath = [];
        private readonly List<SwitchHop> _path = [];
        private SwitchHop[]? _longest;
        private bool _isAmbiguous;
        private int _steps;

        public SwitchWay? Run(string start)
        {
            MeasureDistances();
            if (_distances.ContainsKey(start))
            {
                Extend(start);
            }

            return _longest is null ? null : new SwitchWay(_longest, _isAmbiguous);
        }

        private void MeasureDistances()
        {
            var queue = new Queue<string>([target]);
            while (queue.TryDequeue(out var node))
            {
                foreach (var hop in graph.GetHopsFrom(node))
                {
                    if (_distances.TryAdd(hop.To, _distances[node] + 1))
                    {
                        queue.Enqueue(hop.To);
                    }
                }
            }
        }

        private void Extend(string node)
        {
            if (node == target)
            {
                _isAmbiguous |= _longest is not null;
                if (_longest is null || _path.Count > _longest.Length)
                {
                    _longest = [.. _path];
                }

                return;
            }

            _nodesOnPath.Add(node);
            var nextHops = graph.GetHopsFrom(node).Where(hop => !_nodesOnPath.Contains(hop.To));
            foreach (var hop in nextHops.OrderBy(hop => _distances[hop.To]))
            {
                _steps++;
                if (_steps > MaxSearchSteps || _path.Count == MaxHops)
                {
                    _isAmbiguous = true;
                    break;
                }

                _path.Add(hop);
                Extend(hop.To);
                _path.RemoveAt(_path.Count - 1);
            }

            _nodesOnPath.Remove(node);
        }
    }
}
