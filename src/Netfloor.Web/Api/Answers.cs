using System.ComponentModel;
using System.Text.Json.Serialization;
using Netfloor.Analysis.Review;

namespace Netfloor.Web.Api;

// The API's JSON. Fields are only ever added.
internal sealed record PairsAnswer(
    DateTimeOffset GeneratedAt,
    [property: Description(
        "Polling or analysis has not finished for three of its turns, so nothing here can be trusted."
    )]
        bool Stale,
    ByView<double?> NetworkIndex,
    int Total,
    [property: Description("The offset of the next page, or null on the last.")] int? NextOffset,
    IReadOnlyList<PairAnswer> Pairs,
    [property: Description("Entries of the config that apply to nothing, or to nothing for certain.")]
        IReadOnlyList<string> UnappliedDeclarations
);

internal sealed record ByView<T>(T Design, T Live);

internal sealed record PairAnswer(
    string Name,
    IReadOnlyList<string> From,
    IReadOnlyList<string> To,
    [property: Description("Empty for a pair from one site to another, and null for one among all nodes.")]
        IReadOnlyList<string>? Among,
    double? Target,
    double Weight,
    ViewAnswer Design,
    ViewAnswer Live,
    [property: Description("What is down, unknown or in maintenance at its weakest live cut.")]
        IReadOnlyList<ComponentState> DegradedBy,
    ObservedAnswer? Observed,
    [property: Description("The model has changed since it was solved. Its lower bounds hold, but may be far too low.")]
        bool Provisional,
    [property: Description("What is down, unknown or in maintenance has made it markedly weaker than its design.")]
        bool RedundancyLost,
    [property: Description("Declared work alone explains that, or a live bound that has fallen under its target.")]
        bool InMaintenance,
    [property: Description("What would prove an unproven target. Null otherwise, and until it has been worked out.")]
        Proof? Proof
);

internal sealed record ComponentState(string Component, Standing State);

internal sealed record ObservedAnswer(double? Availability, double Seconds, int Incidents);

internal sealed record Interval(double Min, double Max);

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
    public static BoundAnswer Create(PairReport pair, View view) =>
        Create(pair.Pair, pair[view].Result, pair.GetVerdict(view));

    private static BoundAnswer Create(Pair pair, PairResult result, Verdict? verdict) =>
        new(
            result.Unavailability.LowerAvailability,
            result.EstimatedAvailability,
            result.Unavailability.UpperAvailability,
            new Interval(result.Unavailability.Min, result.Unavailability.Max),
            pair.IsBelowTarget(result.Unavailability),
            verdict,
            result.WithinTolerance,
            result.Note,
            MarginReport.FromResult(result)
        );
}

internal sealed record ViewAnswer : BoundAnswer
{
    public ViewAnswer(PairReport pair, View shown)
        : base(Create(pair, shown))
    {
        var view = pair[shown];
        MinCutSize = view.MinCutSize;
        MtbfSeconds = view.Dependence?.MeanUpSeconds;
        MttrSeconds = view.Dependence?.MeanDownSeconds;
        Cuts = CutAnswer.FromCuts(view.Cuts);
        Importance =
        [
            .. (view.Dependence?.Importance ?? []).Select(entry => new ImportanceAnswer(
                $"{entry.Component}",
                entry.Birnbaum,
                entry.Criticality
            )),
        ];
    }

    public int? MinCutSize { get; }

    public double? MtbfSeconds { get; }

    public double? MttrSeconds { get; }

    [Description("The minimal cuts that weigh most in the promise.")]
    public IReadOnlyList<CutAnswer> Cuts { get; }

    public IReadOnlyList<ImportanceAnswer> Importance { get; }
}

internal sealed record CutAnswer(IReadOnlyList<string> Components, double Probability)
{
    public static List<CutAnswer> FromCuts(ComponentSets cuts) =>
        [.. cuts.Sets.Select(cut => new CutAnswer([.. cut.Components.Select(id => $"{id}")], cut.Probability))];
}

internal sealed record ImportanceAnswer(string Component, double Birnbaum, double Criticality);

internal sealed record TopologyAnswer(
    DateTimeOffset GeneratedAt,
    [property: Description("Of nodes, links and risk groups together, which are paged in that order.")] int Total,
    int? NextOffset,
    IReadOnlyList<NodeAnswer> Nodes,
    IReadOnlyList<LinkAnswer> Links,
    IReadOnlyList<ComponentAnswer> RiskGroups
);

internal record ComponentAnswer(
    string Name,
    Standing State,
    [property: Description("Stated, or the central estimate.")] double Availability,
    bool Estimated,
    double? MttrSeconds,
    double ObservedSeconds,
    int Incidents
);

internal sealed record NodeAnswer : ComponentAnswer
{
    public NodeAnswer(ComponentAnswer figures)
        : base(figures) { }

    public string? Address { get; init; }

    [Description("Whether paths may run through it.")]
    public bool Transit { get; init; }

    [Description("Why its last poll failed.")]
    public string? Failure { get; init; }

    public required IReadOnlyList<string> RiskGroups { get; init; }
}

internal sealed record LinkAnswer : ComponentAnswer
{
    public LinkAnswer(ComponentAnswer figures)
        : base(figures) { }

    public required string From { get; init; }

    public required string To { get; init; }

    public bool Directed { get; init; }

    public required IReadOnlyList<string> RiskGroups { get; init; }
}

internal sealed record LayoutAnswer(
    double Width,
    double Height,
    IReadOnlyList<PlaceAnswer> Nodes,
    IReadOnlyList<CurveAnswer> Links
);

internal sealed record PlaceAnswer(string Name, double X, double Y);

internal sealed record CurveAnswer(
    string Name,
    [property: Description("Its middle.")] double X,
    double Y,
    [property: Description("SVG path data.")] string Path
);

internal sealed record OutagesAnswer(long Total, int? NextOffset, IReadOnlyList<OutageAnswer> Outages);

internal sealed record OutageAnswer(
    string Component,
    DateTimeOffset Start,
    [property: Description("Null while it is open.")] DateTimeOffset? End,
    double Seconds,
    OutageKind Kind,
    Source Source,
    [property: Description("What showed that it was down.")] OutageCause Cause
);

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record WhatIfQuestion(
    IReadOnlyList<string?>? Fail = null,
    IReadOnlyList<string?>? Pair = null,
    string? View = null
);

internal sealed record WhatIfAnswer(
    IReadOnlyList<string> Fail,
    View View,
    [property: Description("False if the time ran out, and some pairs are left out. Ask for them by name.")]
        bool Complete,
    IReadOnlyList<WhatIfPair> Pairs
);

internal sealed record WhatIfPair(
    string Name,
    double? Target,
    BoundAnswer Before,
    BoundAnswer After,
    IReadOnlyList<CutAnswer> Cuts,
    bool RedundancyLost
);

internal sealed record StatusAnswer(
    string Version,
    [property: Description("Changes with each report.")] DateTimeOffset GeneratedAt,
    bool Stale,
    [property: Description("Some pairs have not been solved since the model changed.")] bool Provisional,
    bool SyntheticHistory,
    int Devices,
    int UnreachableDevices,
    [property: Description("What an operator should know, as sentences.")] IReadOnlyList<string> Warnings,
    IReadOnlyList<SuspectAnswer> SuspectedRiskGroups,
    IReadOnlyList<Reports.WorkReport> Maintenance,
    [property: Description(
        "Up to 100 sets of links that share a part of a device. Those that would cut it off come first."
    )]
        IReadOnlyList<DeviceGroupAnswer> DeviceRiskGroups,
    [property: Description("Null for a service on its own.")] ClusterAnswer? Cluster
);

internal sealed record ClusterAnswer(
    [property: Description("The one that answers.")] string Instance,
    [property: Description("The one that the results are from.")] string? Judge,
    IReadOnlyList<string> Instances
);

internal sealed record DeviceGroupAnswer(
    string Name,
    [property: Description("card, chassis or port.")] string Source,
    string Device,
    IReadOnlyList<string> Links,
    [property: Description("The device has no other link.")] bool CutsOff
);

internal sealed record SuspectAnswer(
    string Name,
    IReadOnlyList<string> Components,
    int SharedOutages,
    IReadOnlyDictionary<string, double> LowerBoundsIfDeclared,
    string Yaml
);
