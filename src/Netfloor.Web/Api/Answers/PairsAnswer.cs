using System.ComponentModel;
using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Tracking.Forwarding;

namespace Netfloor.Web.Api.Answers;

/// <summary>The JSON body of <c>GET /api/v1/pairs</c>: one page of the pairs' bounds.</summary>
/// <remarks>
/// Throughout this folder, type names become schema names in the OpenAPI document and property names become JSON
/// fields. Clients depend on both, so fields may be added but nothing may be renamed or removed.
/// </remarks>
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

/// <summary>A value for the design view (everything is up) and one for the live view (current faults count).</summary>
internal sealed record ByView<T>(T Design, T Live);

/// <summary>A pair of sites: its definition, its bounds in both views, and its current condition.</summary>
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
        Proof? Proof,
    [property: Description(
        "A few chains of links between its ends that do not count, since routing would not use them."
    )]
        IReadOnlyList<LeftOutPathReport> LeftOutPaths,
    [property: Description("What the routers' forwarding tables say. Null while that is unknown.")]
        ForwardingAnswer? Forwarding
);

/// <summary>Whether the routers' forwarding tables lead from each end of a pair to the other.</summary>
internal sealed record ForwardingAnswer(
    [property: Description("A route that is broken used to work, and takes the live lower bound to 0.")]
        ForwardingStatus State,
    [property: Description("The router at which a route ends or loops. Null while it is working.")] string? Router,
    [property: Description("The same as a clause for the operator.")] string? Problem
);

/// <summary>A node, link or risk group with its current state, such as down or unknown.</summary>
internal sealed record ComponentState(string Component, Standing State);

/// <summary>The availability that a pair has really had, over how many seconds, and with how many incidents.</summary>
internal sealed record ObservedAnswer(double? Availability, double Seconds, int Incidents);
