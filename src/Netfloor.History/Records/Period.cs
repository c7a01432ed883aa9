namespace Netfloor.History;

/// <summary>An interval of time that includes its start and excludes its end. It may be empty.</summary>
public readonly record struct Period
{
    /// <exception cref="ArgumentException">The end is before the start.</exception>
    public Period(DateTimeOffset start, DateTimeOffset end)
    {
        if (end < start)
        {
            throw new ArgumentException($"A period cannot end ({end:O}) before it starts ({start:O}).");
        }

        Start = start;
        End = end;
    }

    /// <summary>All time from the Unix epoch on.</summary>
    public static Period Always { get; } = new(DateTimeOffset.UnixEpoch, DateTimeOffset.MaxValue);

    public DateTimeOffset Start { get; }

    public DateTimeOffset End { get; }

    public double Seconds => (End - Start).TotalSeconds;

    /// <summary>Returns the period of a given length and end, cut off at the Unix epoch.</summary>
    public static Period Before(DateTimeOffset end, TimeSpan span)
    {
        var start = span < end - Always.Start ? end - span : Always.Start;
        return new Period(start, end);
    }

    public bool Contains(DateTimeOffset instant) => instant >= Start && instant < End;

    /// <summary>Returns the overlap, which is empty if the periods only touch, or null if they are apart.</summary>
    public Period? Intersect(Period other)
    {
        if (Start > other.End || other.Start > End)
        {
            return null;
        }

        var start = Start > other.Start ? Start : other.Start;
        var end = End < other.End ? End : other.End;
        return new Period(start, end);
    }
}
