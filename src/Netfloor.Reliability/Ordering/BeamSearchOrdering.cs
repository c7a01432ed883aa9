using System.Runtime.CompilerServices;
using Netfloor.Reliability.FrontierSearch;

namespace Netfloor.Reliability.Ordering;

/// <summary>Orders the vertices so that few are on the frontier at once, by a beam search that grows a region from one vertex.</summary>
internal sealed class BeamSearchOrdering
{
    private readonly int[][] _neighbors;
    private readonly ulong[] _keys;
    private readonly double _fringeWeight;
    private readonly List<Move> _moves = [];
    private readonly HashSet<ulong> _seen = [];
    private readonly Stack<Region> _spare = [];
    private readonly List<(int Vertex, int Before)> _trail = [];

    private BeamSearchOrdering(ReducedGraph graph, int seed)
    {
        var random = new Random(seed);
        _neighbors = graph.Neighbors;
        _keys = Array.ConvertAll(_neighbors, _ => (ulong)random.NextInt64());
        _fringeWeight = 0.2 + (0.8 * random.NextDouble());
    }

    /// <summary>The order with its cost, which compares orders of one graph. Null if the time ran out.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="start">The first vertex.</param>
    /// <param name="beam">How many regions to grow side by side.</param>
    /// <param name="seed">Settles ties.</param>
    /// <param name="budget">The time.</param>
    public static (int[] Order, double Cost, long Work)? Find(
        ReducedGraph graph,
        int start,
        int beam,
        int seed,
        CancellationToken budget
    )
    {
        var search = new BeamSearchOrdering(graph, seed);
        List<Region> regions = [search.Grown(new Region(graph.Neighbors), start)];
        var work = 0L;
        for (var placed = 1; placed < graph.Count && !budget.IsCancellationRequested; placed++)
        {
            regions = search.Next(regions, beam);
            work += search._moves.Count;
        }

        var (best, order) = (regions.MinBy(region => region.Cost)!, new List<int>());
        for (var at = best.Trail; at >= 0; at = search._trail[at].Before)
        {
            order.Add(search._trail[at].Vertex);
        }

        order.Reverse();
        return order.Count == graph.Count ? ([.. order], best.Cost, work) : null;
    }

    // States grow like a high power of the width once improbable ones are pruned.
    private static double CostOf(int width) => (double)width * width * width * width * width * width;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Region> Next(List<Region> regions, int beam)
    {
        _moves.Clear();
        for (var index = 0; index < regions.Count; index++)
        {
            var region = regions[index];
            if (region.Fringe.Count == 0)
            {
                region.Fringe.Add(Array.IndexOf(region.IsPlaced, false));
            }

            foreach (var vertex in region.Fringe)
            {
                var (width, fringe) = (region.Width + (region.Unplaced[vertex] > 0 ? 1 : 0), region.Fringe.Count - 1);
                foreach (var other in _neighbors[vertex])
                {
                    width -= region.IsPlaced[other] && region.Unplaced[other] == 1 ? 1 : 0;
                    fringe += !region.IsPlaced[other] && region.Unplaced[other] == _neighbors[other].Length ? 1 : 0;
                }

                // The fringe is the frontier to come. Among equals, the region that has cost less so far, and then the vertex that has waited longest.
                _moves.Add(
                    new Move(
                        width
                            + (_fringeWeight * fringe)
                            + (0.05 * region.Cost / regions[0].Cost)
                            + (1e-9 * _moves.Count),
                        index,
                        vertex
                    )
                );
            }
        }

        var moves = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_moves);
        var next = new List<Region>(beam);
        _seen.Clear();
        if (beam == 1)
        {
            foreach (var move in moves)
            {
                moves[0] = move.Score < moves[0].Score ? move : moves[0];
            }

            return [Grown(regions[0], moves[0].Vertex)];
        }

        moves.Sort();
        for (var i = 0; i < moves.Length && next.Count < beam; i++)
        {
            var region = regions[moves[i].Region];
            if (_seen.Add(region.Key ^ _keys[moves[i].Vertex]))
            {
                next.Add(
                    Grown(
                        (_spare.TryPop(out var spare) ? spare : new Region(_neighbors)).CopyOf(region),
                        moves[i].Vertex
                    )
                );
            }
        }

        regions.ForEach(_spare.Push);
        return next;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Region Grown(Region region, int vertex)
    {
        region.IsPlaced[vertex] = true;
        region.Fringe.Remove(vertex);
        region.Width += region.Unplaced[vertex] > 0 ? 1 : 0;
        foreach (var other in _neighbors[vertex])
        {
            if (region.Unplaced[other]-- == _neighbors[other].Length && !region.IsPlaced[other])
            {
                region.Fringe.Add(other);
            }

            region.Width -= region.IsPlaced[other] && region.Unplaced[other] == 0 ? 1 : 0;
        }

        _trail.Add((vertex, region.Trail));
        (region.Trail, region.Key, region.Cost) = (
            _trail.Count - 1,
            region.Key ^ _keys[vertex],
            region.Cost + CostOf(region.Width)
        );
        return region;
    }

    private readonly record struct Move(double Score, int Region, int Vertex) : IComparable<Move>
    {
        public int CompareTo(Move other) => Score.CompareTo(other.Score);
    }

    private sealed class Region(int[][] neighbors)
    {
        public bool[] IsPlaced { get; } = new bool[neighbors.Length];

        /// <summary>By vertex: how many of its neighbours are not placed.</summary>
        public int[] Unplaced { get; } = Array.ConvertAll(neighbors, list => list.Length);

        /// <summary>Vertices that are not placed but have a neighbour that is.</summary>
        public List<int> Fringe { get; } = [];

        public int Width { get; set; }

        public double Cost { get; set; } = 1;

        public ulong Key { get; set; }

        public int Trail { get; set; } = -1;

        public Region CopyOf(Region other)
        {
            other.IsPlaced.CopyTo(IsPlaced, 0);
            other.Unplaced.CopyTo(Unplaced, 0);
            Fringe.Clear();
            Fringe.AddRange(other.Fringe);
            (Width, Cost, Key, Trail) = (other.Width, other.Cost, other.Key, other.Trail);
            return this;
        }
    }
}
