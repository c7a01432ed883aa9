namespace Netfloor.History.CommonCauseModel;

/// <summary>A set of times, held as the ticks at which it starts and ends in turn. Half the size of a list of periods, and quicker. Immutable.</summary>
internal readonly struct IntervalSet(long[] edges)
{
    [ThreadStatic]
    private static (List<long> Starts, List<long> Ends)? _scratch;

    private readonly long[]? _edges = edges;

    public static IntervalSet Empty => default;

    public long[] Edges => _edges ?? [];

    public bool IsEmpty => Edges.Length == 0;

    public double Seconds => Intervals.Sum(part => part.End - part.Start) / (double)TimeSpan.TicksPerSecond;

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

    public static IntervalSet FromPeriods(IReadOnlyList<Period> periods)
    {
        var (starts, ends) = EmptyScratch();
        foreach (var period in periods)
        {
            starts.Add(period.Start.UtcTicks);
            ends.Add(period.End.UtcTicks);
        }

        return Covered(starts, ends);
    }

    /// <summary>The observed part of a component's incidents.</summary>
    public static IntervalSet FromDowntime(Evidence evidence) =>
        FromPeriods(evidence.Incidents).Intersect(FromPeriods(evidence.Observed));

    public static IntervalSet Union(IEnumerable<IntervalSet> sets)
    {
        var (starts, ends) = (new List<long>(), new List<long>());
        foreach (var own in sets.Select(set => set.Edges))
        {
            for (var i = 0; i < own.Length; i += 2)
            {
                starts.Add(own[i]);
                ends.Add(own[i + 1]);
            }
        }

        return Covered(starts, ends);
    }

    public bool Contains(long instant) => _edges is not null && Passed(Edges, instant) % 2 == 1;

    public IntervalSet Intersect(IntervalSet other)
    {
        var (starts, ends) = EmptyScratch();
        AddOverlaps(other, starts, ends);
        return Covered(starts, ends);
    }

    /// <summary>The part that lies within the times of any of these components. <paramref name="timesOf"/> must only look them up.</summary>
    public IntervalSet IntersectWithAny(List<int> components, Func<int, IntervalSet> timesOf)
    {
        var (starts, ends) = EmptyScratch();
        foreach (var component in components)
        {
            AddOverlaps(timesOf(component), starts, ends);
        }

        return Covered(starts, ends);
    }

    public IntervalSet Except(IntervalSet other) =>
        other.IsEmpty ? this : Intersect(new([long.MinValue, .. other.Edges, long.MaxValue]));

    private static (List<long> Starts, List<long> Ends) EmptyScratch()
    {
        var (starts, ends) = _scratch ??= ([], []);
        starts.Clear();
        ends.Clear();
        return (starts, ends);
    }

    // Sorted apart, they still cover the same times.
    private static IntervalSet Covered(List<long> starts, List<long> ends)
    {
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
                (starts[count], ends[count++]) = (starts[i], ends[i]);
            }
        }

        var edges = count == 0 ? null : new long[2 * count];
        for (var i = 0; i < count; i++)
        {
            (edges![2 * i], edges[(2 * i) + 1]) = (starts[i], ends[i]);
        }

        return edges is null ? Empty : new(edges);
    }

    private static int Passed(long[] edges, long instant) =>
        edges.AsSpan().BinarySearch(instant) is var at && at < 0 ? ~at : at + 1;

    private void AddOverlaps(IntervalSet other, List<long> starts, List<long> ends)
    {
        var (few, many) = Edges.Length <= other.Edges.Length ? (Edges, other.Edges) : (other.Edges, Edges);
        for (var i = 0; i < few.Length; i += 2)
        {
            for (var at = Passed(many, few[i]) & ~1; at < many.Length && many[at] < few[i + 1]; at += 2)
            {
                starts.Add(Math.Max(few[i], many[at]));
                ends.Add(Math.Min(few[i + 1], many[at + 1]));
            }
        }
    }
}
