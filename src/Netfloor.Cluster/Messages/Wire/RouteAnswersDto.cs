using System.Net;
using System.Text.Json.Serialization;
using Netfloor.Discovery.Forwarding;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="RouteAnswers"/>.</summary>
internal sealed record RouteAnswersDto(
    [property: JsonPropertyName("forwarding")] ForwardingRouteDto[] Forwarding,
    [property: JsonPropertyName("bgp")] BgpRoutesDto[] Bgp
)
{
    /// <returns>The wire form, or null if there are no answers.</returns>
    public static RouteAnswersDto? From(RouteAnswers answers)
    {
        if (answers.Forwarding.Count == 0 && answers.Bgp.Count == 0)
        {
            return null;
        }

        return new RouteAnswersDto(
            Forwarding: [.. answers.Forwarding.Select(answer => ForwardingRouteDto.From(answer.Key, answer.Value))],
            Bgp: [.. answers.Bgp.Select(answer => BgpRoutesDto.From(answer.Key, answer.Value))]
        );
    }

    public RouteAnswers ToDomain() =>
        new(
            Forwarding.ToDictionary(route => IPAddress.Parse(route.Destination), route => route.ToDomain()),
            Bgp.ToDictionary(routes => IPAddress.Parse(routes.Address), routes => routes.ToDomain())
        );
}

/// <summary>The wire form of a <see cref="ForwardingRoute"/>, with its destination.</summary>
internal sealed record ForwardingRouteDto(
    [property: JsonPropertyName("destination")] string Destination,
    [property: JsonPropertyName("kind")] string Kind,
    [property: JsonPropertyName("prefix_length")] int PrefixLength,
    [property: JsonPropertyName("next_hops")] NextHopDto[] NextHops,
    [property: JsonPropertyName("looked_up_at")] DateTimeOffset LookedUpAt
)
{
    public static ForwardingRouteDto From(IPAddress destination, ForwardingRoute route) =>
        new(
            Destination: destination.ToString(),
            Kind: EnumNames.RouteKinds.GetName(route.Kind),
            PrefixLength: route.PrefixLength,
            NextHops: [.. route.NextHops.Select(NextHopDto.From)],
            LookedUpAt: route.LookedUpAt
        );

    public ForwardingRoute ToDomain() =>
        new(EnumNames.RouteKinds.Parse(Kind), PrefixLength, [.. NextHops.Select(hop => hop.ToDomain())], LookedUpAt);
}

/// <summary>The wire form of <see cref="NextHop"/>.</summary>
internal sealed record NextHopDto(
    [property: JsonPropertyName("address")] string? Address,
    [property: JsonPropertyName("if_index")] int IfIndex
)
{
    public static NextHopDto From(NextHop hop) => new(Address: hop.Address?.ToString(), IfIndex: hop.IfIndex);

    public NextHop ToDomain() => new(Address is null ? null : IPAddress.Parse(Address), IfIndex);
}

/// <summary>The wire form of <see cref="BgpRoutes"/>, with the address that they lead to.</summary>
internal sealed record BgpRoutesDto(
    [property: JsonPropertyName("address")] string Address,
    [property: JsonPropertyName("table_served")] bool IsTableServed,
    [property: JsonPropertyName("paths")] BgpPathDto[] Paths,
    [property: JsonPropertyName("looked_up_at")] DateTimeOffset LookedUpAt
)
{
    public static BgpRoutesDto From(IPAddress address, BgpRoutes routes) =>
        new(
            Address: address.ToString(),
            IsTableServed: routes.IsTableServed,
            Paths: [.. routes.Paths.Select(BgpPathDto.From)],
            LookedUpAt: routes.LookedUpAt
        );

    public BgpRoutes ToDomain() => new(IsTableServed, [.. Paths.Select(path => path.ToDomain())], LookedUpAt);
}

/// <summary>The wire form of <see cref="BgpPath"/>.</summary>
internal sealed record BgpPathDto(
    [property: JsonPropertyName("peer")] string Peer,
    [property: JsonPropertyName("prefix_length")] int PrefixLength,
    [property: JsonPropertyName("as_path")] long[]? AsPath
)
{
    public static BgpPathDto From(BgpPath path) =>
        new(Peer: path.Peer.ToString(), PrefixLength: path.PrefixLength, AsPath: path.AsPath?.ToArray());

    public BgpPath ToDomain() => new(IPAddress.Parse(Peer), PrefixLength, AsPath);
}
