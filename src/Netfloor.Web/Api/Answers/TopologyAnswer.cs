using System.ComponentModel;

namespace Netfloor.Web.Api.Answers;

/// <summary>The JSON body of <c>GET /api/v1/topology</c>: one page of the nodes, links and risk groups.</summary>
internal sealed record TopologyAnswer(
    DateTimeOffset GeneratedAt,
    [property: Description("Of nodes, links and risk groups together, which are paged in that order.")] int Total,
    int? NextOffset,
    IReadOnlyList<NodeAnswer> Nodes,
    IReadOnlyList<LinkAnswer> Links,
    IReadOnlyList<ComponentAnswer> RiskGroups
);

/// <summary>What nodes, links and risk groups have in common: a state, an availability, and its evidence.</summary>
internal record ComponentAnswer(
    string Name,
    Standing State,
    [property: Description("Stated, or the central estimate.")] double Availability,
    bool Estimated,
    double? MttrSeconds,
    double ObservedSeconds,
    int Incidents
);

/// <summary>A node of the topology, with the details of its device if that is polled.</summary>
internal sealed record NodeAnswer : ComponentAnswer
{
    public NodeAnswer(ComponentAnswer component)
        : base(component) { }

    public string? Address { get; init; }

    [Description("Whether paths may run through it.")]
    public bool Transit { get; init; }

    [Description("The autonomous system in which it runs BGP.")]
    public uint? Asn { get; init; }

    [Description("The address that the forwarding check looks up, which may differ from the one that is polled.")]
    public string? OwnAddress { get; init; }

    [Description("The areas in which its own address is announced, written as in a network file.")]
    public required IReadOnlyList<string> Areas { get; init; }

    [Description("Why its last poll failed.")]
    public string? Failure { get; init; }

    public required IReadOnlyList<string> RiskGroups { get; init; }
}

/// <summary>A link of the topology, with the names of the two nodes that it joins.</summary>
internal sealed record LinkAnswer : ComponentAnswer
{
    public LinkAnswer(ComponentAnswer component)
        : base(component) { }

    public required string From { get; init; }

    public required string To { get; init; }

    public bool Directed { get; init; }

    [Description("The areas that it is known to be in, written as in a network file.")]
    public required IReadOnlyList<string> Areas { get; init; }

    public required IReadOnlyList<string> RiskGroups { get; init; }
}
