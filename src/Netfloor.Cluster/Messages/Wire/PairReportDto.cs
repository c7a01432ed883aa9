using System.Text.Json.Serialization;
using Netfloor.Analysis.Views;
using Netfloor.Reliability;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="PairReport"/>.</summary>
internal sealed record PairReportDto(
    [property: JsonPropertyName("pair")] PairDto Pair,
    [property: JsonPropertyName("design")] ViewReportDto Design,
    [property: JsonPropertyName("live")] ViewReportDto Live,
    [property: JsonPropertyName("provisional")] bool IsProvisional,
    [property: JsonPropertyName("lost_redundancy")] bool HasLostRedundancy
)
{
    public static PairReportDto From(PairReport report) =>
        new(
            Pair: PairDto.From(report.Pair),
            Design: ViewReportDto.From(report.Design),
            Live: ViewReportDto.From(report.Live),
            IsProvisional: report.IsProvisional,
            HasLostRedundancy: report.HasLostRedundancy
        );

    public PairReport ToDomain() =>
        new(Pair.ToDomain(), Design.ToDomain(), Live.ToDomain())
        {
            IsProvisional = IsProvisional,
            HasLostRedundancy = HasLostRedundancy,
        };
}

/// <summary>The wire form of <see cref="Pair"/>.</summary>
internal sealed record PairDto(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("from")] string[] FromNodes,
    [property: JsonPropertyName("to")] string[] ToNodes,
    [property: JsonPropertyName("among")] string[] AmongNodes,
    [property: JsonPropertyName("max_hops")] int? MaxHops,
    [property: JsonPropertyName("exclude_endpoints")] bool ExcludeEndpoints,
    [property: JsonPropertyName("target_unavailability")] double? TargetUnavailability,
    [property: JsonPropertyName("allowance")] double Allowance,
    [property: JsonPropertyName("weight")] double Weight
)
{
    public static PairDto From(Pair pair) =>
        new(
            Name: pair.Name,
            FromNodes: [.. pair.From],
            ToNodes: [.. pair.To],
            AmongNodes: [.. pair.Among],
            MaxHops: pair.MaxHops,
            ExcludeEndpoints: pair.ExcludeEndpoints,
            TargetUnavailability: pair.TargetUnavailability,
            Allowance: pair.Allowance,
            Weight: pair.Weight
        );

    public Pair ToDomain() =>
        new(Name)
        {
            From = FromNodes,
            To = ToNodes,
            Among = AmongNodes,
            MaxHops = MaxHops,
            ExcludeEndpoints = ExcludeEndpoints,
            TargetUnavailability = TargetUnavailability,
            Allowance = Allowance,
            Weight = Weight,
        };
}
