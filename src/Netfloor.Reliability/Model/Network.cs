using System.Collections.Immutable;

namespace Netfloor.Reliability;

/// <summary>The immutable topology of a network: its nodes, links and risk groups, with no probabilities.</summary>
/// <remarks>
/// A <i>component</i> is anything that can fail. Components are indexed with the nodes first, then the links, and then
/// the risk groups. Nodes and links together are the <i>elements</i>, which are what a path runs through. The solvers
/// refer to a node, link or group by its component index.
/// </remarks>
public sealed class Network
{
    private readonly Dictionary<ComponentId, int> _indexById = [];

    // These three are indexed by a link's position in Links.
    private readonly int[] _fromNodes;
    private readonly int[] _toNodes;
    private readonly bool[] _isDirected;

    /// <exception cref="ArgumentException">A name is used twice, or an unknown node or group is named.</exception>
    public Network(IEnumerable<Node> nodes, IEnumerable<Link> links, IEnumerable<string> riskGroups)
    {
        Nodes = [.. nodes];
        Links = [.. links];
        RiskGroups = [.. riskGroups];
        Components =
        [
            .. Nodes.Select(node => ComponentId.Node(node.Name)),
            .. Links.Select(link => ComponentId.Link(link.Name)),
            .. RiskGroups.Select(ComponentId.Group),
        ];
        foreach (var component in Components)
        {
            if (!_indexById.TryAdd(component, _indexById.Count))
            {
                throw new ArgumentException($"{component} is given twice.");
            }
        }

        NodeCount = Nodes.Count;
        ElementCount = NodeCount + Links.Count;
        _fromNodes = [.. Links.Select(link => IndexOf(ComponentId.Node(link.From)))];
        _toNodes = [.. Links.Select(link => IndexOf(ComponentId.Node(link.To)))];
        _isDirected = [.. Links.Select(link => link.Directed)];
        var groupNamesByElement = Nodes.Select(node => node.RiskGroups).Concat(Links.Select(link => link.RiskGroups));
        GroupsOf = [.. groupNamesByElement.Select(ResolveGroups)];
        ElementsOf = BuildElementsByComponent();
        Outgoing = BuildArcs(isBackward: false);
        Incoming = BuildArcs(isBackward: true);
        HasDirectedLinks = _isDirected.Contains(true);
        Hosts = [.. Enumerable.Range(0, NodeCount).Where(node => !Nodes[node].Transit)];
    }

    public IReadOnlyList<Node> Nodes { get; }

    public IReadOnlyList<Link> Links { get; }

    /// <summary>The names of the shared risk groups.</summary>
    public IReadOnlyList<string> RiskGroups { get; }

    /// <summary>All nodes, then all links, and then all risk groups.</summary>
    public IReadOnlyList<ComponentId> Components { get; }

    /// <summary>What is known of the network's routing. If it is empty, any chain of working links is a path.</summary>
    internal IReadOnlySet<RoutingFact> Routing { get; init; } = ImmutableHashSet<RoutingFact>.Empty;

    internal int NodeCount { get; }

    /// <summary>The number of nodes and links, which is also the index of the first risk group.</summary>
    internal int ElementCount { get; }

    internal bool HasDirectedLinks { get; }

    /// <summary>The nodes that carry no transit traffic.</summary>
    internal int[] Hosts { get; }

    /// <summary>For each node and link, the risk groups that it belongs to.</summary>
    internal int[][] GroupsOf { get; }

    /// <summary>For each component, the nodes and links that go down when it fails.</summary>
    internal int[][] ElementsOf { get; }

    /// <summary>For each node, the links that lead away from it. Links from a node to itself are left out.</summary>
    internal Arc[][] Outgoing { get; }

    /// <summary>For each node, the links that lead to it, each with the node that it comes from.</summary>
    internal Arc[][] Incoming { get; }

    public bool Contains(ComponentId component) => _indexById.ContainsKey(component);

    /// <summary>Returns the component's index in <see cref="Components"/>.</summary>
    /// <exception cref="ArgumentException">The network has no such component.</exception>
    public int IndexOf(ComponentId component) =>
        _indexById.TryGetValue(component, out var index)
            ? index
            : throw new ArgumentException($"The network has no {component}.");

    /// <summary>Tells whether two networks have the same components in order, joined and routed alike.</summary>
    public bool HasSameStructure(Network other) =>
        Components.SequenceEqual(other.Components)
        && _fromNodes.AsSpan().SequenceEqual(other._fromNodes)
        && _toNodes.AsSpan().SequenceEqual(other._toNodes)
        && _isDirected.AsSpan().SequenceEqual(other._isDirected)
        && Hosts.AsSpan().SequenceEqual(other.Hosts)
        && Routing.SetEquals(other.Routing)
        && GroupsOf.Zip(other.GroupsOf).All(both => both.First.AsSpan().SequenceEqual(both.Second));

    /// <summary>Returns the other components that this one needs: its risk groups, and a link's two nodes.</summary>
    internal IEnumerable<ComponentId> GetDependencies(ComponentId component)
    {
        var index = IndexOf(component);
        int[] dependencies = component.Kind switch
        {
            ComponentKind.Node => GroupsOf[index],
            ComponentKind.Link => [.. GroupsOf[index], From(index), To(index)],
            _ => [],
        };
        return dependencies.Select(dependency => Components[dependency]);
    }

    /// <summary>Returns the node at which a link starts.</summary>
    internal int From(int link) => _fromNodes[link - NodeCount];

    /// <summary>Returns the node at which a link ends.</summary>
    internal int To(int link) => _toNodes[link - NodeCount];

    internal bool IsDirected(int link) => _isDirected[link - NodeCount];

    /// <summary>Returns the adjacency lists for a search along the links' direction, or against it.</summary>
    internal Arc[][] GetArcs(bool isBackward) => isBackward ? Incoming : Outgoing;

    private int[] ResolveGroups(IReadOnlyList<string> names) =>
        [.. names.Distinct().Select(name => IndexOf(ComponentId.Group(name)))];

    private int[][] BuildElementsByComponent()
    {
        var elementsByComponent = Components.Select(_ => new List<int>()).ToArray();
        for (var element = 0; element < ElementCount; element++)
        {
            elementsByComponent[element].Add(element);
            foreach (var group in GroupsOf[element])
            {
                elementsByComponent[group].Add(element);
            }
        }

        return Array.ConvertAll(elementsByComponent, elements => elements.ToArray());
    }

    private Arc[][] BuildArcs(bool isBackward)
    {
        var arcsByNode = Nodes.Select(_ => new List<Arc>()).ToArray();
        for (var link = NodeCount; link < ElementCount; link++)
        {
            var tail = isBackward ? To(link) : From(link);
            var head = isBackward ? From(link) : To(link);
            if (tail == head)
            {
                continue;
            }

            arcsByNode[tail].Add(new Arc(link, head));
            if (!IsDirected(link))
            {
                arcsByNode[head].Add(new Arc(link, tail));
            }
        }

        return Array.ConvertAll(arcsByNode, arcs => arcs.ToArray());
    }
}
