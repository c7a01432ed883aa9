namespace Netfloor.Benchmarks;

/// <summary>Summarizes repeated measurements.</summary>
internal static class Statistics
{
    /// <summary>Returns the middle value, or the higher of the two middle values.</summary>
    public static double GetMedian(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }
}
