using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Netfloor.Reliability.FrontierSearch;

namespace Netfloor.Reliability.Ordering;

/// <summary>Finds, by beam search, an order of a graph's vertices that keeps a frontier search narrow.</summary>
/// <remarks>
/// The <i>width</i> of a partial order is the number of placed vertices that still have an unplaced neighbour. Keeping
/// it low is the vertex separation, or pathwidth, problem. The search starts from one vertex, extends each partial
/// order by one adjacent vertex in every possible way, and keeps the best few for the next round.
/// </remarks>
internal sealed class BeamSearchOrdering
{
    // Each search weighs the number of candidates by a random factor in this range, so that seeds give varied orders.
    private const double MinCandidateWeight = 0.2;
    private const double CandidateWeightRange = 0.8;

    // Among otherwise equal moves, the partial order with the lower cost wins, and then the oldest candidate.
    private const double CostTieBreakWeight = 0.05;
    private const double AgeTieBreakWeight = 1e-9;

    private const int NoPlacement = -1;

    private readonly int[][] _neighbors;

    // For Zobrist hashing: a set of vertices is identified by the XOR of their random keys.
    private readonly ulong[] _vertexKeys;
    private readonly double _candidateWeight;
    private readonly List<Move> _moves = [];
    private readonly HashSet<ulong> _seenHashes = [];
    private readonly Stack<PartialOrder> _pool = [];

    // All partial orders share this list, in which each is a chain that runs backwards from its last placement.
    private readonly List<Placement> _placements = [];

    private BeamSearchOrdering(ReducedGraph graph, int seed)
    {
        var random = new Random(seed);
        _neighbors = graph.Neighbors;
        _vertexKeys = Array.ConvertAll(_neighbors, _ => (ulong)random.NextInt64());
        _candidateWeight = MinCandidateWeight + (CandidateWeightRange * random.NextDouble());
    }

    /// <summary>Returns the best order found, or null if the time ran out.</summary>
    /// <param name="graph">The graph whose vertices are to be ordered.</param>
    /// <param name="start">The first vertex of the order.</param>
    /// <param name="beamWidth">How many partial orders to keep in each round.</param>
    /// <param name="seed">Seeds the random weight in the score.</param>
    /// <param name="budget">Stops the search.</param>
    public static Result? Find(ReducedGraph graph, int start, int beamWidth, int seed, CancellationToken budget)
    {
        var search = new BeamSearchOrdering(graph, seed);
        var first = new PartialOrder(graph.Neighbors);
        search.Place(first, start);
        List<PartialOrder> beam = [first];
        var moveCount = 0L;
        for (var placedCount = 1; placedCount < graph.VertexCount; placedCount++)
        {
            if (budget.IsCancellationRequested)
            {
                return null;
            }

            search.ScoreMoves(beam);
            moveCount += search._moves.Count;
            if (beamWidth == 1)
            {
                search.Place(first, search.FindBestMove().Vertex);
            }
            else
            {
                beam = search.ApplyBestMoves(beam, beamWidth);
            }
        }

        var best = beam.MinBy(order => order.Cost)!;
        return new Result(search.ListVertices(best), best.Cost, moveCount);
    }

    // Once improbable states are pruned, their number grows like a high power of the width.
    private static double GetCostOfWidth(int width) => (double)width * width * width * width * width * width;

    /// <summary>Lists and scores every way to extend a partial order of the beam by one vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScoreMoves(List<PartialOrder> beam)
    {
        _moves.Clear();
        for (var index = 0; index < beam.Count; index++)
        {
            var order = beam[index];
            if (order.Candidates.Count == 0)
            {
                // The graph is not connected, so the order goes on in another part of it.
                order.Candidates.Add(Array.IndexOf(order.IsPlaced, false));
            }

            var unplacedCounts = order.UnplacedNeighborCounts;
            foreach (var vertex in order.Candidates)
            {
                var width = order.Width + (unplacedCounts[vertex] > 0 ? 1 : 0);
                var candidateCount = order.Candidates.Count - 1;
                foreach (var neighbor in _neighbors[vertex])
                {
                    var isPlaced = order.IsPlaced[neighbor];
                    var leavesFrontier = isPlaced && unplacedCounts[neighbor] == 1;
                    var becomesCandidate = !isPlaced && unplacedCounts[neighbor] == _neighbors[neighbor].Length;
                    width -= leavesFrontier ? 1 : 0;
                    candidateCount += becomesCandidate ? 1 : 0;
                }

                // The candidates count because they are the frontier to come.
                var score =
                    width
                    + (_candidateWeight * candidateCount)
                    + (CostTieBreakWeight * order.Cost / beam[0].Cost)
                    + (AgeTieBreakWeight * _moves.Count);
                _moves.Add(new Move(score, index, vertex));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Move FindBestMove()
    {
        var best = _moves[0];
        foreach (var move in CollectionsMarshal.AsSpan(_moves))
        {
            if (move.Score < best.Score)
            {
                best = move;
            }
        }

        return best;
    }

    /// <summary>Returns the next beam, made by the best moves that lead to distinct sets of placed vertices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<PartialOrder> ApplyBestMoves(List<PartialOrder> beam, int beamWidth)
    {
        var moves = CollectionsMarshal.AsSpan(_moves);
        moves.Sort();
        _seenHashes.Clear();
        var nextBeam = new List<PartialOrder>(beamWidth);
        for (var i = 0; i < moves.Length && nextBeam.Count < beamWidth; i++)
        {
            var (_, beamIndex, vertex) = moves[i];
            if (_seenHashes.Add(beam[beamIndex].Hash ^ _vertexKeys[vertex]))
            {
                var extended = _pool.TryPop(out var pooled) ? pooled : new PartialOrder(_neighbors);
                extended.CopyFrom(beam[beamIndex]);
                Place(extended, vertex);
                nextBeam.Add(extended);
            }
        }

        beam.ForEach(_pool.Push);
        return nextBeam;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(PartialOrder order, int vertex)
    {
        var unplacedCounts = order.UnplacedNeighborCounts;
        order.IsPlaced[vertex] = true;
        order.Candidates.Remove(vertex);
        if (unplacedCounts[vertex] > 0)
        {
            order.Width++;
        }

        foreach (var neighbor in _neighbors[vertex])
        {
            if (!order.IsPlaced[neighbor] && unplacedCounts[neighbor] == _neighbors[neighbor].Length)
            {
                order.Candidates.Add(neighbor);
            }

            unplacedCounts[neighbor]--;
            if (order.IsPlaced[neighbor] && unplacedCounts[neighbor] == 0)
            {
                order.Width--;
            }
        }

        _placements.Add(new Placement(vertex, order.LastPlacement));
        order.LastPlacement = _placements.Count - 1;
        order.Hash ^= _vertexKeys[vertex];
        order.Cost += GetCostOfWidth(order.Width);
    }

    private int[] ListVertices(PartialOrder order)
    {
        var vertices = new List<int>();
        for (var index = order.LastPlacement; index != NoPlacement; index = _placements[index].Previous)
        {
            vertices.Add(_placements[index].Vertex);
        }

        vertices.Reverse();
        return [.. vertices];
    }

    /// <summary>The outcome of a search.</summary>
    /// <param name="Order">All vertices of the graph, in order.</param>
    /// <param name="Cost">Estimates the work of a frontier search, for comparing orders of the same graph.</param>
    /// <param name="MoveCount">How many moves were scored, which measures the work of the beam search itself.</param>
    public sealed record Result(int[] Order, double Cost, long MoveCount);

    /// <summary>One vertex of a partial order, and the index of the placement before it.</summary>
    private readonly record struct Placement(int Vertex, int Previous);

    /// <summary>The extension of one partial order of the beam by one vertex. A lower score is better.</summary>
    private readonly record struct Move(double Score, int BeamIndex, int Vertex) : IComparable<Move>
    {
        public int CompareTo(Move other) => Score.CompareTo(other.Score);
    }

    /// <summary>The first vertices of an order, with the counts that make scoring a move quick.</summary>
    private sealed class PartialOrder(int[][] neighbors)
    {
        public bool[] IsPlaced { get; } = new bool[neighbors.Length];

        public int[] UnplacedNeighborCounts { get; } = Array.ConvertAll(neighbors, list => list.Length);

        /// <summary>The unplaced vertices that have a placed neighbour, oldest first.</summary>
        public List<int> Candidates { get; } = [];

        public int Width { get; set; }

        /// <summary>The sum of the costs of all widths so far. It starts at 1, since scores divide by it.</summary>
        public double Cost { get; set; } = 1;

        /// <summary>The Zobrist hash of the set of placed vertices.</summary>
        public ulong Hash { get; set; }

        public int LastPlacement { get; set; } = NoPlacement;

        public void CopyFrom(PartialOrder other)
        {
            other.IsPlaced.CopyTo(IsPlaced, 0);
            other.UnplacedNeighborCounts.CopyTo(UnplacedNeighborCounts, 0);
            Candidates.Clear();
            Candidates.AddRange(other.Candidates);
            Width = other.Width;
            Cost = other.Cost;
            Hash = other.Hash;
            LastPlacement = other.LastPlacement;
        }
    }
}
