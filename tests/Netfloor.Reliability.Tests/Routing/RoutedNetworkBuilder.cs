namespace Netfloor.Reliability.Tests.Routing;

/// <summary>Builds a small routed network, in which only links fail. A link from a to b is named "a-b".</summary>
/// <remarks>A node whose name starts with "host" carries no transit traffic.</remarks>
internal sealed class RoutedNetworkBuilder
{
    public const double LinkUnavailability = 1e-3;

    private readonly List<Link> _links = [];
    private readonly HashSet<RoutingFact> _facts = [];
    private readonly List<string> _conditions = [];

    /// <summary>Adds links such as "a-b b-c", all in one area or without one.</summary>
    public RoutedNetworkBuilder WithLinks(string links, string? area = null)
    {
        foreach (var name in links.Split(' '))
        {
            var ends = name.Split('-');
            _links.Add(new Link(name, ends[0], ends[1]));
            if (area is not null)
            {
                _facts.Add(new LinkArea(name, RoutingArea.FromText(area)!.Value));
            }
        }

        return this;
    }

    /// <summary>Adds facts in their written form, such as "asn a 65001".</summary>
    public RoutedNetworkBuilder WithFacts(params string[] facts)
    {
        _facts.UnionWith(facts.Select(fact => RoutingFactFormat.FromWords(fact.Split(' '))!));
        return this;
    }

    /// <summary>Adds an adjacency in area 0 through switches. Its condition is named "adjacency(a+b)".</summary>
    public RoutedNetworkBuilder WithSwitchedAdjacency(string router, string neighbor, string links)
    {
        var name = $"adjacency({router}+{neighbor})";
        _conditions.Add(name);
        _facts.Add(new SwitchedAdjacency(name, router, neighbor, RoutingArea.Ospf(0)));
        _facts.UnionWith(links.Split(' ').Select(link => new AdjacencyLink(name, link)));
        return this;
    }

    public RoutedNetworkBuilder WithCondition(string name)
    {
        _conditions.Add(name);
        return this;
    }

    public Figures Build()
    {
        var nodes = _links.SelectMany(link => new[] { link.From, link.To }).Distinct().Select(CreateNode);
        var network = new Network(nodes, _links, _conditions) { Routing = _facts };
        return new Figures(network, id => new Figure(id.Kind == ComponentKind.Link ? LinkUnavailability : 0));
    }

    private static Node CreateNode(string name) =>
        new(name) { Transit = !name.StartsWith("host", StringComparison.Ordinal) };
}
