namespace Netfloor.Analysis.Solving;

/// <summary>How the lower bound on a pair's availability compares with the pair's target.</summary>
internal enum Verdict
{
    /// <summary>The lower bound reaches the target.</summary>
    Met,

    /// <summary>
    /// The lower bound is under the target only because the history is too short. The stated figures and the downtime
    /// observed so far would meet the target.
    /// </summary>
    Unproven,

    /// <summary>The lower bound is under the target, and lack of history is not the only reason.</summary>
    Missed,
}

/// <summary>Computes and formats the <see cref="Verdict"/> of a pair.</summary>
internal static class Verdicts
{
    /// <summary>Returns the verdict on a result, or null if the pair has no target.</summary>
    public static Verdict? GetVerdict(this Pair pair, PairResult result) =>
        pair.IsBelowTarget(result.Unavailability) switch
        {
            null => null,
            false => Verdict.Met,
            true when result.ObservedUnavailability <= pair.TargetUnavailability => Verdict.Unproven,
            true => Verdict.Missed,
        };

    /// <summary>Formats the target followed by its verdict, for a table cell.</summary>
    public static string FormatTarget(Pair pair, Verdict? verdict)
    {
        var suffix = verdict switch
        {
            null => "",
            Verdict.Met => " met",
            Verdict.Unproven => " unproven",
            _ => " MISSED",
        };
        return DisplayFormat.Target(pair.TargetUnavailability) + suffix;
    }
}
