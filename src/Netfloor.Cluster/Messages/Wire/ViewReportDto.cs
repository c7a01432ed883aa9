using System.Text.Json.Serialization;
using Netfloor.Analysis.Views;
using Netfloor.Reliability;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="ViewReport"/>.</summary>
internal sealed record ViewReportDto(
    [property: JsonPropertyName("result")] PairResultDto Result,
    [property: JsonPropertyName("min_cut_size")] int? MinCutSize,
    [property: JsonPropertyName("redundancy")] RedundancyLevelDto? Redundancy,
    [property: JsonPropertyName("explained_by_maintenance")] bool IsExplainedByMaintenance,
    [property: JsonPropertyName("cuts")] ComponentSetDto[] Cuts,
    [property: JsonPropertyName("cuts_complete")] bool AreCutsComplete,
    [property: JsonPropertyName("single_points_of_failure")] ComponentIdDto[] SinglePointsOfFailure,
    [property: JsonPropertyName("dependence")] DependenceDto? Dependence,
    [property: JsonPropertyName("degraded_by")] DegradingComponentDto[] DegradedBy,
    [property: JsonPropertyName("left_out_paths")] LeftOutPathDto[] LeftOutPaths
)
{
    public static ViewReportDto From(ViewReport view) =>
        new(
            Result: PairResultDto.From(view.Result),
            MinCutSize: view.MinCutSize,
            Redundancy: view.Redundancy is null ? null : RedundancyLevelDto.From(view.Redundancy),
            IsExplainedByMaintenance: view.IsExplainedByMaintenance,
            Cuts: [.. view.Cuts.Sets.Select(ComponentSetDto.From)],
            AreCutsComplete: view.Cuts.Complete,
            SinglePointsOfFailure: ComponentIdDto.FromAll(view.SinglePointsOfFailure),
            Dependence: view.Dependence is null ? null : DependenceDto.From(view.Dependence),
            DegradedBy: [.. view.DegradedBy.Select(DegradingComponentDto.From)],
            LeftOutPaths: [.. view.LeftOutPaths.Select(LeftOutPathDto.From)]
        );

    public ViewReport ToDomain() =>
        new(Result.ToDomain(), MinCutSize)
        {
            Redundancy = Redundancy?.ToDomain(),
            IsExplainedByMaintenance = IsExplainedByMaintenance,
            Cuts = new ComponentSets([.. Cuts.Select(cut => cut.ToDomain())], AreCutsComplete),
            SinglePointsOfFailure = ComponentIdDto.AllToDomain(SinglePointsOfFailure),
            Dependence = Dependence?.ToDomain(),
            DegradedBy = [.. DegradedBy.Select(cause => cause.ToDomain())],
            LeftOutPaths = [.. LeftOutPaths.Select(path => path.ToDomain())],
        };
}

/// <summary>The wire form of <see cref="LeftOutPathReport"/>.</summary>
internal sealed record LeftOutPathDto(
    [property: JsonPropertyName("nodes")] string[] Nodes,
    [property: JsonPropertyName("reason")] string Reason,
    [property: JsonPropertyName("remedy")] string? Remedy
)
{
    public static LeftOutPathDto From(LeftOutPathReport path) =>
        new(Nodes: [.. path.Nodes], Reason: path.Reason, Remedy: path.Remedy);

    public LeftOutPathReport ToDomain() => new(Nodes, Reason, Remedy);
}

/// <summary>The wire form of <see cref="RedundancyLevel"/>.</summary>
internal sealed record RedundancyLevelDto(
    [property: JsonPropertyName("estimated_unavailability")] double EstimatedUnavailability,
    [property: JsonPropertyName("single_points_of_failure")] ComponentIdDto[] SinglePointsOfFailure
)
{
    public static RedundancyLevelDto From(RedundancyLevel level) =>
        new(
            EstimatedUnavailability: level.EstimatedUnavailability,
            SinglePointsOfFailure: ComponentIdDto.FromAll(level.SinglePointsOfFailure)
        );

    public RedundancyLevel ToDomain() =>
        new(EstimatedUnavailability, ComponentIdDto.AllToDomain(SinglePointsOfFailure));
}

/// <summary>The wire form of <see cref="ComponentSet"/>.</summary>
internal sealed record ComponentSetDto(
    [property: JsonPropertyName("components")] ComponentIdDto[] Components,
    [property: JsonPropertyName("probability")] double Probability
)
{
    public static ComponentSetDto From(ComponentSet set) =>
        new(Components: ComponentIdDto.FromAll(set.Components), Probability: set.Probability);

    public ComponentSet ToDomain() => new(ComponentIdDto.AllToDomain(Components), Probability);
}

/// <summary>The wire form of <see cref="Dependence"/>.</summary>
internal sealed record DependenceDto(
    [property: JsonPropertyName("importance")] ImportanceDto[] Importance,
    [property: JsonPropertyName("mean_up_seconds")] double? MeanUpSeconds,
    [property: JsonPropertyName("mean_down_seconds")] double? MeanDownSeconds
)
{
    public static DependenceDto From(Dependence dependence) =>
        new(
            Importance: [.. dependence.Importance.Select(ImportanceDto.From)],
            MeanUpSeconds: dependence.MeanUpSeconds,
            MeanDownSeconds: dependence.MeanDownSeconds
        );

    public Dependence ToDomain() =>
        new([.. Importance.Select(importance => importance.ToDomain())], MeanUpSeconds, MeanDownSeconds);
}

/// <summary>The wire form of <see cref="Importance"/>.</summary>
internal sealed record ImportanceDto(
    [property: JsonPropertyName("component")] ComponentIdDto Component,
    [property: JsonPropertyName("birnbaum")] double Birnbaum,
    [property: JsonPropertyName("criticality")] double Criticality
)
{
    public static ImportanceDto From(Importance importance) =>
        new(
            Component: ComponentIdDto.From(importance.Component),
            Birnbaum: importance.Birnbaum,
            Criticality: importance.Criticality
        );

    public Importance ToDomain() => new(Component.ToDomain(), Birnbaum, Criticality);
}

/// <summary>The wire form of a component whose current state weakens a pair.</summary>
internal sealed record DegradingComponentDto(
    [property: JsonPropertyName("component")] ComponentIdDto Component,
    [property: JsonPropertyName("state")] string State
)
{
    public static DegradingComponentDto From((ComponentId Component, Standing State) cause) =>
        new(Component: ComponentIdDto.From(cause.Component), State: EnumNames.ComponentStates.GetName(cause.State));

    public (ComponentId Component, Standing State) ToDomain() =>
        (Component.ToDomain(), EnumNames.ComponentStates.Parse(State));
}
