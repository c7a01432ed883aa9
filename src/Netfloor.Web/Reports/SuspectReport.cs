using Netfloor.Analysis.Review;

namespace Netfloor.Web.Reports;

/// <summary>The JSON form of a suspected risk group: components that fail together too often for chance.</summary>
/// <param name="Name">The name of the suspected group.</param>
/// <param name="Components">The ids of the group's members.</param>
/// <param name="SharedOutages">The times at which two or more members failed together.</param>
/// <param name="ExpectedByChance">How many shared outages independent components would have had.</param>
/// <param name="PValue">The probability that independent components would look this closely related.</param>
/// <param name="AllowedFor">Whether the bounds already include an allowance for undeclared common causes.</param>
/// <param name="Pairs">What declaring the group would do to each pair's lower bound.</param>
/// <param name="Yaml">The config entries that would declare the group.</param>
internal sealed record SuspectReport(
    string Name,
    IReadOnlyList<string> Components,
    IReadOnlyList<SharedOutage> SharedOutages,
    double ExpectedByChance,
    double PValue,
    bool AllowedFor,
    IReadOnlyList<SuspectPair> Pairs,
    string Yaml
)
{
    public static SuspectReport Create(SuspectedGroup suspect, NetworkModel model)
    {
        var pairs = suspect.Effects.Select(effect => new SuspectPair(
            effect.Pair.Name,
            effect.Before.LowerAvailability,
            effect.After.LowerAvailability,
            effect.Pair.IsBelowTarget(effect.After)
        ));
        return new SuspectReport(
            suspect.Name,
            [.. suspect.Cause.Members.Select(id => id.ToString())],
            [.. suspect.Cause.SharedOutages.Select(period => new SharedOutage(period.Start, period.End))],
            suspect.Cause.ExpectedByChance,
            suspect.Cause.Chance,
            AllowedFor: model.HistoryEstimates?.CommonCauseModel.JointDowntime is not null,
            [.. pairs],
            suspect.Yaml
        );
    }
}

/// <summary>A time at which members of a suspected risk group failed together.</summary>
internal sealed record SharedOutage(DateTimeOffset Start, DateTimeOffset End);

/// <summary>A pair's lower bound as it is, and as it would be if a suspected risk group were declared.</summary>
internal sealed record SuspectPair(
    string Name,
    double LowerBound,
    double LowerBoundIfDeclared,
    bool? BelowTargetIfDeclared
);
