namespace Netfloor.Reliability.Structure;

/// <summary>What each component costs a path. Infinity bars it.</summary>
internal interface IComponentCosts
{
    double Of(int component);
}

/// <summary>Dijkstra's search, which can be drawn towards the targets. Under a hop limit a node is settled again when reached in fewer hops.</summary>
/// <remarks>Each thread has one, since its scratch space is as large as the network, and there may be thousands of pairs.</remarks>
internal sealed class ShortestPathSearch
{
    // A search that has gone this far, and several times as far as it should, looks whether the targets are shut in.
    private const int LookAround = 64;

    [ThreadStatic]
    private static ShortestPathSearch? _own;

    private readonly List<Label> _labels = [];
    private readonly List<Arc> _barred = [];
    private readonly List<int> _near = [];
    private readonly PriorityQueue<int, double> _open = new();
    private readonly Mark[] _marks;
    private long _search;

    private ShortestPathSearch(int nodes) => _marks = new Mark[nodes];

    /// <summary>How many nodes it has visited.</summary>
    public long Work { get; private set; }

    public static ShortestPathSearch For(Network network) =>
        _own?._marks.Length >= network.NodeCount ? _own : _own = new ShortestPathSearch(network.NodeCount);

    /// <summary>Adds the elements of a path to <paramref name="found"/>. If there is none, fills that with the barred elements in its way.</summary>
    /// <param name="shape">The pair.</param>
    /// <param name="demand">One of its demands.</param>
    /// <param name="costs">An element costs its own plus its groups'.</param>
    /// <param name="pull">What a hop nearer to the targets is worth. Only at zero is the path sure to be the cheapest.</param>
    /// <param name="found">For the elements.</param>
    public bool Find<TCosts>(ResolvedPair shape, PathRequirement demand, TCosts costs, double pull, List<int> found)
        where TCosts : struct, IComponentCosts
    {
        var (arcs, groups) = (shape.Network.GetArcs(demand.Backward), shape.Network.GroupsOf);
        var (step, limit) = shape.MaxHops is { } maxHops ? (1, maxHops) : (0, 1);
        var distances = pull > 0 ? shape.Distances : null;
        var lookAt = distances is null ? -1 : Work + LookAround + (3 * distances[demand.Sources[0]]);
        _search++;
        _labels.Clear();
        _barred.Clear();
        _open.Clear();
        foreach (var source in demand.Sources)
        {
            Offer(new Label(source, -1, -1, 0, Cost(source, groups, costs)), step, 0);
        }

        while (_open.TryDequeue(out var index, out _))
        {
            var label = _labels[index];
            if (IsSettled(label.Node, label.Hops))
            {
                continue;
            }

            (_marks[label.Node].Settled, _marks[label.Node].Hops) = (_search, label.Hops);
            if (++Work == lookAt && AreTargetsShutIn(shape, costs, found))
            {
                return false;
            }

            if (demand.IsTarget(label.Node))
            {
                Trace(label, found);
                return true;
            }

            foreach (var (link, node) in label.Hops < limit ? arcs[label.Node] : [])
            {
                if (!IsSettled(node, label.Hops + step))
                {
                    // A drawn search takes the first way in, since a dear target would otherwise have it try every node first.
                    var next = new Label(
                        node,
                        link,
                        index,
                        label.Hops + step,
                        label.Cost + Cost(link, groups, costs) + Cost(node, groups, costs)
                    );
                    Offer(
                        next,
                        step,
                        distances is null ? 0
                            : distances[node] == 0 ? -next.Cost
                            : pull * distances[node]
                    );
                }
            }
        }

        // Under a hop limit, a shorter way to a node that was reached matters too.
        _barred.RemoveAll(arc => step == 0 && IsSettled(arc.Node, 0));
        Name(_barred, found);
        return false;
    }

    private static double Cost<TCosts>(int element, int[][] groups, TCosts costs)
        where TCosts : struct, IComponentCosts
    {
        var cost = costs.Of(element);
        foreach (var group in groups[element])
        {
            cost += costs.Of(group);
        }

        return cost;
    }

    private static void Name(List<Arc> barred, List<int> found)
    {
        found.Clear();
        foreach (var (link, node) in barred)
        {
            found.Add(node);
            found.Add(link < 0 ? node : link);
        }
    }

    // Most cuts lie at an end, and the search from the far one would learn of it only after visiting every node.
    private bool AreTargetsShutIn<TCosts>(ResolvedPair shape, TCosts costs, List<int> found)
        where TCosts : struct, IComponentCosts
    {
        var (groups, barred) = (shape.Network.GroupsOf, new List<Arc>());
        _near.Clear();
        foreach (var target in shape.Targets)
        {
            Enter(new Arc(-1, target), Cost(target, groups, costs));
        }

        for (var next = 0; next < _near.Count; next++)
        {
            if (next == LookAround || shape.Sources.AsSpan().Contains(_near[next]))
            {
                return false;
            }

            foreach (var arc in shape.Network.Incoming[_near[next]])
            {
                Enter(
                    arc,
                    _marks[arc.Node].NearTarget == _search
                        ? 0
                        : Cost(arc.Link, groups, costs) + Cost(arc.Node, groups, costs)
                );
            }
        }

        barred.RemoveAll(arc => _marks[arc.Node].NearTarget == _search);
        Name(barred, found);
        return true;

        void Enter(Arc arc, double cost)
        {
            if (double.IsPositiveInfinity(cost))
            {
                barred.Add(arc);
            }
            else if (_marks[arc.Node].NearTarget != _search)
            {
                _marks[arc.Node].NearTarget = _search;
                _near.Add(arc.Node);
            }
        }
    }

    private void Trace(Label label, List<int> elements)
    {
        var count = 1;
        for (var before = label.Previous; before >= 0; before = _labels[before].Previous)
        {
            count += 2;
        }

        elements.EnsureCapacity(elements.Count + count);
        for (; label.Previous >= 0; label = _labels[label.Previous])
        {
            elements.Add(label.Node);
            elements.Add(label.Link);
        }

        elements.Add(label.Node);
    }

    private bool IsSettled(int node, int hops) => _marks[node].Settled == _search && _marks[node].Hops <= hops;

    private void Offer(Label label, int step, double ahead)
    {
        ref var mark = ref _marks[label.Node];
        if (double.IsPositiveInfinity(label.Cost))
        {
            _barred.Add(new Arc(label.Link, label.Node));
        }
        else if (step > 0 || mark.Offered != _search || mark.Cost > label.Cost)
        {
            (mark.Offered, mark.Cost) = (_search, label.Cost);
            _open.Enqueue(_labels.Count, label.Cost + ahead);
            _labels.Add(label);
        }
    }

    private readonly record struct Label(int Node, int Link, int Previous, int Hops, double Cost);

    // Each stamp is the number of the search that set it.
    private record struct Mark(long Settled, long Offered, long NearTarget, int Hops, double Cost);
}
