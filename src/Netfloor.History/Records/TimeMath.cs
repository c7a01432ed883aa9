namespace Netfloor.History;

/// <summary>Comparisons and conversions of times that the base library lacks.</summary>
internal static class TimeMath
{
    public const double SecondsPerHour = 3600;
    public const double SecondsPerDay = 86_400;

    public static DateTimeOffset Later(DateTimeOffset first, DateTimeOffset second) => first > second ? first : second;

    public static DateTimeOffset Earlier(DateTimeOffset first, DateTimeOffset second) =>
        first < second ? first : second;

    public static TimeSpan Longer(TimeSpan first, TimeSpan second) => first > second ? first : second;

    /// <summary>
    /// Returns the period between two times. It is empty if the end is before the start, which can happen when the
    /// times come from polls of two devices.
    /// </summary>
    public static Period PeriodBetween(DateTimeOffset start, DateTimeOffset end) => new(start, Later(start, end));

    /// <summary>Rounds a time down to the precision with which records are stored.</summary>
    public static DateTimeOffset TruncateToMilliseconds(DateTimeOffset at) =>
        DateTimeOffset.FromUnixTimeMilliseconds(at.ToUnixTimeMilliseconds());

    public static double TicksToSeconds(long ticks) => ticks / (double)TimeSpan.TicksPerSecond;
}
