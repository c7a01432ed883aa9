using System.Collections.Immutable;

namespace Netfloor.Formats.Networks;

/// <summary>
/// A network as a user described it: its nodes, links, shared risk groups, and the pairs of sites to analyse. Any
/// component's availability may be missing, to be supplied later.
/// </summary>
internal sealed record NetworkSpec(
    IReadOnlyList<NodeSpec> Nodes,
    IReadOnlyList<LinkSpec> Links,
    IReadOnlyList<GroupSpec> RiskGroups
)
{
    public static NetworkSpec Empty { get; } = new([], [], []);

    public IReadOnlyList<PairSpec> Pairs { get; init; } = [];

    /// <summary>
    /// Gets the entries that have <c>match</c> in place of a name, in file order. They supply fields to other
    /// components, and add no component themselves.
    /// </summary>
    public IReadOnlyList<ComponentSpec> Patterns { get; init; } = [];

    /// <summary>Gets what is known of the network's routing, beyond what its nodes and links state.</summary>
    public IReadOnlySet<RoutingFact> Routing { get; init; } = ImmutableHashSet<RoutingFact>.Empty;

    /// <summary>Gets the line of each fact that a file's <c>routing</c> list gives.</summary>
    public IReadOnlyDictionary<RoutingFact, int> RoutingLines { get; init; } =
        ImmutableDictionary<RoutingFact, int>.Empty;

    public CableCutModel CableCuts { get; init; }

    /// <summary>Gets whether the network was read from a format other than netfloor's own.</summary>
    public bool IsThirdPartyFormat { get; init; }

    public IEnumerable<ComponentSpec> Components => Nodes.Concat<ComponentSpec>(Links).Concat(RiskGroups);

    /// <summary>Gets the names of the listed nodes, followed by those that occur only as the end of a link.</summary>
    public IEnumerable<string> NodeNames
    {
        get
        {
            var linkEnds = Links.SelectMany(link => new[] { link.From, link.To }).OfType<string>();
            return Nodes.Select(node => node.Name).Concat(linkEnds).Distinct();
        }
    }

    /// <summary>
    /// Returns a copy with <paramref name="change"/> applied to each component. The function must keep the component's
    /// type.
    /// </summary>
    public NetworkSpec MapComponents(Func<ComponentSpec, ComponentSpec> change) =>
        this with
        {
            Nodes = [.. Nodes.Select(change).Cast<NodeSpec>()],
            Links = [.. Links.Select(change).Cast<LinkSpec>()],
            RiskGroups = [.. RiskGroups.Select(change).Cast<GroupSpec>()],
        };

    /// <summary>Returns a copy in which <see cref="CableCuts"/> has been applied to each link.</summary>
    public NetworkSpec WithAvailabilityFromLength() => this with { Links = [.. Links.Select(CableCuts.Apply)] };

    /// <summary>Returns a copy that also lists the nodes that occur only as the end of a link.</summary>
    public NetworkSpec WithAllNodes()
    {
        var unlistedNodes = NodeNames.Skip(Nodes.Count).Select(name => new NodeSpec(name));
        return this with { Nodes = [.. Nodes, .. unlistedNodes] };
    }

    /// <summary>Builds the topology, without availabilities. Every link must have both its ends.</summary>
    public Network ToNetwork()
    {
        var listedNodes = Nodes.ToDictionary(node => node.Name);
        var nodes = NodeNames.Select(name =>
            listedNodes.TryGetValue(name, out var node) ? ToNode(node) : new Node(name)
        );
        return new Network(nodes, Links.Select(ToLink), RiskGroups.Select(group => group.Name))
        {
            Routing = StatedRouting.Combine(this),
        };
    }

    private static Node ToNode(NodeSpec node) =>
        new(node.Name)
        {
            RiskGroups = node.RiskGroups,
            Significance = node.Significance ?? 1,
            Transit = node.Transit ?? true,
        };

    private static Link ToLink(LinkSpec link) =>
        new(link.Name, link.From!, link.To!) { Directed = link.Directed, RiskGroups = link.RiskGroups };
}
