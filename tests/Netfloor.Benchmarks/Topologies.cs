namespace Netfloor.Benchmarks;

/// <summary>A link between two named nodes.</summary>
internal readonly record struct Edge(string From, string To);

/// <summary>Generates the links of regular and random network topologies.</summary>
internal static class Topologies
{
    /// <summary>Creates a square grid whose nodes are named X.Y.</summary>
    public static IEnumerable<Edge> CreateGrid(int side) =>
        from x in Enumerable.Range(0, side)
        from y in Enumerable.Range(0, side)
        from neighbor in new[] { (X: x + 1, Y: y), (X: x, Y: y + 1) }
        where neighbor.X < side && neighbor.Y < side
        select new Edge($"{x}.{y}", $"{neighbor.X}.{neighbor.Y}");

    /// <summary>Creates a ring of numbered nodes, with further links between random nodes.</summary>
    public static IEnumerable<Edge> CreateRingWithRandomChords(int size, int chordCount, Random random)
    {
        var chords = Enumerable
            .Range(0, chordCount)
            .Select(_ => new Edge($"{random.Next(size)}", $"{random.Next(size)}"));
        return CreateRing(size, namePrefix: "").Concat(chords);
    }

    /// <summary>Creates a ring of rings, each joined to the next by two links. The nodes are named RING.NODE.</summary>
    public static IEnumerable<Edge> CreateRingOfRings(int ringCount, int ringSize)
    {
        var edges = new List<Edge>();
        for (var ring = 0; ring < ringCount; ring++)
        {
            var nextRing = (ring + 1) % ringCount;
            edges.AddRange(CreateRing(ringSize, namePrefix: $"{ring}."));
            edges.Add(new Edge($"{ring}.5", $"{nextRing}.0"));
            edges.Add(new Edge($"{ring}.6", $"{nextRing}.1"));
        }

        return edges;
    }

    /// <summary>
    /// Creates two grids, with nodes named aX.Y and bX.Y, and a link between the two nodes of each site.
    /// </summary>
    public static IEnumerable<Edge> CreateDualPlane(int side)
    {
        var grid = CreateGrid(side).ToList();
        var planeEdges = grid.SelectMany(edge =>
            new Edge[] { new("a" + edge.From, "a" + edge.To), new("b" + edge.From, "b" + edge.To) }
        );
        var sites = grid.SelectMany(edge => new[] { edge.From, edge.To }).Distinct();
        return planeEdges.Concat(sites.Select(site => new Edge("a" + site, "b" + site)));
    }

    /// <summary>
    /// Creates a three-tier fat tree. The names of its edge, aggregation and core switches start with e, a and c.
    /// </summary>
    public static IEnumerable<Edge> CreateFatTree(int podCount)
    {
        var switchesPerTier = podCount / 2;
        for (var pod = 0; pod < podCount; pod++)
        {
            for (var aggregation = 0; aggregation < switchesPerTier; aggregation++)
            {
                for (var port = 0; port < switchesPerTier; port++)
                {
                    yield return new Edge($"e{pod}.{port}", $"a{pod}.{aggregation}");
                    yield return new Edge($"a{pod}.{aggregation}", $"c{aggregation}.{port}");
                }
            }
        }
    }

    private static IEnumerable<Edge> CreateRing(int size, string namePrefix) =>
        Enumerable.Range(0, size).Select(node => new Edge($"{namePrefix}{node}", $"{namePrefix}{(node + 1) % size}"));
}
