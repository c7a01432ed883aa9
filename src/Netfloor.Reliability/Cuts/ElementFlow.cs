using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Finds the lightest set of elements that cuts a pair, by maximum flow. Ignores a hop limit.</summary>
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
        (_heads, _firstArc, _arcs) = FlowGraph.Of(shape.Network);
        _room = new double[_heads.Length];
        for (var arc = 0; arc < _heads.Length; arc += 2)
        {
            _room[arc] = double.PositiveInfinity;
        }

        var vertices = _firstArc.Length - 1;
        _visit = new int[vertices];
        _cameBy = GC.AllocateUninitializedArray<int>(vertices);
        _queue = GC.AllocateUninitializedArray<int>(vertices);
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
