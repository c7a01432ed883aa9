namespace Netfloor.History.Allowing;

/// <summary>A set of times, held as the ticks at which it starts and ends in turn. Half the size of a list of periods, and quicker. Immutable.</summary>
internal readonly struct Times(long[] edges)
{
    private readonly long[]? _edges = edges;

    public static Times None => default;

    public long[] Edges => _edges ?? [];

    public bool IsEmpty => Edges.Length == 0;

    public double Seconds => Parts.Sum(part => part.End - part.Start) / (double)TimeSpan.TicksPerSecond;

    public IEnumerable<(long Start, long End)> Parts
    {
        get
        {
            for (var i = 0; i < Edges.Length; i += 2)
            {
                yield return (Edges[i], Edges[i + 1]);
            }
        }
    }

    /// <param name="periods">In order and not overlapping.</param>
    public static Times Of(IEnumerable<Period> periods)
    {
        var edges = new List<long>();
        foreach (var period in periods)
        {
            Append(edges, period.Start.UtcTicks, period.End.UtcTicks);
        }

        return new([.. edges]);
    }

    /// <summary>The observed part of a component's incidents.</summary>
    public static Times DownOf(Evidence evidence) => Of(evidence.Incidents).Within(Of(evidence.Observed));

    public static Times Union(IEnumerable<Times> sets)
    {
        var (starts, ends, edges) = (new List<long>(), new List<long>(), new List<long>());
        foreach (var own in sets.Select(set => set.Edges))
        {
            for (var i = 0; i < own.Length; i += 2)
            {
                starts.Add(own[i]);
                ends.Add(own[i + 1]);
            }
        }

        // Sorted apart, they still cover the same times.
        starts.Sort();
        ends.Sort();
        for (var i = 0; i < starts.Count; i++)
        {
            Append(edges, starts[i], ends[i]);
        }

        return new([.. edges]);
    }

    public bool Contains(long instant) => _edges is not null && Passed(Edges, instant) % 2 == 1;

    public Times Within(Times other)
    {
        var (few, many) = Edges.Length <= other.Edges.Length ? (Edges, other.Edges) : (other.Edges, Edges);
        List<long>? edges = null;
        for (var i = 0; i < few.Length; i += 2)
        {
            for (var at = Passed(many, few[i]) & ~1; at < many.Length && many[at] < few[i + 1]; at += 2)
            {
                Append(edges ??= [], Math.Max(few[i], many[at]), Math.Min(few[i + 1], many[at + 1]));
            }
        }

        return edges is null ? None : new([.. edges]);
    }

    public Times Without(Times other) => other.IsEmpty ? this : Within(new([long.MinValue, .. other.Edges, long.MaxValue]));

    private static int Passed(long[] edges, long instant) => edges.AsSpan().BinarySearch(instant) is var at && at < 0 ? ~at : at + 1;

    private static void Append(List<long> edges, long start, long end)
    {
        if (edges.Count > 0 && start <= edges[^1])
        {
            edges[^1] = Math.Max(edges[^1], end);
        }
        else if (end > start)
        {
            edges.Add(start);
            edges.Add(end);
        }
    }
}
