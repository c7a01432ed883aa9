namespace Netfloor.History.CommonCauseModel;

/// <summary>An immutable set of half-open time intervals, with set operations.</summary>
/// <remarks>It is half the size of a list of <see cref="Period"/> values, and faster.</remarks>
/// <param name="edges">The UTC ticks at which the intervals start and end, alternating and in ascending order.</param>
internal readonly struct IntervalSet(long[] edges)
{
    // These buffers are reused so that an operation allocates only its result.
    [ThreadStatic]
    private static (List<long> Starts, List<long> Ends)? _buffers;

    private readonly long[]? _edges = edges;

    public static IntervalSet Empty => default;

    /// <summary>The start of each interval at an even index, followed by its end.</summary>
    public long[] Edges => _edges ?? [];

    public bool IsEmpty => Edges.Length == 0;

    public double Seconds => TimeMath.TicksToSeconds(Intervals.Sum(interval => interval.End - interval.Start));

    public IEnumerable<(long Start, long End)> Intervals
    {
        get
        {
            for (var i = 0; i < Edges.Length; i += 2)
            {
                yield return (Edges[i], Edges[i + 1]);
            }
        }
    }

    /// <summary>Returns all time from a given tick on.</summary>
    public static IntervalSet StartingAt(long ticks) => new([ticks, long.MaxValue]);

    public static IntervalSet FromPeriods(IReadOnlyList<Period> periods)
    {
        var (starts, ends) = GetClearedBuffers();
        foreach (var period in periods)
        {
            starts.Add(period.Start.UtcTicks);
            ends.Add(period.End.UtcTicks);
        }

        return Merge(starts, ends);
    }

    /// <summary>Returns the observed part of a component's incidents.</summary>
    public static IntervalSet FromDowntime(Evidence evidence) =>
        FromPeriods(evidence.Incidents).Intersect(FromPeriods(evidence.Observed));

    public static IntervalSet Union(IEnumerable<IntervalSet> sets)
    {
        // The shared buffers cannot be used here, because a lazy sequence may run other set operations.
        var starts = new List<long>();
        var ends = new List<long>();
        foreach (var set in sets)
        {
            var setEdges = set.Edges;
            for (var i = 0; i < setEdges.Length; i += 2)
            {
                starts.Add(setEdges[i]);
                ends.Add(setEdges[i + 1]);
            }
        }

        return Merge(starts, ends);
    }

    public bool Contains(long ticks) => _edges is not null && CountEdgesUpTo(_edges, ticks) % 2 == 1;

    public IntervalSet Intersect(IntervalSet other)
    {
        var (starts, ends) = GetClearedBuffers();
        AddOverlaps(other, starts, ends);
        return Merge(starts, ends);
    }

    /// <summary>Returns the intersection with the union of some components' sets.</summary>
    /// <param name="components">The components' indexes.</param>
    /// <param name="getSet">Looks up a component's set. It must not run set operations, which share buffers.</param>
    public IntervalSet IntersectWithAny(List<int> components, Func<int, IntervalSet> getSet)
    {
        var (starts, ends) = GetClearedBuffers();
        foreach (var component in components)
        {
            AddOverlaps(getSet(component), starts, ends);
        }

        return Merge(starts, ends);
    }

    public IntervalSet Except(IntervalSet other)
    {
        if (other.IsEmpty)
        {
            return this;
        }

        var complement = new IntervalSet([long.MinValue, .. other.Edges, long.MaxValue]);
        return Intersect(complement);
    }

    private static (List<long> Starts, List<long> Ends) GetClearedBuffers()
    {
        _buffers ??= ([], []);
        var (starts, ends) = _buffers.Value;
        starts.Clear();
        ends.Clear();
        return (starts, ends);
    }

    /// <summary>Builds a set from intervals that may overlap and be in any order. It overwrites both lists.</summary>
    private static IntervalSet Merge(List<long> starts, List<long> ends)
    {
        // Sorting the starts and the ends separately pairs them differently, but they still cover the same times.
        starts.Sort();
        ends.Sort();
        var count = 0;
        for (var i = 0; i < starts.Count; i++)
        {
            if (count > 0 && starts[i] <= ends[count - 1])
            {
                ends[count - 1] = ends[i];
            }
            else if (ends[i] > starts[i])
            {
                starts[count] = starts[i];
                ends[count] = ends[i];
                count++;
            }
        }

        if (count == 0)
        {
            return Empty;
        }

        var merged = new long[2 * count];
        for (var i = 0; i < count; i++)
        {
            merged[2 * i] = starts[i];
            merged[(2 * i) + 1] = ends[i];
        }

        return new IntervalSet(merged);
    }

    private static int CountEdgesUpTo(long[] sortedEdges, long ticks)
    {
        var index = sortedEdges.AsSpan().BinarySearch(ticks);
        return index < 0 ? ~index : index + 1;
    }

    /// <summary>
    /// Adds the overlaps of two sets, by a binary search in the larger for each interval of the smaller.
    /// </summary>
    private void AddOverlaps(IntervalSet other, List<long> starts, List<long> ends)
    {
        var (smaller, larger) = Edges.Length <= other.Edges.Length ? (Edges, other.Edges) : (other.Edges, Edges);
        for (var i = 0; i < smaller.Length; i += 2)
        {
            // Rounding down to an even index gives the start of the first interval that can overlap.
            var first = CountEdgesUpTo(larger, smaller[i]) & ~1;
            for (var j = first; j < larger.Length && larger[j] < smaller[i + 1]; j += 2)
            {
                starts.Add(Math.Max(smaller[i], larger[j]));
                ends.Add(Math.Min(smaller[i + 1], larger[j + 1]));
            }
        }
    }
}
