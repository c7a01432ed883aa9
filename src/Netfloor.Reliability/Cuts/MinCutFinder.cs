using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Finds the lightest set of elements that cuts a pair, by maximum flow. Ignores a hop limit.</summary>
/// <remarks>A network keeps those that are not in use, since the scratch space is several times as large as it is.</remarks>
internal sealed class MinCutFinder
{
    private const double Empty = 1e-12;

    // On a larger network the first searches head for the targets. Only shortest paths are sure to fill the flow in few steps, so they finish it.
    private const int FewNodes = 200;
    private const int MostDrawn = 200;

    // Most cuts lie at an end, so a search that has gone further than it should looks at this many vertices round the targets.
    private const int LookAround = 512;

    private static readonly ConditionalWeakTable<Network, ConcurrentStack<MinCutFinder>> Idle = [];

    private readonly Network _network;
    private readonly int[] _heads;
    private readonly int[] _firstArc;
    private readonly int[] _arcs;
    private readonly double[] _room;
    private readonly int[] _visit;
    private readonly int[] _cameBy;
    private readonly int[] _queue;
    private readonly Stack<(int Arc, double Room)> _undo = [];
    private readonly PriorityQueue<int, int> _nearest = new();
    private readonly int[] _nearTarget;
    private readonly List<int> _near = [];
    private int _search;

    // A drawn search passes over arcs with less room, or it would fill the flow drop by drop.
    private double _least;

    private MinCutFinder(Network network)
    {
        _network = network;
        (_heads, _firstArc, _arcs) = FlowGraph.Of(network);
        _room = new double[_heads.Length];
        for (var arc = 0; arc < _heads.Length; arc += 2)
        {
            _room[arc] = double.PositiveInfinity;
        }

        var vertices = _firstArc.Length - 1;
        _visit = new int[vertices];
        _nearTarget = new int[vertices];
        _cameBy = GC.AllocateUninitializedArray<int>(vertices);
        _queue = GC.AllocateUninitializedArray<int>(vertices);
    }

    /// <summary>How many vertices the searches have visited.</summary>
    public long Work { get; private set; }

    public static MinCutFinder Rent(Network network) =>
        Idle.GetOrCreateValue(network).TryPop(out var idle) && idle._search < int.MaxValue / 2
            ? idle
            : new MinCutFinder(network);

    public void Return() => Idle.GetOrCreateValue(_network).Push(this);

    /// <summary>The lightest cut and its weight, or null if every cut has an infinite weight.</summary>
    /// <param name="shape">The pair.</param>
    /// <param name="weightOf">For an element.</param>
    public (double Weight, List<int> Elements)? LightestCut(ResolvedPair shape, Func<int, double> weightOf)
    {
        for (var element = 0; element < _network.ElementCount; element++)
        {
            _room[2 * element] = weightOf(element);
        }

        (double Weight, List<int> Elements)? best = null;
        foreach (var demand in shape.GetRequirements())
        {
            var (flow, enough) = (0.0, (best?.Weight ?? double.PositiveInfinity) - Empty);
            List<int>? cut = null;
            _least = double.MaxValue;
            for (
                var drawn = shape.IsAmong || _network.NodeCount <= FewNodes ? 0 : MostDrawn;
                cut is null && flow < enough;
                drawn--
            )
            {
                flow += drawn > 0 ? AugmentTowards(shape, out cut) : Augment(demand, out cut);
            }

            best = cut is null ? best : (flow, cut);
            while (_undo.TryPop(out var change))
            {
                _room[change.Arc] = change.Room;
            }
        }

        return best;
    }

    // A backward demand walks the same arcs from head to tail, so it reads the room of each arc's reverse.
    private double Augment(PathRequirement demand, out List<int>? cut)
    {
        var flip = demand.IsBackward ? 1 : 0;
        var lastNodeVertex = (2 * _network.NodeCount) - 1;
        var (search, reached) = (++_search, 0);
        foreach (var source in demand.Sources)
        {
            var start = (2 * source) + flip;
            (_visit[start], _cameBy[start], _queue[reached++]) = (search, -1, start);
        }

        for (var next = 0; next < reached; next++)
        {
            var vertex = _queue[next];
            if (vertex <= lastNodeVertex && (vertex & 1) != flip && demand.IsTarget(vertex / 2))
            {
                (Work, cut) = (Work + next, null);
                return Push(vertex, flip);
            }

            foreach (var arc in ArcsOf(vertex))
            {
                var head = _heads[arc];
                if (_room[arc ^ flip] > Empty && _visit[head] != search)
                {
                    (_visit[head], _cameBy[head], _queue[reached++]) = (search, arc, head);
                }
            }
        }

        (Work, cut) = (Work + reached, CutAround(_queue.AsSpan(0, reached), _visit, flip));
        return 0;
    }

    private double AugmentTowards(ResolvedPair shape, out List<int>? cut)
    {
        var (distances, search, reached) = (shape.HopsToTargets, ++_search, 0);
        var lookAt = Work + 200 + (6L * distances[shape.Sources[0]]);
        _nearest.Clear();
        foreach (var source in shape.Sources)
        {
            (_visit[2 * source], _cameBy[2 * source], _queue[reached++]) = (search, -1, 2 * source);
            _nearest.Enqueue(2 * source, 0);
        }

        while (_nearest.TryDequeue(out var vertex, out var rank))
        {
            if (vertex < 2 * _network.NodeCount && (vertex & 1) == 1 && distances[vertex / 2] == 0)
            {
                cut = null;
                return Push(vertex, flip: 0);
            }

            if (++Work == lookAt && AreTargetsShutIn(shape))
            {
                cut = CutOrLessRoom(CollectionsMarshal.AsSpan(_near), _nearTarget, flip: 1);
                return 0;
            }

            foreach (var arc in ArcsOf(vertex))
            {
                var head = _heads[arc];
                if (_room[arc] > _least && _visit[head] != search)
                {
                    (_visit[head], _cameBy[head], _queue[reached++]) = (search, arc, head);

                    // A link ranks as the node that it leads to, and each step on the way there ranks before the last.
                    var (from, to) = (vertex / 2, head / 2);
                    _nearest.Enqueue(
                        head,
                        from == to ? rank - 1
                            : to < _network.NodeCount ? 4 * distances[to]
                            : (4 * distances[_network.From(to) + _network.To(to) - from]) + 2
                    );
                }
            }
        }

        cut = CutOrLessRoom(_queue.AsSpan(0, reached), _visit, flip: 0);
        return 0;
    }

    // False also if the vertices that still reach a target are many.
    private bool AreTargetsShutIn(ResolvedPair shape)
    {
        _near.Clear();
        Array.ForEach(shape.Targets, target => Enter((2 * target) + 1));
        for (var next = 0; next < _near.Count; next++)
        {
            if (next == LookAround || ((_near[next] & 1) == 0 && shape.Sources.AsSpan().Contains(_near[next] / 2)))
            {
                return false;
            }

            foreach (var arc in ArcsOf(_near[next]))
            {
                if (_room[arc ^ 1] > _least && _nearTarget[_heads[arc]] != _search)
                {
                    Enter(_heads[arc]);
                }
            }
        }

        return true;

        void Enter(int vertex)
        {
            _nearTarget[vertex] = _search;
            _near.Add(vertex);
        }
    }

    // After a drawn search has failed: null if it passed over some room, which the next one will take.
    private List<int>? CutOrLessRoom(ReadOnlySpan<int> reached, int[] marks, int flip)
    {
        var most = 0.0;
        foreach (var vertex in reached)
        {
            foreach (var arc in ArcsOf(vertex))
            {
                most = marks[_heads[arc]] == _search ? most : Math.Max(most, _room[arc ^ flip]);
            }
        }

        _least = Math.Max(Empty, most / 4);
        return most > Empty ? null : CutAround(reached, marks, flip);
    }

    // Exactly the elements whose near vertex the last search reached, and whose far vertex it did not.
    private List<int> CutAround(ReadOnlySpan<int> reached, int[] marks, int flip)
    {
        var cut = new List<int>();
        foreach (var vertex in reached)
        {
            if ((vertex & 1) == flip && marks[vertex ^ 1] != _search)
            {
                cut.Add(vertex / 2);
            }
        }

        return cut;
    }

    private ReadOnlySpan<int> ArcsOf(int vertex) => _arcs.AsSpan(_firstArc[vertex].._firstArc[vertex + 1]);

    private double Push(int end, int flip)
    {
        var amount = double.PositiveInfinity;
        for (var arc = _cameBy[end]; arc >= 0; arc = _cameBy[_heads[arc ^ 1]])
        {
            amount = Math.Min(amount, _room[arc ^ flip]);
        }

        for (var arc = _cameBy[end]; arc >= 0 && double.IsFinite(amount); arc = _cameBy[_heads[arc ^ 1]])
        {
            Change(arc ^ flip, -amount);
            Change(arc ^ flip ^ 1, amount);
        }

        return amount;
    }

    private void Change(int arc, double amount)
    {
        _undo.Push((arc, _room[arc]));
        _room[arc] += amount;
    }
}
