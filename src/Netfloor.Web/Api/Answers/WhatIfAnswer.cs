using System.ComponentModel;
using System.Text.Json.Serialization;

namespace Netfloor.Web.Api.Answers;

/// <summary>A request to <c>/api/v1/what-if</c>, from either the query string or a JSON body.</summary>
/// <param name="Fail">The names of the components that are assumed to be down.</param>
/// <param name="Pair">The names of the pairs to solve. If there are none, all pairs are solved.</param>
/// <param name="View">The view that the failures are added to: "design", or "live" (the default).</param>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record WhatIfQuestion(
    IReadOnlyList<string?>? Fail = null,
    IReadOnlyList<string?>? Pair = null,
    string? View = null
);

/// <summary>The JSON body that <c>/api/v1/what-if</c> returns: the pairs, the worst affected first.</summary>
internal sealed record WhatIfAnswer(
    IReadOnlyList<string> Fail,
    View View,
    [property: Description("False if the time ran out, and some pairs are left out. Ask for them by name.")]
        bool Complete,
    IReadOnlyList<WhatIfPair> Pairs
);

/// <summary>A pair's bounds before and after the assumed failures, with its weakest cuts after them.</summary>
internal sealed record WhatIfPair(
    string Name,
    double? Target,
    BoundAnswer Before,
    BoundAnswer After,
    IReadOnlyList<CutAnswer> Cuts,
    bool RedundancyLost
);
