namespace Netfloor.History;

/// <summary>A stretch of time that includes its start and not its end. It may be empty.</summary>
public readonly record struct Period
{
    public Period(DateTimeOffset start, DateTimeOffset end) =>
        (Start, End) =
            end >= start
                ? (start, end)
                : throw new ArgumentException($"A period cannot end ({end:O}) before it starts ({start:O}).");

    public static Period Always { get; } = new(DateTimeOffset.UnixEpoch, DateTimeOffset.MaxValue);

    public DateTimeOffset Start { get; }

    public DateTimeOffset End { get; }

    public double Seconds => (End - Start).TotalSeconds;

    /// <summary>The span up to <paramref name="end"/>, reaching no further back than <see cref="Always"/>.</summary>
    public static Period Before(DateTimeOffset end, TimeSpan span) =>
        new(span < end - Always.Start ? end - span : Always.Start, end);

    public bool Contains(DateTimeOffset instant) => instant >= Start && instant < End;

    /// <summary>Null if they do not even touch.</summary>
    public Period? Intersect(Period other) =>
        Start <= other.End && other.Start <= End
            ? new Period(Start > other.Start ? Start : other.Start, End < other.End ? End : other.End)
            : null;
}
