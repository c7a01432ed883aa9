using System.ComponentModel;

namespace Netfloor.Web.Api.Answers;

/// <summary>The JSON form of a pair's bounds in one view, with the cuts and components that explain them.</summary>
internal sealed record ViewAnswer : BoundAnswer
{
    public ViewAnswer(PairReport report, View view)
        : base(Create(report, view))
    {
        var viewReport = report[view];
        MinCutSize = viewReport.MinCutSize;
        MtbfSeconds = viewReport.Dependence?.MeanUpSeconds;
        MttrSeconds = viewReport.Dependence?.MeanDownSeconds;
        Cuts = CutAnswer.FromCuts(viewReport.Cuts);
        Importance = (viewReport.Dependence?.Importance ?? [])
            .Select(entry => new ImportanceAnswer(entry.Component.ToString(), entry.Birnbaum, entry.Criticality))
            .ToList();
    }

    /// <summary>The fewest further failures that would disconnect the pair.</summary>
    public int? MinCutSize { get; }

    public double? MtbfSeconds { get; }

    public double? MttrSeconds { get; }

    [Description("The minimal cuts that weigh most in the promise.")]
    public IReadOnlyList<CutAnswer> Cuts { get; }

    public IReadOnlyList<ImportanceAnswer> Importance { get; }
}

/// <summary>A minimal cut set of a pair, with the probability that all of its components are down at once.</summary>
internal sealed record CutAnswer(IReadOnlyList<string> Components, double Probability)
{
    public static List<CutAnswer> FromCuts(ComponentSets cuts) =>
        [.. cuts.Sets.Select(cut => new CutAnswer([.. cut.Components.Select(id => id.ToString())], cut.Probability))];
}

/// <summary>How much a component matters to a pair, as its Birnbaum importance and criticality importance.</summary>
internal sealed record ImportanceAnswer(string Component, double Birnbaum, double Criticality);
