namespace Netfloor.Analysis.Solving;

/// <summary>How a lower bound stands to its target.</summary>
internal enum Verdict
{
    Met,

    /// <summary>It is under the target only for want of evidence: nothing that is stated or has been seen misses it.</summary>
    Unproven,
    Missed,
}

internal static class Verdicts
{
    /// <summary>Null without a target.</summary>
    public static Verdict? GetVerdict(this Pair pair, PairResult result) =>
        pair.IsBelowTarget(result.Unavailability) switch
        {
            null => null,
            false => Verdict.Met,
            true => result.ObservedUnavailability <= pair.TargetUnavailability ? Verdict.Unproven : Verdict.Missed,
        };

    /// <summary>The target with its verdict, for a table.</summary>
    public static string FormatTarget(Pair pair, Verdict? verdict) =>
        DisplayFormat.Target(pair.TargetUnavailability)
        + verdict switch
        {
            null => "",
            Verdict.Met => " met",
            Verdict.Unproven => " unproven",
            _ => " MISSED",
        };
}
