using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Netfloor.Reliability.Structure;
using static Netfloor.Reliability.Cuts.FlowGraph;

namespace Netfloor.Reliability.Cuts;

/// <summary>Finds the lightest set of nodes and links that cuts a pair. It knows only plain connectivity.</summary>
/// <remarks>
/// <para>
/// By the max-flow min-cut theorem, that set is where a maximum flow in the <see cref="FlowGraph"/> is saturated. The
/// flow is found along shortest augmenting paths (Edmonds and Karp). On a large network the first searches are instead
/// guided towards the targets, with capacity scaling, which visits far fewer vertices. Only shortest paths are sure to
/// reach the maximum in few steps, so they finish the job if the guided searches do not.
/// </para>
/// <para>Instances are pooled for each network, since the scratch space is several times the network's size.</para>
/// </remarks>
internal sealed class MinCutFinder
{
    // A residual capacity up to this counts as none.
    private const double Epsilon = 1e-12;

    private const int MaxNodesWithoutGuidance = 200;
    private const int MaxGuidedSearches = 200;
    private const double CapacityScalingFactor = 4;

    // Most cuts lie next to an end of the pair. A guided search that has made more visits than expected for the
    // distance therefore checks once whether the targets are isolated, looking at a limited number of vertices.
    private const int VisitsBeforeIsolationCheck = 200;
    private const long VisitsPerHopBeforeIsolationCheck = 6;
    private const int IsolationCheckSize = 512;

    // A hop passes the entry and exit of a link, and then those of a node.
    private const int VerticesPerHop = 4;
    private const int VerticesPerElement = 2;

    // A direction is XORed into an arc. A backward search walks the same arcs but sends flow the other way, so it uses
    // the capacity of each arc's reverse. It also enters each element at the exit vertex.
    private const int Forward = 0;
    private const int Backward = 1;

    private const int NoArc = -1;

    private static readonly ConditionalWeakTable<Network, ConcurrentStack<MinCutFinder>> Pools = [];

    private readonly Network _network;
    private readonly int[] _heads;
    private readonly int[] _firstArc;
    private readonly int[] _arcs;
    private readonly double[] _residuals;
    private readonly Stack<(int Arc, double Residual)> _undoLog = [];

    // These two mark a vertex with the id of the search that reached it, so they need no clearing.
    private readonly int[] _reachedInSearch;
    private readonly int[] _reachesTargetsInSearch;
    private int _searchId;

    private readonly int[] _arrivalArcs;
    private readonly int[] _reached;
    private readonly PriorityQueue<int, int> _guidedQueue = new();
    private readonly List<int> _verticesReachingTargets = [];
    private int _reachedCount;

    // A guided search uses only arcs with more capacity than this, or it would add the flow in tiny amounts.
    private double _scalingThreshold;

    private MinCutFinder(Network network)
    {
        _network = network;
        var graph = GetOrBuild(network);
        _heads = graph.Heads;
        _firstArc = graph.FirstArc;
        _arcs = graph.Arcs;
        _residuals = new double[_heads.Length];
        for (var forwardArc = 0; forwardArc < _heads.Length; forwardArc += 2)
        {
            _residuals[forwardArc] = double.PositiveInfinity;
        }

        _reachedInSearch = new int[graph.VertexCount];
        _reachesTargetsInSearch = new int[graph.VertexCount];
        _arrivalArcs = GC.AllocateUninitializedArray<int>(graph.VertexCount);
        _reached = GC.AllocateUninitializedArray<int>(graph.VertexCount);
    }

    /// <summary>How many vertices all searches of this instance have visited.</summary>
    public long Work { get; private set; }

    /// <summary>Takes an instance from the network's pool, discarding one whose search ids could overflow.</summary>
    public static MinCutFinder Rent(Network network) =>
        Pools.GetOrCreateValue(network).TryPop(out var pooled) && pooled._searchId < int.MaxValue / 2
            ? pooled
            : new MinCutFinder(network);

    public void Return() => Pools.GetOrCreateValue(_network).Push(this);

    /// <summary>Returns the lightest cut, or null if every cut has an infinite weight.</summary>
    /// <param name="pair">The pair to cut.</param>
    /// <param name="getWeight">Gives the weight of a node or link.</param>
    public WeightedCut? FindLightestCut(ResolvedPair pair, Func<int, double> getWeight)
    {
        for (var element = 0; element < _network.ElementCount; element++)
        {
            _residuals[GetArcThrough(element)] = getWeight(element);
        }

        WeightedCut? lightest = null;
        foreach (var requirement in pair.GetPhysicalRequirements())
        {
            var weightToBeat = (lightest?.Weight ?? double.PositiveInfinity) - Epsilon;
            lightest = FindCutLighterThan(weightToBeat, pair, requirement) ?? lightest;
            while (_undoLog.TryPop(out var change))
            {
                _residuals[change.Arc] = change.Residual;
            }
        }

        return lightest;
    }

    private WeightedCut? FindCutLighterThan(double weightToBeat, ResolvedPair pair, PathRequirement requirement)
    {
        var guidedSearchesLeft = pair.IsAmong || _network.NodeCount <= MaxNodesWithoutGuidance ? 0 : MaxGuidedSearches;
        _scalingThreshold = double.MaxValue;
        var flow = 0.0;
        while (flow < weightToBeat)
        {
            var (addedFlow, cut) = guidedSearchesLeft > 0 ? AugmentGuided(pair) : AugmentBreadthFirst(requirement);
            if (cut is not null)
            {
                return new WeightedCut(flow, cut);
            }

            flow += addedFlow;
            guidedSearchesLeft--;
        }

        return null;
    }

    private Augmentation AugmentBreadthFirst(PathRequirement requirement)
    {
        var direction = requirement.IsBackward ? Backward : Forward;
        StartNewSearch();
        foreach (var source in requirement.Sources)
        {
            MarkReached(requirement.IsBackward ? GetExit(source) : GetEntry(source), NoArc);
        }

        for (var position = 0; position < _reachedCount; position++)
        {
            var vertex = _reached[position];
            if (IsFarVertexOfNode(vertex, direction) && requirement.IsTarget(GetElement(vertex)))
            {
                Work += position;
                return new Augmentation(PushFlow(vertex, direction), Cut: null);
            }

            foreach (var arc in GetArcs(vertex))
            {
                var head = _heads[arc];
                if (_residuals[arc ^ direction] > Epsilon && _reachedInSearch[head] != _searchId)
                {
                    MarkReached(head, arc);
                }
            }
        }

        Work += _reachedCount;
        return new Augmentation(
            Flow: 0,
            ListCutElements(_reached.AsSpan(0, _reachedCount), _reachedInSearch, direction)
        );
    }

    /// <summary>Looks for an augmenting path by greedy best-first search, nearest to the targets first.</summary>
    private Augmentation AugmentGuided(ResolvedPair pair)
    {
        var hopsToTargets = pair.HopsToTargets;
        var isolationCheckAt =
            Work + VisitsBeforeIsolationCheck + (VisitsPerHopBeforeIsolationCheck * hopsToTargets[pair.Sources[0]]);
        StartNewSearch();
        _guidedQueue.Clear();
        foreach (var source in pair.Sources)
        {
            MarkReached(GetEntry(source), NoArc);
            _guidedQueue.Enqueue(GetEntry(source), 0);
        }

        while (_guidedQueue.TryDequeue(out var vertex, out var priority))
        {
            if (IsFarVertexOfNode(vertex, Forward) && hopsToTargets[GetElement(vertex)] == 0)
            {
                return new Augmentation(PushFlow(vertex, Forward), Cut: null);
            }

            Work++;
            if (Work == isolationCheckAt && AreTargetsIsolated(pair))
            {
                return FinishFailedSearch(
                    CollectionsMarshal.AsSpan(_verticesReachingTargets),
                    _reachesTargetsInSearch,
                    Backward
                );
            }

            foreach (var arc in GetArcs(vertex))
            {
                var head = _heads[arc];
                if (_residuals[arc] > _scalingThreshold && _reachedInSearch[head] != _searchId)
                {
                    MarkReached(head, arc);
                    _guidedQueue.Enqueue(
                        head,
                        GetPriority(GetElement(vertex), GetElement(head), priority, hopsToTargets)
                    );
                }
            }
        }

        return FinishFailedSearch(_reached.AsSpan(0, _reachedCount), _reachedInSearch, Forward);
    }

    /// <summary>Estimates how many vertices remain to a target after a step from one element to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int GetPriority(int fromElement, int toElement, int fromPriority, ushort[] hopsToTargets)
    {
        if (fromElement == toElement)
        {
            return fromPriority - 1;
        }

        if (toElement < _network.NodeCount)
        {
            return VerticesPerHop * hopsToTargets[toElement];
        }

        var nodeBeyondLink = _network.From(toElement) + _network.To(toElement) - fromElement;
        return (VerticesPerHop * hopsToTargets[nodeBeyondLink]) + VerticesPerElement;
    }

    /// <summary>Searches a short way backwards from the targets. False means it met a source or gave up.</summary>
    private bool AreTargetsIsolated(ResolvedPair pair)
    {
        _verticesReachingTargets.Clear();
        foreach (var target in pair.Targets)
        {
            MarkAsReachingTargets(GetExit(target));
        }

        for (var position = 0; position < _verticesReachingTargets.Count; position++)
        {
            var vertex = _verticesReachingTargets[position];
            var isSource = !IsExit(vertex) && pair.Sources.AsSpan().Contains(GetElement(vertex));
            if (position == IsolationCheckSize || isSource)
            {
                return false;
            }

            foreach (var arc in GetArcs(vertex))
            {
                if (_residuals[Reverse(arc)] > _scalingThreshold && _reachesTargetsInSearch[_heads[arc]] != _searchId)
                {
                    MarkAsReachingTargets(_heads[arc]);
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Handles a guided search that found no path. If it passed over some capacity, the scaling threshold is lowered so
    /// that the next search can use it. Otherwise the flow is maximal, and the result has the cut.
    /// </summary>
    private Augmentation FinishFailedSearch(ReadOnlySpan<int> reached, int[] marks, int direction)
    {
        var largestUnused = 0.0;
        foreach (var vertex in reached)
        {
            foreach (var arc in GetArcs(vertex))
            {
                if (marks[_heads[arc]] != _searchId)
                {
                    largestUnused = Math.Max(largestUnused, _residuals[arc ^ direction]);
                }
            }
        }

        _scalingThreshold = Math.Max(Epsilon, largestUnused / CapacityScalingFactor);
        return new Augmentation(Flow: 0, largestUnused > Epsilon ? null : ListCutElements(reached, marks, direction));
    }

    /// <summary>Returns the elements that the last search entered but could not pass through.</summary>
    private List<int> ListCutElements(ReadOnlySpan<int> reached, int[] marks, int direction)
    {
        var cut = new List<int>();
        foreach (var vertex in reached)
        {
            var otherVertex = vertex ^ 1;
            if (!IsFarVertex(vertex, direction) && marks[otherVertex] != _searchId)
            {
                cut.Add(GetElement(vertex));
            }
        }

        return cut;
    }

    /// <summary>Sends as much flow as fits along the path that reached a vertex, and returns the amount.</summary>
    private double PushFlow(int end, int direction)
    {
        var amount = double.PositiveInfinity;
        for (var arc = _arrivalArcs[end]; arc != NoArc; arc = _arrivalArcs[_heads[Reverse(arc)]])
        {
            amount = Math.Min(amount, _residuals[arc ^ direction]);
        }

        if (!double.IsFinite(amount))
        {
            return amount;
        }

        for (var arc = _arrivalArcs[end]; arc != NoArc; arc = _arrivalArcs[_heads[Reverse(arc)]])
        {
            AddToResidual(arc ^ direction, -amount);
            AddToResidual(Reverse(arc ^ direction), amount);
        }

        return amount;
    }

    private void AddToResidual(int arc, double amount)
    {
        _undoLog.Push((arc, _residuals[arc]));
        _residuals[arc] += amount;
    }

    private void StartNewSearch()
    {
        _searchId++;
        _reachedCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkReached(int vertex, int arrivalArc)
    {
        _reachedInSearch[vertex] = _searchId;
        _arrivalArcs[vertex] = arrivalArc;
        _reached[_reachedCount] = vertex;
        _reachedCount++;
    }

    private void MarkAsReachingTargets(int vertex)
    {
        _reachesTargetsInSearch[vertex] = _searchId;
        _verticesReachingTargets.Add(vertex);
    }

    /// <summary>Tells whether a search in this direction has passed through the vertex's element.</summary>
    private static bool IsFarVertex(int vertex, int direction) => (vertex & 1) != direction;

    private bool IsFarVertexOfNode(int vertex, int direction) =>
        GetElement(vertex) < _network.NodeCount && IsFarVertex(vertex, direction);

    private ReadOnlySpan<int> GetArcs(int vertex) => _arcs.AsSpan(_firstArc[vertex].._firstArc[vertex + 1]);

    /// <summary>The nodes and links of a cut, and the sum of their weights.</summary>
    public readonly record struct WeightedCut(double Weight, List<int> Elements);

    /// <summary>The outcome of one search: the flow that it added, or the cut if the flow is maximal.</summary>
    private readonly record struct Augmentation(double Flow, List<int>? Cut);
}
