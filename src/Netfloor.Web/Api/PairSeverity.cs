namespace Netfloor.Web.Api;

/// <summary>Ranks pairs by how much trouble they are in, as their live view shows it.</summary>
internal static class PairSeverity
{
    // A target of 100% allows no unavailability, and this keeps the ratio to such a target finite.
    private const double TinyUnavailability = 1e-300;

    /// <summary>
    /// Puts disconnected pairs first, and then pairs that have lost redundancy. Ties are broken by the verdict on the
    /// target, then by how far the bound is from the target, and last by the bound itself.
    /// </summary>
    public static IEnumerable<T> OrderWorstFirst<T>(IEnumerable<T> items, Func<T, PairReport> getReport) =>
        items
            .OrderByDescending(item => IsDisconnected(getReport(item)))
            .ThenByDescending(item => getReport(item).HasLostRedundancy)
            .ThenByDescending(item => getReport(item).GetVerdict(View.Live) ?? Verdict.Met)
            .ThenByDescending(item => GetRatioToTarget(getReport(item)))
            .ThenByDescending(item => getReport(item).Live.Result.Unavailability.Max);

    private static bool IsDisconnected(PairReport report) => report.Live.Result.Unavailability.Min >= 1;

    private static double GetRatioToTarget(PairReport report) =>
        report.Pair.TargetUnavailability is { } allowed
            ? report.Live.Result.Unavailability.Max / (allowed + TinyUnavailability)
            : 0;
}
