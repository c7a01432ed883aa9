using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Finds the lightest set of elements that cuts a pair, by maximum flow. Ignores a hop limit.</summary>
/// <remarks>Element e is the arc from vertex 2e to vertex 2e + 1. Arc a and arc a ^ 1 are each other's reverse.</remarks>
internal sealed class ElementFlow
{
    private const double Empty = 1e-12;
    private readonly PairShape _shape;
    private readonly int[] _heads;
    private readonly int[] _firstArc;
    private readonly int[] _arcs;
    private readonly double[] _room;
    private readonly int[] _visit;
    private readonly int[] _cameBy;
    private readonly int[] _queue;
    private readonly Stack<(int Arc, double Room)> _undo = [];
    private int _search;
    private int _reached;

    public ElementFlow(PairShape shape)
    {
        _shape = shape;
        var network = shape.Network;
        var heads = new List<int>(12 * network.ElementCount);
        for (var element = 0; element < network.ElementCount; element++)
        {
            heads.AddRange((2 * element) + 1, 2 * element);
        }

        for (var node = 0; node < network.NodeCount; node++)
        {
            foreach (var (link, next) in network.Outgoing[node])
            {
                heads.AddRange(2 * link, (2 * node) + 1, 2 * next, (2 * link) + 1);
            }
        }

        _heads = [.. heads];
        var vertices = 2 * network.ElementCount;
        _firstArc = new int[vertices + 1];
        Array.ForEach(_heads, vertex => _firstArc[vertex]++);
        for (var vertex = 1; vertex <= vertices; vertex++)
        {
            _firstArc[vertex] += _firstArc[vertex - 1];
        }

        _arcs = new int[_heads.Length];
        _room = new double[_heads.Length];
        for (var arc = 0; arc < _heads.Length; arc++)
        {
            _arcs[--_firstArc[_heads[arc ^ 1]]] = arc;
            _room[arc] = arc % 2 == 0 ? double.PositiveInfinity : 0;
        }

        _visit = new int[vertices];
        _cameBy = new int[vertices];
        _queue = new int[vertices];
    }

    /// <summary>How many vertices the searches have visited.</summary>
    public long Work { get; private set; }

    /// <summary>The lightest cut and its weight, or null if every cut has an infinite weight.</summary>
    /// <param name="weights">By element.</param>
    public (double Weight, List<int> Elements)? LightestCut(double[] weights)
    {
        for (var element = 0; element < _shape.Network.ElementCount; element++)
        {
            _room[2 * element] = weights[element];
        }

        (double Weight, List<int> Elements)? best = null;
        foreach (var demand in _shape.Demands())
        {
            var (flow, enough) = (0.0, (best?.Weight ?? double.PositiveInfinity) - Empty);
            while (flow < enough && Augment(demand) is > 0 and var added)
            {
                flow += added;
            }

            if (flow < enough)
            {
                // Exactly the elements whose near vertex the last search reached, and whose far vertex it did not.
                var near = demand.Backward ? 1 : 0;
                best = (flow, [.. _queue.Take(_reached).Where(v => v % 2 == near && _visit[v ^ 1] != _search).Select(v => v / 2)]);
            }

            while (_undo.TryPop(out var change))
            {
                _room[change.Arc] = change.Room;
            }
        }

        return best;
    }

    // A backward demand walks the same arcs from head to tail, so it reads the room of each arc's reverse.
    private double Augment(Demand demand)
    {
        var flip = demand.Backward ? 1 : 0;
        var lastNodeVertex = (2 * _shape.Network.NodeCount) - 1;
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
                Work += next;
                return Push(vertex, flip);
            }

            foreach (var arc in _arcs.AsSpan(_firstArc[vertex].._firstArc[vertex + 1]))
            {
                var head = _heads[arc];
                if (_room[arc ^ flip] > Empty && _visit[head] != search)
                {
                    (_visit[head], _cameBy[head], _queue[reached++]) = (search, arc, head);
                }
            }
        }

        Work += _reached = reached;
        return 0;
    }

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
