namespace Netfloor.Reliability;

/// <summary>What is joined to what, with no probabilities. Immutable.</summary>
/// <remarks>
/// Components are numbered nodes first, then links, then risk groups. Nodes and links together are the
/// <i>elements</i>: the things that a path runs through. An element has the number of its own component.
/// </remarks>
public sealed class Network
{
    private readonly Dictionary<ComponentId, int> _indexes = [];
    private readonly int[] _from;
    private readonly int[] _to;
    private readonly bool[] _directed;

    /// <exception cref="ArgumentException">A name is used twice, or names a node or group that is not given.</exception>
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
            if (!_indexes.TryAdd(component, _indexes.Count))
            {
                throw new ArgumentException($"{component} is given twice.");
            }
        }

        NodeCount = Nodes.Count;
        ElementCount = NodeCount + Links.Count;
        _from = [.. Links.Select(link => IndexOf(ComponentId.Node(link.From)))];
        _to = [.. Links.Select(link => IndexOf(ComponentId.Node(link.To)))];
        _directed = [.. Links.Select(link => link.Directed)];
        GroupsOf =
        [
            .. Nodes
                .Select(node => node.RiskGroups)
                .Concat(Links.Select(link => link.RiskGroups))
                .Select(groups => groups.Distinct().Select(group => IndexOf(ComponentId.Group(group))).ToArray()),
        ];

        var members = Enumerable
            .Range(0, ElementCount)
            .SelectMany(element => GroupsOf[element].Append(element), (element, component) => (element, component))
            .ToLookup(entry => entry.component, entry => entry.element);
        ElementsOf = [.. Enumerable.Range(0, Components.Count).Select(component => members[component].ToArray())];
        Outgoing = ArcsBy(backward: false);
        Incoming = ArcsBy(backward: true);
        HasDirectedLinks = _directed.Contains(true);
        Hosts = [.. Enumerable.Range(0, NodeCount).Where(node => !Nodes[node].Transit)];
    }

    public IReadOnlyList<Node> Nodes { get; }

    public IReadOnlyList<Link> Links { get; }

    public IReadOnlyList<string> RiskGroups { get; }

    public IReadOnlyList<ComponentId> Components { get; }

    internal int NodeCount { get; }

    internal int ElementCount { get; }

    internal bool HasDirectedLinks { get; }

    /// <summary>The nodes that carry no transit.</summary>
    internal int[] Hosts { get; }

    /// <summary>By element: the risk groups that it belongs to.</summary>
    internal int[][] GroupsOf { get; }

    /// <summary>By component: the elements that stop when it fails.</summary>
    internal int[][] ElementsOf { get; }

    /// <summary>By node: the links that lead away from it. Loops are left out.</summary>
    internal Arc[][] Outgoing { get; }

    /// <summary>By node: the links that lead to it, each with the node that it comes from.</summary>
    internal Arc[][] Incoming { get; }

    public bool Contains(ComponentId component) => _indexes.ContainsKey(component);

    /// <summary>The component's place in <see cref="Components"/>.</summary>
    public int IndexOf(ComponentId component) =>
        _indexes.TryGetValue(component, out var index)
            ? index
            : throw new ArgumentException($"The network has no {component}.");

    /// <summary>Whether the two have the same components, joined in the same way and listed in the same order.</summary>
    public bool HasSameStructure(Network other) =>
        Components.SequenceEqual(other.Components)
        && _from.AsSpan().SequenceEqual(other._from)
        && _to.AsSpan().SequenceEqual(other._to)
        && _directed.AsSpan().SequenceEqual(other._directed)
        && Hosts.AsSpan().SequenceEqual(other.Hosts)
        && GroupsOf.Zip(other.GroupsOf).All(both => both.First.AsSpan().SequenceEqual(both.Second));

    /// <summary>Its risk groups, and for a link its two nodes.</summary>
    internal IEnumerable<ComponentId> GetDependencies(ComponentId component)
    {
        var index = IndexOf(component);
        int[] needed =
            index >= ElementCount ? []
            : index < NodeCount ? GroupsOf[index]
            : [.. GroupsOf[index], From(index), To(index)];
        return needed.Select(other => Components[other]);
    }

    internal int From(int link) => _from[link - NodeCount];

    internal int To(int link) => _to[link - NodeCount];

    internal bool IsDirected(int link) => _directed[link - NodeCount];

    internal Arc[][] GetArcs(bool backward) => backward ? Incoming : Outgoing;

    private Arc[][] ArcsBy(bool backward)
    {
        var arcs = Enumerable.Range(0, NodeCount).Select(_ => new List<Arc>()).ToArray();
        for (var link = NodeCount; link < ElementCount; link++)
        {
            var (tail, head) = backward ? (To(link), From(link)) : (From(link), To(link));
            if (tail == head)
            {
                continue;
            }

            arcs[tail].Add(new Arc(link, head));
            if (!IsDirected(link))
            {
                arcs[head].Add(new Arc(link, tail));
            }
        }

        return [.. arcs.Select(list => list.ToArray())];
    }
}

/// <summary>A way over <paramref name="Link"/> to <paramref name="Node"/>.</summary>
internal readonly record struct Arc(int Link, int Node);
