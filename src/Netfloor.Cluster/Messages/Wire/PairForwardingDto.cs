using System.Text.Json.Serialization;
using Netfloor.Monitoring.Tracking.Forwarding;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of a <see cref="PairForwarding"/>, with the name of its pair.</summary>
internal sealed record PairForwardingDto(
    [property: JsonPropertyName("pair")] string Pair,
    [property: JsonPropertyName("status")] string Status,
    [property: JsonPropertyName("router")] string? Router,
    [property: JsonPropertyName("problem")] string? Problem
)
{
    public static PairForwardingDto From(string pair, PairForwarding forwarding) =>
        new(
            Pair: pair,
            Status: EnumNames.ForwardingStatuses.GetName(forwarding.Status),
            Router: forwarding.Router,
            Problem: forwarding.Problem
        );

    public PairForwarding ToDomain() => new(EnumNames.ForwardingStatuses.Parse(Status), Router, Problem);
}
