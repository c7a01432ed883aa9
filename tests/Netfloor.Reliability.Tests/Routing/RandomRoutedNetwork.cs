namespace Netfloor.Reliability.Tests.Routing;

/// <summary>Creates small networks with random routing facts of every kind that bears on legal paths.</summary>
internal sealed class RandomRoutedNetwork
{
    private readonly Random _random;
    private readonly List<string> _nodes;
    private readonly List<Link> _links = [];
    private readonly List<string> _conditions = [];
    private readonly HashSet<RoutingFact> _facts = [];

    private RandomRoutedNetwork(Random random, int nodeCount, int linkCount)
    {
        _random = random;
        _nodes = [.. Enumerable.Range(0, nodeCount).Select(node => $"{node}")];
        while (_links.Count < linkCount)
        {
            var from = _links.Count % nodeCount;
            var to = (from + random.Next(1, nodeCount)) % nodeCount;
            _links.Add(new Link($"{_links.Count}", _nodes[from], _nodes[to]));
        }
    }

    public static Network Create(Random random, int nodeCount, int linkCount)
    {
        var builder = new RandomRoutedNetwork(random, nodeCount, linkCount);
        Action[] designs = [builder.AddOspfAreas, builder.AddTwoProtocols, builder.AddBgp, builder.AddSwitches];
        builder.Choose(designs)();
        if (random.Next(5) == 0)
        {
            builder.Choose(designs[2..])();
        }

        var nodes = builder._nodes.Select(name => new Node(name));
        return new Network(nodes, builder._links, builder._conditions.Distinct()) { Routing = builder._facts };
    }

    private T Choose<T>(IReadOnlyList<T> items) => items[_random.Next(items.Count)];

    private void AddSometimes(double probability, RoutingFact fact)
    {
        if (_random.NextDouble() < probability)
        {
            _facts.Add(fact);
        }
    }

    private void AddOspfAreas()
    {
        foreach (var link in _links)
        {
            var area = RoutingArea.Ospf(Choose([0u, 0u, 0u, 1u, 1u, 2u]));
            _facts.Add(new LinkArea(link.Name, area));
            AddSometimes(0.2, new AddressArea(link.From, area));
            if (!area.IsBackbone)
            {
                AddSometimes(0.2, new DefaultRouteIntoArea(link.To, area));
                AddSometimes(0.1, new SummarizedArea(link.To, area));
            }
        }
    }

    private void AddTwoProtocols()
    {
        RoutingArea[] areas = [RoutingArea.Ospf(0), RoutingArea.Level2, RoutingArea.Level2, RoutingArea.Level1];
        foreach (var link in _links)
        {
            _facts.Add(new LinkArea(link.Name, Choose(areas)));
            AddSometimes(0.2, new LinkArea(link.Name, Choose(areas)));
            AddSometimes(0.3, new Redistribution(link.From, RoutingProtocol.Ospf, RoutingProtocol.Isis));
            AddSometimes(0.1, new NoAreaCrossing(link.From, RoutingProtocol.Isis));
        }
    }

    private void AddBgp()
    {
        foreach (var node in _nodes)
        {
            _facts.Add(new AsNumber(node, (uint)(_random.Next(3) == 0 ? 100 : 1 + _nodes.IndexOf(node))));
            AddSometimes(0.1, new AcceptsOwnAs(node));
            AddSometimes(0.1, new NoInternalBgp(node));
            AddSometimes(0.1, new VouchedTransit(node));
        }

        foreach (var link in _links)
        {
            AddSometimes(0.8, new PassesOnRoutes(link.From, link.To));
            AddSometimes(0.8, new PassesOnRoutes(link.To, link.From));
            AddSometimes(0.1, new NoTransit(link.From, Choose(_nodes), link.To));
            AddSometimes(0.1, new WithheldRoute(link.From, link.To, Choose(_nodes)));
            AddSometimes(0.1, new DefaultRouteToNeighbor(link.From, link.To));
        }
    }

    private void AddSwitches()
    {
        var switches = _nodes[^2..];
        _facts.UnionWith(switches.Select(node => new NonRouter(node)));
        AddSometimes(0.2, new SharedSegment(switches[0]));
        var trunks = _links.FindAll(link => switches.Contains(link.From) && switches.Contains(link.To));
        var uplinks = _links.FindAll(link => switches.Contains(link.From) != switches.Contains(link.To));
        string GetRouter(Link uplink) => switches.Contains(uplink.From) ? uplink.To : uplink.From;

        var share = Choose([0.5, 1]);
        foreach (var (first, second) in uplinks.SelectMany((link, i) => uplinks.Skip(i + 1).Select(to => (link, to))))
        {
            if (GetRouter(first) != GetRouter(second) && _random.NextDouble() < share)
            {
                var name = RoutingConditions.GetAdjacencyName(first.Name, second.Name);
                _conditions.Add(name);
                _facts.Add(new SwitchedAdjacency(name, GetRouter(first), GetRouter(second), RoutingArea.Ospf(0)));
                _facts.UnionWith(
                    trunks.Append(first).Append(second).Select(link => new AdjacencyLink(name, link.Name))
                );
            }
        }
    }
}
