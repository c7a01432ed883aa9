using System.Runtime.InteropServices;

namespace Netfloor.History;

/// <summary>Set operations on lists of periods that are in order and do not overlap, as <see cref="Union"/> gives them.</summary>
public static class Periods
{
    /// <param name="periods">In any order.</param>
    /// <param name="bridge">Gaps up to this long are closed.</param>
    public static List<Period> Union(IEnumerable<Period> periods, TimeSpan bridge = default)
    {
        var (union, count) = (periods.ToList(), 0);
        var all = CollectionsMarshal.AsSpan(union);
        all.Sort((one, other) => one.Start.UtcTicks.CompareTo(other.Start.UtcTicks));
        foreach (var period in all)
        {
            if (count == 0 || period.Start - all[count - 1].End > bridge)
            {
                all[count++] = period;
            }
            else if (period.End > all[count - 1].End)
            {
                all[count - 1] = new Period(all[count - 1].Start, period.End);
            }
        }

        union.RemoveRange(count, union.Count - count);
        union.TrimExcess();
        return union;
    }

    /// <summary>The parts of <paramref name="periods"/> that lie within <paramref name="window"/> or touch it.</summary>
    public static IEnumerable<Period> Within(this IReadOnlyList<Period> periods, Period window)
    {
        for (
            var at = FirstReaching(periods, window.Start);
            at < periods.Count && periods[at].Intersect(window) is { } part;
            at++
        )
        {
            yield return part;
        }
    }

    /// <summary>The length of what <see cref="Within"/> gives, without making it.</summary>
    internal static double SecondsWithin(this IReadOnlyList<Period> periods, Period window)
    {
        var seconds = 0.0;
        for (
            var at = FirstReaching(periods, window.Start);
            at < periods.Count && periods[at].Intersect(window) is { } part;
            at++
        )
        {
            seconds += part.Seconds;
        }

        return seconds;
    }

    /// <summary>The first whole period that lies within a window or touches it.</summary>
    internal static Period? FindFirstTouching(this IReadOnlyList<Period> periods, Period window) =>
        FirstReaching(periods, window.Start) is var at && at < periods.Count && periods[at].Start <= window.End
            ? periods[at]
            : null;

    /// <summary>The period that holds an instant.</summary>
    internal static Period? FindContaining(this IReadOnlyList<Period> periods, DateTimeOffset instant) =>
        FirstReaching(periods, instant.AddTicks(1)) is var at && at < periods.Count && periods[at].Contains(instant)
            ? periods[at]
            : null;

    /// <summary>What is left of <paramref name="period"/> outside <paramref name="holes"/>.</summary>
    public static IEnumerable<Period> Without(this Period period, IReadOnlyList<Period> holes)
    {
        var (from, isTouched) = (period.Start, false);
        foreach (var hole in holes.Within(period))
        {
            if (hole.Start > from)
            {
                yield return new Period(from, hole.Start);
            }

            (from, isTouched) = (hole.End, true);
        }

        if (from < period.End || !isTouched)
        {
            yield return new Period(from, period.End);
        }
    }

    public static double Seconds(this IEnumerable<Period> periods) => periods.Sum(period => period.Seconds);

    private static int FirstReaching(IReadOnlyList<Period> periods, DateTimeOffset instant)
    {
        var (low, high) = (0, periods.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = periods[middle].End < instant ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
