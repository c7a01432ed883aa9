using Netfloor.Reliability.FrontierSearch;

namespace Netfloor.Reliability.Ordering;

/// <summary>
/// Looks for vertex orders with an ever narrower frontier, by repeating <see cref="BeamSearchOrdering"/> with a growing
/// beam. Its effort stays in proportion to the work that the frontier searches themselves have taken.
/// </summary>
/// <remarks>The rounds start in turn from the pair's two sides, and the best order of each side is tracked.</remarks>
internal sealed class VertexOrderOptimizer(ReducedGraph graph)
{
    private const int SideCount = 2;

    // A move of the beam search takes about as long as this many states of a frontier search.
    private const int WorkPerMove = 3;

    // A new round starts only while the frontier searches have done this many times the work of all earlier rounds.
    private const int MinSearchWorkRatio = 10;

    private const double RoundsPerBeamDoubling = 4;
    private const int MaxBeamWidth = 512;

    // A frontier search in a new order starts from nothing, so the order's cost must be under this share of the best.
    private const double MaxCostRatio = 0.7;

    // With more end vertices than this, the rounds start from many of them, picked with a prime stride.
    private const int MaxEndsForTwoSides = 8;
    private const int StartStride = 7919;

    private readonly double[] _bestCostBySide = [double.PositiveInfinity, double.PositiveInfinity];
    private long _work;
    private int _round;

    /// <summary>
    /// Runs as many further rounds as the work allows, and returns for each side at most one order that is clearly
    /// better than the side's earlier ones. The first call returns two orders, unless it is cancelled.
    /// </summary>
    /// <param name="searchWork">The work that the frontier searches have done so far.</param>
    /// <param name="budget">Stops the rounds.</param>
    public List<int[]> FindBetterOrders(long searchWork, CancellationToken budget)
    {
        var newOrders = new int[]?[SideCount];
        var ends = Enumerable
            .Range(0, graph.VertexCount)
            .Where(vertex => graph.Roles[vertex] != VertexRole.Transit)
            .OrderBy(vertex => graph.Roles[vertex])
            .ToList();
        while ((_round < SideCount || _work * MinSearchWorkRatio < searchWork) && !budget.IsCancellationRequested)
        {
            var side = _round % SideCount;
            var result = BeamSearchOrdering.Find(graph, ChooseStart(ends, side), GetBeamWidth(), seed: _round, budget);
            if (result is null)
            {
                break;
            }

            // An order that has not been handed out yet can be replaced by any better one.
            var costToBeat = newOrders[side] is null ? _bestCostBySide[side] * MaxCostRatio : _bestCostBySide[side];
            if (result.Cost < costToBeat)
            {
                newOrders[side] = result.Order;
                _bestCostBySide[side] = result.Cost;
            }

            _work += (WorkPerMove * result.MoveCount) + graph.VertexCount;
            _round++;
        }

        return [.. newOrders.OfType<int[]>()];
    }

    /// <summary>Returns the best order found with half the usual effort, or any order if the time is up.</summary>
    public int[] FindBestOrder(long searchWork, CancellationToken budget)
    {
        var orders = FindBetterOrders(searchWork / 2, budget);
        if (orders.Count == 0)
        {
            return [.. Enumerable.Range(0, graph.VertexCount)];
        }

        var isSecondBetter = orders.Count == SideCount && _bestCostBySide[1] < _bestCostBySide[0];
        return isSecondBetter ? orders[1] : orders[0];
    }

    private int GetBeamWidth() =>
        _round < SideCount ? 1 : (int)Math.Min(MaxBeamWidth, Math.Pow(2, _round / RoundsPerBeamDoubling));

    private int ChooseStart(List<int> ends, int side)
    {
        // With ends everywhere there is no side to start from, and the graph is narrowest at its periphery.
        if (ends.Count > MaxEndsForTwoSides)
        {
            return FindFarthestVertex(ends[_round * StartStride % ends.Count]);
        }

        return side == 0 ? ends[0] : ends[^1];
    }

    /// <summary>Returns the last vertex that a breadth-first search from the start reaches.</summary>
    private int FindFarthestVertex(int start)
    {
        List<int> reached = [start];
        var isReached = new bool[graph.VertexCount];
        isReached[start] = true;
        for (var position = 0; position < reached.Count; position++)
        {
            foreach (var neighbor in graph.Neighbors[reached[position]])
            {
                if (!isReached[neighbor])
                {
                    isReached[neighbor] = true;
                    reached.Add(neighbor);
                }
            }
        }

        return reached[^1];
    }
}
