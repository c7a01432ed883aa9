using Netfloor.Reliability.Routing;

namespace Netfloor.Reliability.Structure;

/// <summary>
/// A <see cref="Pair"/> with its node names resolved to indexes in one network. It defines which paths must exist for
/// the pair to be up, and holds no probabilities.
/// </summary>
/// <remarks>
/// <para>
/// A pair is of one of two kinds. A pair of sites needs one path from any of its <see cref="Sources"/> to any of its
/// <see cref="Targets"/> (two-terminal reliability). An <c>among</c> pair needs each of its <see cref="Terminals"/> to
/// reach all the others (k-terminal reliability). <see cref="GetRequirements"/> puts both in one form.
/// </para>
/// <para>
/// <see cref="Condition"/> says which paths are permitted. Whatever it rules out for a whole node or link, such as a
/// host (a node that carries no transit traffic), <see cref="GetUnavailabilities"/> puts out of service.
/// </para>
/// </remarks>
internal sealed class ResolvedPair
{
    private const int NoRank = -1;
    private const int TargetRank = 0;

    private readonly bool _excludesEndpoints;
    private readonly SearchGraph _forwardGraph;
    private readonly SearchGraph _backwardGraph;

    // For each node: its position in Terminals, or TargetRank if it is in Targets, or else NoRank.
    private readonly int[] _nodeRanks;

    /// <exception cref="ArgumentException">
    /// The pair names a node that the network lacks, has no two distinct ends, or has a hop limit under 1.
    /// </exception>
    public ResolvedPair(Network network, Pair pair)
        : this(network, pair, obeysRouting: true) { }

    private ResolvedPair(Network network, Pair pair, bool obeysRouting)
    {
        Network = network;
        _excludesEndpoints = pair.ExcludeEndpoints;
        Sources = ResolveNodes(pair.From);
        Targets = ResolveNodes(pair.To);
        Terminals = OrderByDistanceFromFirst(ResolveNodes(pair.Among));
        if (!HasValidEnds())
        {
            throw new ArgumentException(
                $"Pair '{pair.Name}' needs two separate sites, or two or more nodes to stay among."
            );
        }

        _nodeRanks = RankNodes();
        var ends = new PairEnds(Sources, Targets, Terminals, HasHopLimit: pair.MaxHops is not null);
        var routing = obeysRouting ? PairRouting.For(network, ends) : null;
        Condition = new UpCondition(network, pair, routing);
        _forwardGraph = new SearchGraph(network.Outgoing);
        _backwardGraph = new SearchGraph(network.Incoming);
    }

    public Network Network { get; }

    /// <summary>The nodes of the site at which paths start. The array is empty for an <c>among</c> pair.</summary>
    public int[] Sources { get; }

    /// <summary>The nodes of the site at which paths end. The array is empty for an <c>among</c> pair.</summary>
    public int[] Targets { get; }

    /// <summary>
    /// The nodes of an <c>among</c> pair, in order of distance from the first. The array is empty for a pair of sites.
    /// </summary>
    public int[] Terminals { get; }

    public bool IsAmong => Terminals.Length > 0;

    public UpCondition Condition { get; }

    /// <summary>
    /// Whether <see cref="FindUnusableElements"/> also removes some permitted paths. If so, only the upper bound on the
    /// unavailability holds.
    /// </summary>
    public bool OmitsPermittedPaths => Network.Hosts.Any(CouldRelayBetweenTerminals);

    public bool HasUnusableElements => Network.Hosts.Length > 0 || Condition.UnusableLinks.Length > 0;

    public int ComponentCount => Network.Components.Count;

    /// <summary>
    /// For each node, the fewest links to a target while everything works, or <see cref="ushort.MaxValue"/> if there
    /// is no path. It guides searches towards the targets, and has no meaning for an <c>among</c> pair.
    /// </summary>
    public ushort[] HopsToTargets => field ??= CountHopsToTargets();

    /// <summary>Returns the same pair as if routers used every chain of working links.</summary>
    public static ResolvedPair IgnoringRouting(Network network, Pair pair) => new(network, pair, obeysRouting: false);

    /// <summary>Returns the paths that the pair needs. It is up exactly when all of them exist.</summary>
    public IEnumerable<PathRequirement> GetRequirements() =>
        Condition.RouteGraphs.Count == 0 ? GetPhysicalRequirements() : Condition.RouteGraphs.Select(ToRequirement);

    /// <summary>Returns the paths that the pair needs if every path over its usable links is legal.</summary>
    public IEnumerable<PathRequirement> GetPhysicalRequirements()
    {
        if (!IsAmong)
        {
            yield return new PathRequirement(_forwardGraph, Sources, _nodeRanks, TargetRank, TargetRank);
            yield break;
        }

        for (var rank = 1; rank < Terminals.Length; rank++)
        {
            // The earlier terminals already reach each other, so one path to any of them is enough. That does not hold
            // under a hop limit, where each earlier terminal needs a path of its own.
            var targetsPerRequirement = Condition.MaxHops is null ? rank : 1;
            for (var firstRank = 0; firstRank < rank; firstRank += targetsPerRequirement)
            {
                var lastRank = firstRank + targetsPerRequirement - 1;
                int[] sources = [Terminals[rank]];
                yield return new PathRequirement(_forwardGraph, sources, _nodeRanks, firstRank, lastRank);
                if (Network.HasDirectedLinks)
                {
                    yield return new PathRequirement(_backwardGraph, sources, _nodeRanks, firstRank, lastRank)
                    {
                        IsBackward = true,
                    };
                }
            }
        }
    }

    /// <summary>
    /// Returns each component's unavailability as this pair counts it: 0 for an excluded end node, and 1 for a node or
    /// link that its paths may not use. The array may be shared, and must not be changed.
    /// </summary>
    public double[] GetUnavailabilities(Figures figures)
    {
        if (figures.Network != Network && !figures.Network.HasSameStructure(Network))
        {
            throw new ArgumentException("The figures belong to another network.", nameof(figures));
        }

        var isForwardingBroken = Condition.ForwardingCondition is { } check && figures.Unavailabilities[check] > 0;
        if (!_excludesEndpoints && !HasUnusableElements && !isForwardingBroken)
        {
            return figures.Unavailabilities;
        }

        var unavailabilities = (double[])figures.Unavailabilities.Clone();
        foreach (var node in GetExcludedNodes())
        {
            unavailabilities[node] = 0;
        }

        foreach (var element in FindUnusableElements(unavailabilities))
        {
            unavailabilities[element] = 1;
        }

        // No algorithm needs to know of the forwarding check, since the pair is just as down without its near end.
        foreach (var node in isForwardingBroken ? Sources.Concat(Terminals) : [])
        {
            unavailabilities[node] = 1;
        }

        return unavailabilities;
    }

    /// <summary>Returns the links on no legal path, and what must go so that no path runs through a host.</summary>
    /// <remarks>
    /// A host that is not an end of the pair is removed. A host that is a terminal has to stay, so if it could relay
    /// between two other terminals, it keeps only its links to one neighbour.
    /// </remarks>
    /// <param name="unavailabilities">The probabilities by which that one neighbour is chosen.</param>
    public List<int> FindUnusableElements(double[] unavailabilities)
    {
        List<int> unusable = [.. Network.Hosts.Where(host => _nodeRanks[host] == NoRank && !Sources.Contains(host))];
        foreach (var host in Network.Hosts.Where(CouldRelayBetweenTerminals))
        {
            var arcs = GetArcsAt(host);
            var keptNeighbor = ChooseBestNeighbor(arcs, unavailabilities);
            unusable.AddRange(arcs.Where(arc => arc.Node != keptNeighbor).Select(arc => arc.Link));
        }

        unusable.AddRange(Condition.UnusableLinks);
        return unusable;
    }

    /// <summary>Returns the end nodes whose own failures the pair does not count.</summary>
    public IEnumerable<int> GetExcludedNodes() => _excludesEndpoints ? Sources.Concat(Targets).Concat(Terminals) : [];

    private static PathRequirement ToRequirement(RouteGraph routes) =>
        new(routes.Graph, routes.Sources, routes.VertexRanks, RouteGraph.TargetRank, RouteGraph.TargetRank);

    private int[] ResolveNodes(IEnumerable<string> names) =>
        [.. names.Distinct().Select(name => Network.IndexOf(ComponentId.Node(name)))];

    private bool HasValidEnds()
    {
        if (IsAmong)
        {
            return Terminals.Length > 1 && Sources.Length == 0 && Targets.Length == 0;
        }

        return Sources.Length > 0 && Targets.Length > 0 && !Sources.Intersect(Targets).Any();
    }

    private int[] RankNodes()
    {
        var ranks = new int[Network.NodeCount];
        Array.Fill(ranks, NoRank);
        foreach (var target in Targets)
        {
            ranks[target] = TargetRank;
        }

        foreach (var (rank, terminal) in Terminals.Index())
        {
            ranks[terminal] = rank;
        }

        return ranks;
    }

    // Every pair keeps this array, so its entries are 16 bits wide.
    private ushort[] CountHopsToTargets()
    {
        var hops = new ushort[Network.NodeCount];
        Array.Fill(hops, ushort.MaxValue);
        foreach (var target in Targets)
        {
            hops[target] = 0;
        }

        var queue = new Queue<int>(Targets);
        while (queue.TryDequeue(out var node))
        {
            foreach (var (_, previous) in Network.Incoming[node])
            {
                if (hops[previous] > hops[node] + 1)
                {
                    hops[previous] = (ushort)(hops[node] + 1);
                    queue.Enqueue(previous);
                }
            }
        }

        return hops;
    }

    private Arc[] GetArcsAt(int node) => [.. Network.Outgoing[node], .. Network.Incoming[node]];

    /// <summary>Tells whether a host is one of three or more terminals and has more than one neighbour.</summary>
    private bool CouldRelayBetweenTerminals(int host) =>
        Terminals.Length > 2 && _nodeRanks[host] != NoRank && GetArcsAt(host).DistinctBy(arc => arc.Node).Skip(1).Any();

    /// <summary>Prefers a neighbour that carries transit traffic, and then the one most likely to be up.</summary>
    private int ChooseBestNeighbor(Arc[] arcs, double[] unavailabilities)
    {
        double SumUnavailabilities(Arc arc) =>
            unavailabilities[arc.Link]
            + unavailabilities[arc.Node]
            + Network.GroupsOf[arc.Link].Sum(group => unavailabilities[group]);

        return arcs.MinBy(arc => (IsHost: !Network.Nodes[arc.Node].Transit, Down: SumUnavailabilities(arc))).Node;
    }

    // In breadth-first order each terminal lies close to an earlier one, which keeps the search for its path local.
    private int[] OrderByDistanceFromFirst(int[] terminals)
    {
        var visitOrder = new Dictionary<int, int>();
        var queue = new Queue<int>(terminals.Take(1));
        while (queue.TryDequeue(out var node))
        {
            if (visitOrder.TryAdd(node, visitOrder.Count))
            {
                foreach (var arc in GetArcsAt(node))
                {
                    queue.Enqueue(arc.Node);
                }
            }
        }

        return [.. terminals.OrderBy(node => visitOrder.GetValueOrDefault(node, int.MaxValue))];
    }
}
