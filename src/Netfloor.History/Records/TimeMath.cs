namespace Netfloor.History;

internal static class TimeMath
{
    public static DateTimeOffset Later(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;

    public static DateTimeOffset Earlier(DateTimeOffset one, DateTimeOffset other) => one < other ? one : other;

    public static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;

    /// <summary>Empty if the end lies before the start, as polls of two devices can make it.</summary>
    public static Period PeriodBetween(DateTimeOffset start, DateTimeOffset end) => new(start, Later(start, end));

    /// <summary>Records are kept to the millisecond.</summary>
    public static DateTimeOffset TruncateToMilliseconds(DateTimeOffset at) =>
        DateTimeOffset.FromUnixTimeMilliseconds(at.ToUnixTimeMilliseconds());
}
