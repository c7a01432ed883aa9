namespace Netfloor.Reliability.Structure;

/// <summary>One thing that a pair needs: a path from any of the sources to any target.</summary>
/// <param name="Sources">Where the path may start.</param>
/// <param name="Ranks">By node. A node is a target when its rank lies in <paramref name="FirstRank"/>..<paramref name="LastRank"/>.</param>
/// <param name="FirstRank">The lowest rank of a target.</param>
/// <param name="LastRank">The highest rank of a target.</param>
/// <param name="Backward">The path runs against the links: traffic flows from a target to the source.</param>
internal readonly record struct PathRequirement(int[] Sources, int[] Ranks, int FirstRank, int LastRank, bool Backward)
{
    public bool IsTarget(int node) => Ranks[node] >= FirstRank && Ranks[node] <= LastRank;
}

/// <summary>A pair resolved against a network: which paths must exist for it to be up.</summary>
internal sealed class ResolvedPair
{
    private const int NoRank = -1;
    private readonly bool _excludeEndpoints;
    private readonly int[] _ranks;

    public ResolvedPair(Network network, Pair pair)
    {
        Network = network;
        MaxHops = pair.MaxHops is < 1 ? throw new ArgumentException("A hop limit must be at least 1.") : pair.MaxHops;
        if (MaxHops >= network.NodeCount - 1)
        {
            MaxHops = null; // No simple path is longer.
        }

        _excludeEndpoints = pair.ExcludeEndpoints;
        Sources = Resolve(pair.From);
        Targets = Resolve(pair.To);
        Terminals = NearestFirst(Resolve(pair.Among));
        var valid = IsAmong
            ? Terminals.Length > 1 && Sources.Length + Targets.Length == 0
            : Sources.Length > 0 && Targets.Length > 0 && !Sources.Intersect(Targets).Any();
        if (!valid)
        {
            throw new ArgumentException(
                $"Pair '{pair.Name}' needs two separate sites, or two or more nodes to stay among."
            );
        }

        _ranks = new int[network.NodeCount];
        Array.Fill(_ranks, NoRank);
        foreach (var (rank, node) in (IsAmong ? Terminals : Targets).Index())
        {
            _ranks[node] = IsAmong ? rank : 0;
        }

        int[] Resolve(IEnumerable<string> names) =>
            [.. names.Distinct().Select(name => network.IndexOf(ComponentId.Node(name)))];
    }

    public Network Network { get; }

    public int[] Sources { get; }

    public int[] Targets { get; }

    /// <summary>The nodes of an <c>among</c> pair, nearest to the first one first.</summary>
    public int[] Terminals { get; }

    public bool IsAmong => Terminals.Length > 0;

    public int? MaxHops { get; }

    /// <summary>Some of its paths are left out, so only the upper limit on its unavailability holds.</summary>
    public bool IsRestricted => Network.Hosts.Any(MayJoinTerminals);

    public int ComponentCount => Network.Components.Count;

    /// <summary>By node: the fewest links to a target while everything works. Not for an <c>among</c> pair.</summary>
    public ushort[] Distances => field ??= DistancesToTargets();

    /// <summary>The pair is up exactly when all of these are met.</summary>
    public IEnumerable<PathRequirement> Demands()
    {
        if (!IsAmong)
        {
            yield return new PathRequirement(Sources, _ranks, 0, 0, Backward: false);
        }

        for (var rank = 1; rank < Terminals.Length; rank++)
        {
            // The earlier terminals reach each other, so reaching any one of them is enough, unless hops are counted.
            for (var last = MaxHops is null ? rank - 1 : 0; last < rank; last++)
            {
                var demand = new PathRequirement(
                    [Terminals[rank]],
                    _ranks,
                    MaxHops is null ? 0 : last,
                    last,
                    Backward: false
                );
                yield return demand;
                if (Network.HasDirectedLinks)
                {
                    yield return demand with
                    {
                        Backward = true,
                    };
                }
            }
        }
    }

    /// <summary>Each component's unavailability as this pair counts it. The array may be shared, and must not be changed.</summary>
    public double[] Unavailabilities(Figures figures)
    {
        if (figures.Network != Network && !figures.Network.HasSameStructure(Network))
        {
            throw new ArgumentException("The figures belong to another network.", nameof(figures));
        }

        if (!_excludeEndpoints && Network.Hosts.Length == 0)
        {
            return figures.Unavailabilities;
        }

        var down = (double[])figures.Unavailabilities.Clone();
        foreach (var node in ExcludedNodes())
        {
            down[node] = 0;
        }

        foreach (var element in Unusable(down))
        {
            down[element] = 1;
        }

        return down;
    }

    /// <summary>The elements that its paths may not use, so that none runs through a host.</summary>
    /// <param name="down">Chooses the one neighbour that is left to a host which could otherwise join two other terminals.</param>
    public List<int> Unusable(double[] down)
    {
        List<int> unusable = [.. Network.Hosts.Where(host => _ranks[host] == NoRank && !Sources.Contains(host))];
        foreach (var arcs in Network.Hosts.Where(MayJoinTerminals).Select(ArcsAt))
        {
            var kept = arcs.MinBy(arc =>
                (
                    !Network.Nodes[arc.Node].Transit,
                    down[arc.Link] + down[arc.Node] + Network.GroupsOf[arc.Link].Sum(group => down[group])
                )
            ).Node;
            unusable.AddRange(arcs.Where(arc => arc.Node != kept).Select(arc => arc.Link));
        }

        return unusable;
    }

    public IEnumerable<int> ExcludedNodes() => _excludeEndpoints ? Sources.Concat(Targets).Concat(Terminals) : [];

    private ushort[] DistancesToTargets()
    {
        var (distances, queue) = (new ushort[Network.NodeCount], new Queue<int>(Targets));
        Array.Fill(distances, ushort.MaxValue);
        Array.ForEach(Targets, target => distances[target] = 0);
        while (queue.TryDequeue(out var node))
        {
            foreach (var (_, before) in Network.Incoming[node])
            {
                if (distances[before] > distances[node] + 1)
                {
                    distances[before] = (ushort)(distances[node] + 1);
                    queue.Enqueue(before);
                }
            }
        }

        return distances;
    }

    private Arc[] ArcsAt(int node) => [.. Network.Outgoing[node], .. Network.Incoming[node]];

    private bool MayJoinTerminals(int host) =>
        Terminals.Length > 2 && _ranks[host] != NoRank && ArcsAt(host).DistinctBy(arc => arc.Node).Skip(1).Any();

    // In this order each terminal lies close to an earlier one, which keeps the search for its demand local.
    private int[] NearestFirst(int[] terminals)
    {
        var order = new Dictionary<int, int>();
        var queue = new Queue<int>(terminals.Take(1));
        while (queue.TryDequeue(out var node))
        {
            if (order.TryAdd(node, order.Count))
            {
                foreach (var arc in Network.Outgoing[node].Concat(Network.Incoming[node]))
                {
                    queue.Enqueue(arc.Node);
                }
            }
        }

        return [.. terminals.OrderBy(node => order.GetValueOrDefault(node, int.MaxValue))];
    }
}
