using System.ComponentModel;

namespace Netfloor.Web.Api.Answers;

/// <summary>The JSON form of a pair's availability bounds in one view, and how they compare with its target.</summary>
internal record BoundAnswer(
    double LowerBound,
    double Estimate,
    double UpperBound,
    Interval Unavailability,
    bool? BelowTarget,
    Verdict? Verdict,
    bool WithinTolerance,
    string? Note,
    [property: Description("The promised unavailability in three parts. Null where it has no margin.")]
        MarginReport? Margin
)
{
    public static BoundAnswer Create(PairReport report, View view)
    {
        var result = report[view].Result;
        return new BoundAnswer(
            result.Unavailability.LowerAvailability,
            result.EstimatedAvailability,
            result.Unavailability.UpperAvailability,
            new Interval(result.Unavailability.Min, result.Unavailability.Max),
            report.Pair.IsBelowTarget(result.Unavailability),
            report.GetVerdict(view),
            result.WithinTolerance,
            result.Note,
            MarginReport.FromResult(result)
        );
    }
}

/// <summary>A range that includes both of its ends.</summary>
internal sealed record Interval(double Min, double Max);
