using Netfloor.Reliability.FrontierSearch;

namespace Netfloor.Reliability.Ordering;

/// <summary>Looks for ever narrower orders from either end of a pair, with a share of the work that the sweeps have taken.</summary>
internal sealed class VertexOrderOptimizer(ReducedGraph graph)
{
    // A move of the search costs about as much as this many states, and the search may take a fifth of the time.
    private const int WorkPerMove = 3;
    private const int Share = 5;
    private const int WidestBeam = 512;

    // A new order starts from nothing in the race, so it must promise a real gain.
    private const double Gain = 0.7;

    private readonly double[] _costs = [double.PositiveInfinity, double.PositiveInfinity];
    private long _spent;
    private int _round;

    /// <summary>Orders that beat all earlier ones from their end. The first call always gives two.</summary>
    public List<int[]> FindBetterOrders(long sweepWork, CancellationToken budget)
    {
        var best = new int[]?[2];
        var ends = Enumerable
            .Range(0, graph.Count)
            .Where(vertex => graph.Roles[vertex] != VertexRole.Transit)
            .OrderBy(vertex => graph.Roles[vertex])
            .ToList();
        for (; (_round < 2 || 2 * _spent * Share < sweepWork) && !budget.IsCancellationRequested; _round++)
        {
            var (side, beam) = (_round % 2, _round < 2 ? 1 : (int)Math.Min(WidestBeam, Math.Pow(2, _round / 4.0)));
            var start =
                ends.Count > 8 ? Outermost(ends[_round * 7919 % ends.Count])
                : side == 0 ? ends[0]
                : ends[^1];
            if (BeamSearchOrdering.Find(graph, start, beam, seed: _round, budget) is not var (order, cost, work))
            {
                break;
            }

            _spent += (WorkPerMove * work) + graph.Count;
            if (cost < _costs[side] * (best[side] is null ? Gain : 1))
            {
                (best[side], _costs[side]) = (order, cost);
            }
        }

        return [.. best.OfType<int[]>()];
    }

    /// <summary>The one best order, or any order if the time is spent.</summary>
    public int[] FindBestOrder(long sweepWork, CancellationToken budget) =>
        FindBetterOrders(sweepWork / 2, budget) is [var first, .. var rest]
            ? rest is [var second] && _costs[1] < _costs[0]
                ? second
                : first
            : [.. Enumerable.Range(0, graph.Count)];

    // With ends everywhere there is no side to start from, and the rim is the narrowest place.
    private int Outermost(int from)
    {
        var (reached, isReached) = (new List<int> { from }, new bool[graph.Count]);
        isReached[from] = true;
        for (var next = 0; next < reached.Count; next++)
        {
            foreach (var other in graph.Neighbors[reached[next]].Where(other => !isReached[other]))
            {
                isReached[other] = true;
                reached.Add(other);
            }
        }

        return reached[^1];
    }
}
