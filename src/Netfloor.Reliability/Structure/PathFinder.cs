namespace Netfloor.Reliability.Structure;

/// <summary>A path, or else a cut.</summary>
/// <param name="Path">Components that keep the pair up while they all work. Null if there are none.</param>
/// <param name="Cut">Then: the barred components that were in the way, links first. They cut the pair by themselves.</param>
internal readonly record struct PathOrCut(List<int>? Path, IReadOnlyList<int> Cut);

/// <summary>Searches one pair's paths. Serves one thread at a time.</summary>
internal sealed class PathFinder(ResolvedPair shape)
{
    // For costs of one: twice what a hop costs, so that a search seldom turns back.
    private const double Pull = 4;

    // Up to here, visiting every node is quicker than choosing which.
    private const int FewNodes = 200;

    private readonly Network _network = shape.Network;
    private int[] _hops = [];
    private int[] _queue = [];

    /// <summary>How many nodes the searches have visited: a measure of effort that needs no clock.</summary>
    public long Work { get; private set; }

    /// <summary>Whether the pair is up while exactly these components have failed.</summary>
    public bool IsUp(bool[] failed)
    {
        if (_network.NodeCount > FewNodes && !shape.IsAmong)
        {
            return Search(new Failures(failed), Pull, []);
        }

        foreach (var demand in shape.Demands())
        {
            if (!IsMet(demand, failed))
            {
                return false;
            }
        }

        return true;
    }

    public bool IsUp(Predicate<int> hasFailed) =>
        Search(new Computed(component => hasFailed(component) ? double.PositiveInfinity : 1), Pull, []);

    /// <summary>The components of a cheapest path for each demand, or null if a demand has no path.</summary>
    /// <param name="costs">By component. Infinity bars it.</param>
    public List<int>? CheapestComponents(double[] costs) =>
        new List<int>() is var found && Search(new Listed(costs), pull: 0, found) ? WithGroups(found) : null;

    /// <summary>Heads for the targets, and so visits few nodes. The path is cheap, but need not be the cheapest.</summary>
    /// <param name="costOf">About one for a usual component. Infinity bars it.</param>
    public PathOrCut Find(Func<int, double> costOf)
    {
        var found = new List<int>();
        if (Search(new Computed(costOf), Pull, found))
        {
            return new(WithGroups(found), []);
        }

        var cut = WithGroups(found).Distinct().Where(component => double.IsPositiveInfinity(costOf(component)));
        return new(
            null,
            [.. cut.OrderBy(component => component < _network.NodeCount || component >= _network.ElementCount)]
        );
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
        kept.Sort();
        return [.. kept];
    }

    private static void Set(bool[] failed, IEnumerable<int> components, bool value)
    {
        foreach (var component in components)
        {
            failed[component] = value;
        }
    }

    private bool Search<TCosts>(TCosts costs, double pull, List<int> found)
        where TCosts : struct, IComponentCosts
    {
        var search = ShortestPathSearch.For(_network);
        var (before, isUp) = (search.Work, true);
        foreach (var demand in shape.Demands())
        {
            if (!(isUp = search.Find(shape, demand, costs, shape.IsAmong ? 0 : pull, found)))
            {
                break;
            }
        }

        Work += search.Work - before;
        return isUp;
    }

    private List<int> WithGroups(List<int> found)
    {
        var elements = shape.IsAmong ? [.. found.Distinct()] : found;
        if (_network.RiskGroups.Count > 0)
        {
            elements.AddRange([.. elements.SelectMany(element => _network.GroupsOf[element]).Distinct()]);
        }

        return elements;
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

    // Breadth first. A node's hops count from one, so that zero means not reached.
    private bool IsMet(PathRequirement demand, bool[] failed)
    {
        (_hops, _queue) =
            _hops.Length > 0 ? (_hops, _queue) : (new int[_network.NodeCount], new int[_network.NodeCount]);
        var (arcs, limit, count, isMet) = (_network.GetArcs(demand.Backward), shape.MaxHops ?? int.MaxValue, 0, false);
        foreach (var source in demand.Sources)
        {
            if (Works(source, failed))
            {
                (_hops[source], _queue[count++]) = (1, source);
            }
        }

        for (var next = 0; !isMet && next < count && _hops[_queue[next]] <= limit; next++)
        {
            Work++;
            foreach (var (link, node) in arcs[_queue[next]])
            {
                if (_hops[node] == 0 && Works(link, failed) && Works(node, failed))
                {
                    (_hops[node], _queue[count++]) = (_hops[_queue[next]] + 1, node);
                    isMet |= demand.IsTarget(node);
                }
            }
        }

        foreach (var node in _queue.AsSpan(0, count))
        {
            _hops[node] = 0;
        }

        return isMet;
    }

    private readonly struct Listed(double[] costs) : IComponentCosts
    {
        public double Of(int component) => costs[component];
    }

    private readonly struct Failures(bool[] failed) : IComponentCosts
    {
        public double Of(int component) => failed[component] ? double.PositiveInfinity : 1;
    }

    private readonly struct Computed(Func<int, double> costOf) : IComponentCosts
    {
        public double Of(int component) => costOf(component);
    }
}
