namespace Netfloor.Discovery.Cabling;

/// <summary>
/// Turns adjacencies into links, and models ports that all list each other as a shared segment: one extra node, such as
/// an unmanaged switch, with one link to each port.
/// </summary>
/// <remarks>
/// As separate links those adjacencies would look like redundancy, although they all fail with the switch between them.
/// But a segment connects every two of its members. So if some ports do not list each other, as the spokes of a
/// hub-and-spoke service do not, the links stay separate and share their port.
/// </remarks>
internal sealed class SharedSegmentBuilder
{
    private readonly IReadOnlyList<Adjacency> _adjacencies;
    private readonly ILookup<LinkEnd, Adjacency> _adjacenciesByPort;
    private readonly ILookup<LinkEnd, ResolvedNeighbor> _neighborsByPort;
    private readonly KnownTopology _known;
    private readonly Dictionary<string, int> _knownSegmentSizes;
    private readonly HashSet<string> _usedSegmentNames;

    /// <param name="adjacencies">
    /// The pairs of neighbouring ports that have passed the exclusion rules, and are to become links.
    /// </param>
    /// <param name="neighborsByPort">The neighbour rows of all devices, by their local physical port.</param>
    /// <param name="known">
    /// What earlier discoveries found. A known segment keeps its name, and remains while some members are missing.
    /// </param>
    public SharedSegmentBuilder(
        IReadOnlyList<Adjacency> adjacencies,
        ILookup<LinkEnd, ResolvedNeighbor> neighborsByPort,
        KnownTopology known
    )
    {
        _adjacencies = adjacencies;
        _adjacenciesByPort = adjacencies
            .SelectMany(adjacency => adjacency.Ends, (adjacency, side) => (side.PhysicalEnd, Adjacency: adjacency))
            .ToLookup(entry => entry.PhysicalEnd, entry => entry.Adjacency);
        _neighborsByPort = neighborsByPort;
        _known = known;
        _knownSegmentSizes = known.SegmentByPort.Values.CountBy(segment => segment).ToDictionary();
        _usedSegmentNames = [.. _knownSegmentSizes.Keys];
    }

    /// <summary>Returns the links, both direct and to segments. Call this only once.</summary>
    /// <param name="excluded">Receives new ports of a known segment that are not shown to reach all of it.</param>
    public List<DiscoveredLink> BuildLinks(List<ExcludedLink> excluded)
    {
        var links = new List<DiscoveredLink>();
        foreach (var component in FindConnectedComponents())
        {
            var members = component
                .SelectMany(adjacency => adjacency.Ends)
                .OrderBy(side => side.End.ToString(), StringComparer.Ordinal)
                .DistinctBy(side => side.PhysicalEnd)
                .ToList();
            var knownSegment = FindKnownSegment(members);
            if (!IsSegment(component, members, knownSegment))
            {
                links.AddRange(component.Select(adjacency => adjacency.ToLink()));
                continue;
            }

            var segment = knownSegment ?? ReserveSegmentName(members[0].End);
            foreach (var member in members)
            {
                var link = CreateLinkToSegment(member, segment);
                if (_known.SegmentByPort.GetValueOrDefault(member.End) == segment || ReachesAll(member, members))
                {
                    links.Add(link);
                }
                else
                {
                    excluded.Add(new ExcludedLink(link, $"{member.End} does not hear every other member of {segment}"));
                }
            }
        }

        return links;
    }

    /// <summary>Groups the adjacencies that are connected to each other through common physical ports.</summary>
    private IEnumerable<List<Adjacency>> FindConnectedComponents()
    {
        var visited = new HashSet<Adjacency>(ReferenceEqualityComparer.Instance);
        foreach (var adjacency in _adjacencies)
        {
            if (!visited.Contains(adjacency))
            {
                yield return BreadthFirstSearch.VisitFrom([adjacency], GetAdjacenciesOnSamePorts, visited);
            }
        }
    }

    private IEnumerable<Adjacency> GetAdjacenciesOnSamePorts(Adjacency adjacency) =>
        adjacency.Ends.SelectMany(side => _adjacenciesByPort[side.PhysicalEnd]);

    // One former member is not enough to keep a segment's name, because it may have been plugged into something else.
    private string? FindKnownSegment(List<AdjacencyEnd> members) =>
        members
            .Select(member => _known.SegmentByPort.GetValueOrDefault(member.End))
            .OfType<string>()
            .CountBy(segment => segment)
            .Where(count => count.Value > 1)
            .OrderByDescending(count => count.Value)
            .Select(count => count.Key)
            .FirstOrDefault();

    private bool IsSegment(List<Adjacency> component, List<AdjacencyEnd> members, string? knownSegment)
    {
        // A known segment of three or more ports remains a segment. One of only two ports must pass the test below
        // again, because it may really have been a hub and one spoke, which a third member would show.
        if (knownSegment is not null && _knownSegmentSizes[knownSegment] > 2)
        {
            return true;
        }

        var isShared =
            knownSegment is not null
            || component.Exists(IsSharedWithUnpolledDevices)
            || members.DistinctBy(member => member.DeviceName).Count() > 2;
        return isShared && members.TrueForAll(member => ReachesAll(member, members));
    }

    // Two polled devices are taken to share a segment if every end that reports the adjacency also lists an unpolled
    // device on that port. One such end is not enough when both report: it may be the hub of a hub-and-spoke service,
    // and the unpolled device a spoke that has not answered yet. A link that is known to be direct stays direct.
    private bool IsSharedWithUnpolledDevices(Adjacency adjacency) =>
        adjacency.Evidence.All(neighbor => neighbor.PortHasUnpolledNeighbors)
        && !_known.MutualCables.Contains(adjacency.Cable);

    private bool ReachesAll(AdjacencyEnd member, List<AdjacencyEnd> members) =>
        members.TrueForAll(other =>
            other.DeviceName == member.DeviceName
            || ListsAsNeighbor(member, other)
            || ListsAsNeighbor(other, member)
            || HasAdjacencyWith(member, other)
        );

    private bool ListsAsNeighbor(AdjacencyEnd near, AdjacencyEnd far) =>
        _neighborsByPort[near.PhysicalEnd].Any(neighbor => neighbor.FarName == far.DeviceName);

    private bool HasAdjacencyWith(AdjacencyEnd near, AdjacencyEnd far) =>
        _adjacenciesByPort[near.PhysicalEnd]
            .Any(adjacency =>
                adjacency.Near.DeviceName == far.DeviceName || adjacency.Far.DeviceName == far.DeviceName
            );

    /// <summary>Names a new segment after its first member, with a number added if that name is in use.</summary>
    private string ReserveSegmentName(LinkEnd firstMember)
    {
        var name = $"segment({firstMember})";
        var number = 1;
        while (_usedSegmentNames.Contains(name))
        {
            number++;
            name = $"segment({firstMember})#{number}";
        }

        _usedSegmentNames.Add(name);
        return name;
    }

    private DiscoveredLink CreateLinkToSegment(AdjacencyEnd member, string segment)
    {
        var segmentEnd = new AdjacencyEnd(segment, Device: null, new Port(IfIndex: null, Name: ""));
        var evidence = _adjacenciesByPort[member.PhysicalEnd].SelectMany(adjacency => adjacency.Evidence);
        return new Adjacency(member, segmentEnd, [.. evidence]).ToLink();
    }
}
