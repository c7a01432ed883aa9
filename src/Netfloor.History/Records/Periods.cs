using System.Runtime.InteropServices;

namespace Netfloor.History;

/// <summary>Set operations on lists of periods.</summary>
/// <remarks>Lists must be in order and without overlaps, as <see cref="Union"/> returns them.</remarks>
public static class Periods
{
    /// <summary>Sorts periods, and merges those that overlap or touch.</summary>
    /// <param name="periods">The periods, in any order.</param>
    /// <param name="bridge">Periods with a gap up to this long between them are merged too.</param>
    public static List<Period> Union(IEnumerable<Period> periods, TimeSpan bridge = default)
    {
        var union = periods.ToList();
        var sorted = CollectionsMarshal.AsSpan(union);
        sorted.Sort((first, second) => first.Start.UtcTicks.CompareTo(second.Start.UtcTicks));

        // The merged periods overwrite the front of the list, which saves a second list.
        var count = 0;
        foreach (var period in sorted)
        {
            if (count == 0 || period.Start - sorted[count - 1].End > bridge)
            {
                sorted[count] = period;
                count++;
            }
            else if (period.End > sorted[count - 1].End)
            {
                sorted[count - 1] = new Period(sorted[count - 1].Start, period.End);
            }
        }

        union.RemoveRange(count, union.Count - count);
        union.TrimExcess();
        return union;
    }

    /// <summary>Clips the periods to a window. A period that only touches the window gives an empty part.</summary>
    public static IEnumerable<Period> Within(this IReadOnlyList<Period> periods, Period window)
    {
        for (var i = FindFirstEndingAtOrAfter(periods, window.Start); i < periods.Count; i++)
        {
            if (periods[i].Intersect(window) is not { } part)
            {
                yield break;
            }

            yield return part;
        }
    }

    /// <summary>Returns the total length of the periods within a window, without allocating.</summary>
    internal static double SecondsWithin(this IReadOnlyList<Period> periods, Period window)
    {
        var seconds = 0.0;
        for (var i = FindFirstEndingAtOrAfter(periods, window.Start); i < periods.Count; i++)
        {
            if (periods[i].Intersect(window) is not { } part)
            {
                break;
            }

            seconds += part.Seconds;
        }

        return seconds;
    }

    /// <summary>Returns the first period that overlaps or touches a window, unclipped, or null.</summary>
    internal static Period? FindFirstTouching(this IReadOnlyList<Period> periods, Period window)
    {
        var index = FindFirstEndingAtOrAfter(periods, window.Start);
        return index < periods.Count && periods[index].Start <= window.End ? periods[index] : null;
    }

    /// <summary>Returns the period that contains an instant, or null.</summary>
    internal static Period? FindContaining(this IReadOnlyList<Period> periods, DateTimeOffset instant)
    {
        var index = FindFirstEndingAtOrAfter(periods, instant.AddTicks(1));
        return index < periods.Count && periods[index].Contains(instant) ? periods[index] : null;
    }

    /// <summary>
    /// Returns the parts of a period outside the holes. An empty period stays unless a hole touches it.
    /// </summary>
    public static IEnumerable<Period> Without(this Period period, IReadOnlyList<Period> holes)
    {
        var start = period.Start;
        var touchesHole = false;
        foreach (var hole in holes.Within(period))
        {
            if (hole.Start > start)
            {
                yield return new Period(start, hole.Start);
            }

            start = hole.End;
            touchesHole = true;
        }

        if (start < period.End || !touchesHole)
        {
            yield return new Period(start, period.End);
        }
    }

    /// <summary>Returns the sum of the periods' lengths.</summary>
    public static double Seconds(this IEnumerable<Period> periods) => periods.Sum(period => period.Seconds);

    /// <summary>Finds a period's index by binary search. It returns the count if all periods end earlier.</summary>
    private static int FindFirstEndingAtOrAfter(IReadOnlyList<Period> periods, DateTimeOffset instant)
    {
        var low = 0;
        var high = periods.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (periods[middle].End < instant)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
