namespace Netfloor.Monitoring.Reporting;

/// <summary>Words the service's warnings of paths that are left out although the user could vouch for them.</summary>
/// <remarks>A path that a routing protocol forbids needs no warning, because there is nothing to correct.</remarks>
internal static class LeftOutPathWarnings
{
    /// <summary>Returns one warning for each reason, with the first pair and path that it applies to.</summary>
    public static IEnumerable<string> List(IEnumerable<PairReport> pairs) =>
        pairs
            .SelectMany(GetPathsWithRemedy, (pair, path) => (pair.Pair, Path: path))
            .DistinctBy(entry => entry.Path.Reason)
            .Select(entry => Format(entry.Pair, entry.Path));

    public static IEnumerable<LeftOutPathReport> GetPathsWithRemedy(PairReport pair) =>
        pair.Design.LeftOutPaths.Where(path => path.Remedy is not null);

    public static string Format(Pair pair, LeftOutPathReport path) => $"For pair '{pair.Name}', {path.Describe()}";
}
