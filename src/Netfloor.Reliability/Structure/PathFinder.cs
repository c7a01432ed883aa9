namespace Netfloor.Reliability.Structure;

/// <summary>Searches one pair's paths. Holds scratch space, so it serves one thread at a time.</summary>
internal sealed class PathFinder(PairShape shape)
{
    private const int FewComponents = 32;

    private readonly Network _network = shape.Network;
    private readonly int[] _visit = new int[shape.Network.NodeCount];
    private readonly int[] _hops = new int[shape.Network.NodeCount];
    private readonly int[] _queue = new int[shape.Network.NodeCount];
    private readonly double[] _offered = new double[shape.Network.NodeCount];
    private readonly int[] _offer = new int[shape.Network.NodeCount];
    private readonly List<Label> _labels = [];
    private readonly PriorityQueue<int, double> _open = new();
    private int _search;

    /// <summary>How many nodes the searches have visited: a measure of effort that needs no clock.</summary>
    public long Work { get; private set; }

    /// <summary>Whether the pair is up while exactly these components have failed.</summary>
    public bool IsUp(bool[] failed) => shape.Demands().All(demand => IsMet(demand, failed));

    /// <summary>The elements of a cheapest path for each demand, or null if a demand has no path.</summary>
    /// <param name="costs">By component. An element costs its own plus its groups'; infinity bars it.</param>
    public List<int>? CheapestElements(double[] costs)
    {
        var elements = new List<int>();
        foreach (var demand in shape.Demands())
        {
            if (!AddCheapestPath(demand, costs, elements))
            {
                return null;
            }
        }

        return shape.IsAmong ? [.. elements.Distinct()] : elements;
    }

    /// <summary>Components that keep the pair up while they all work, or null if there are none.</summary>
    public List<int>? CheapestComponents(double[] costs)
    {
        var elements = CheapestElements(costs);
        if (_network.RiskGroups.Count > 0)
        {
            elements?.AddRange([.. elements.SelectMany(element => _network.GroupsOf[element]).Distinct()]);
        }

        return elements;
    }

    /// <summary>Drops components from a cut until none can be spared.</summary>
    /// <param name="cut">The components, those to drop first at the front.</param>
    /// <param name="failed">What is down in any case. Left as it was.</param>
    public int[] MinimalCut(IReadOnlyList<int> cut, bool[] failed)
    {
        Set(failed, cut, true);
        var kept = new List<int>();
        foreach (var component in cut)
        {
            failed[component] = false;
            if (IsUp(failed))
            {
                failed[component] = true;
                kept.Add(component);
            }
        }

        Set(failed, kept, false);
        return [.. kept.Order()];
    }

    /// <summary>The same for a cut that may be very large, where it does not matter which components are dropped.</summary>
    /// <remarks>Each component costs a search, and most of a large cut lies behind the first that are in the way.</remarks>
    public int[] MinimalPartOf(IReadOnlyList<int> cut, bool[] failed) => MinimalCut(cut.Count > FewComponents ? NearestPartOf(cut, failed) : cut, failed);

    /// <summary>Those of a cut that a search from one end runs into. They cut the pair by themselves.</summary>
    public int[] NearestPartOf(IReadOnlyList<int> cut, bool[] failed)
    {
        Set(failed, cut, true);
        var met = InTheWay(failed);
        Set(failed, cut, false);
        return [.. cut.Where(met.Contains)];
    }

    /// <summary>After a search that found no path: whether mending this component could let it go further.</summary>
    public bool BordersLastSearch(int component) =>
        component < _network.NodeCount
        || component >= _network.ElementCount
        || _visit[_network.From(component)] == _search
        || _visit[_network.To(component)] == _search;

    private HashSet<int> InTheWay(bool[] failed)
    {
        var met = new HashSet<int>();
        void Meet(int element) => met.UnionWith(Works(element, failed) ? [] : _network.GroupsOf[element].Append(element));
        foreach (var demand in shape.Demands().Where(demand => !IsMet(demand, failed)).Take(1))
        {
            Array.ForEach(demand.Sources, Meet);
            for (var from = 0; from < _visit.Length; from++)
            {
                foreach (var (link, node) in _visit[from] == _search ? _network.Arcs(demand.Backward)[from] : [])
                {
                    // Under a hop limit, a shorter way to a node that was reached matters too.
                    if (_visit[node] != _search || shape.MaxHops is not null)
                    {
                        Meet(link);
                        Meet(node);
                    }
                }
            }
        }

        return met;
    }

    private static void Set(bool[] failed, IEnumerable<int> components, bool value)
    {
        foreach (var component in components)
        {
            failed[component] = value;
        }
    }

    private bool Works(int element, bool[] failed)
    {
        foreach (var group in _network.GroupsOf[element])
        {
            if (failed[group])
            {
                return false;
            }
        }

        return !failed[element];
    }

    private double Cost(int element, double[] costs)
    {
        var cost = costs[element];
        foreach (var group in _network.GroupsOf[element])
        {
            cost += costs[group];
        }

        return cost;
    }

    private bool IsMet(Demand demand, bool[] failed)
    {
        var arcs = _network.Arcs(demand.Backward);
        var limit = shape.MaxHops ?? int.MaxValue;
        var count = 0;
        _search++;
        foreach (var source in demand.Sources)
        {
            if (Works(source, failed))
            {
                (_visit[source], _hops[source], _queue[count++]) = (_search, 0, source);
            }
        }

        for (var next = 0; next < count && _hops[_queue[next]] < limit; next++)
        {
            Work++;
            foreach (var (link, node) in arcs[_queue[next]])
            {
                if (_visit[node] != _search && Works(link, failed) && Works(node, failed))
                {
                    if (demand.IsTarget(node))
                    {
                        return true;
                    }

                    (_visit[node], _hops[node], _queue[count++]) = (_search, _hops[_queue[next]] + 1, node);
                }
            }
        }

        return false;
    }

    // Dijkstra. Under a hop limit a node is settled again whenever a dearer way reaches it in fewer hops.
    private bool AddCheapestPath(Demand demand, double[] costs, List<int> elements)
    {
        var arcs = _network.Arcs(demand.Backward);
        var (step, limit) = shape.MaxHops is { } maxHops ? (1, maxHops) : (0, 1);
        _search++;
        _labels.Clear();
        _open.Clear();
        foreach (var source in demand.Sources)
        {
            Offer(new Label(source, -1, -1, 0), Cost(source, costs));
        }

        while (_open.TryDequeue(out var index, out var cost))
        {
            var label = _labels[index];
            if (IsSettled(label.Node, label.Hops))
            {
                continue;
            }

            Work++;
            (_visit[label.Node], _hops[label.Node]) = (_search, label.Hops);
            if (demand.IsTarget(label.Node))
            {
                for (; label.Previous >= 0; label = _labels[label.Previous])
                {
                    elements.Add(label.Node);
                    elements.Add(label.Link);
                }

                elements.Add(label.Node);
                return true;
            }

            foreach (var (link, node) in label.Hops < limit ? arcs[label.Node] : [])
            {
                if (!IsSettled(node, label.Hops + step))
                {
                    Offer(new Label(node, link, index, label.Hops + step), cost + Cost(link, costs) + Cost(node, costs));
                }
            }
        }

        return false;
    }

    private bool IsSettled(int node, int hops) => _visit[node] == _search && _hops[node] <= hops;

    private void Offer(Label label, double cost)
    {
        var beaten = shape.MaxHops is null && _offer[label.Node] == _search && _offered[label.Node] <= cost;
        if (cost < double.PositiveInfinity && !beaten)
        {
            (_offer[label.Node], _offered[label.Node]) = (_search, cost);
            _open.Enqueue(_labels.Count, cost);
            _labels.Add(label);
        }
    }

    private readonly record struct Label(int Node, int Link, int Previous, int Hops);
}
