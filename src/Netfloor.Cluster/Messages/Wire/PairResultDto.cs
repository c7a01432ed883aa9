using System.Text.Json.Serialization;
using Netfloor.Reliability;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="PairResult"/>.</summary>
internal sealed record PairResultDto(
    [property: JsonPropertyName("min_unavailability")] double MinUnavailability,
    [property: JsonPropertyName("max_unavailability")] double MaxUnavailability,
    [property: JsonPropertyName("estimate")] double Estimate,
    [property: JsonPropertyName("exact")] bool IsExact,
    [property: JsonPropertyName("within_tolerance")] bool IsWithinTolerance,
    [property: JsonPropertyName("note")] string? Note,
    [property: JsonPropertyName("gap")] double Gap,
    [property: JsonPropertyName("margin")] MarginDto? Margin,
    [property: JsonPropertyName("observed_unavailability")] double? ObservedUnavailability,
    [property: JsonPropertyName("common_cause_allowance")] double CommonCauseAllowance
)
{
    public static PairResultDto From(PairResult result) =>
        new(
            MinUnavailability: result.Unavailability.Min,
            MaxUnavailability: result.Unavailability.Max,
            Estimate: result.Estimate,
            IsExact: result.Exact,
            IsWithinTolerance: result.WithinTolerance,
            Note: result.Note,
            Gap: result.Gap,
            Margin: result.Margin is null ? null : MarginDto.From(result.Margin),
            ObservedUnavailability: result.ObservedUnavailability,
            CommonCauseAllowance: result.CommonCauseAllowance
        );

    public PairResult ToDomain() =>
        new(new Bounds(MinUnavailability, MaxUnavailability), Estimate, IsExact, IsWithinTolerance)
        {
            Note = Note,
            Gap = Gap,
            Margin = Margin?.ToDomain(),
            ObservedUnavailability = ObservedUnavailability,
            CommonCauseAllowance = CommonCauseAllowance,
        };
}

/// <summary>The wire form of <see cref="Margin"/>.</summary>
internal sealed record MarginDto(
    [property: JsonPropertyName("estimate")] double Estimate,
    [property: JsonPropertyName("short_history")] double ShortHistory,
    [property: JsonPropertyName("shared_causes")] double SharedCauses,
    [property: JsonPropertyName("failed_together")] bool HasFailedTogether
)
{
    public static MarginDto From(Margin margin) =>
        new(
            Estimate: margin.Estimate,
            ShortHistory: margin.ShortHistory,
            SharedCauses: margin.SharedCauses,
            HasFailedTogether: margin.HasFailedTogether
        );

    public Margin ToDomain() => new(Estimate, ShortHistory, SharedCauses) { HasFailedTogether = HasFailedTogether };
}
