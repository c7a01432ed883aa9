using System.Text.Json.Serialization;
using Netfloor.Analysis.Views;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="ReportHeader"/>.</summary>
internal sealed record ReportHeaderDto(
    [property: JsonPropertyName("pairs")] string[] PairNames,
    [property: JsonPropertyName("faults")] LiveFaultsDto Faults,
    [property: JsonPropertyName("at")] DateTimeOffset At,
    [property: JsonPropertyName("model_outdated")] bool IsModelOutdated,
    [property: JsonPropertyName("revision")] long Revision,
    [property: JsonPropertyName("losses")] long Losses
)
{
    public static ReportHeaderDto From(ReportHeader header) =>
        new(
            PairNames: [.. header.PairNames],
            Faults: LiveFaultsDto.From(header.Faults),
            At: header.At,
            IsModelOutdated: header.IsModelOutdated,
            Revision: header.Revision,
            Losses: header.Losses
        );

    public ReportHeader ToDomain() => new(PairNames, Faults.ToDomain(), At, IsModelOutdated, Revision, Losses);
}

/// <summary>The wire form of <see cref="LiveFaults"/>.</summary>
internal sealed record LiveFaultsDto(
    [property: JsonPropertyName("down")] ComponentIdDto[] Down,
    [property: JsonPropertyName("unknown")] ComponentIdDto[] Unknown,
    [property: JsonPropertyName("in_maintenance")] ComponentIdDto[] InMaintenance,
    [property: JsonPropertyName("overloaded")] ComponentIdDto[] Overloaded
)
{
    public static LiveFaultsDto From(LiveFaults faults) =>
        new(
            Down: ComponentIdDto.FromAll(faults.Down),
            Unknown: ComponentIdDto.FromAll(faults.Unknown),
            InMaintenance: ComponentIdDto.FromAll(faults.InMaintenance),
            Overloaded: ComponentIdDto.FromAll(faults.Overloaded)
        );

    public LiveFaults ToDomain() =>
        new(
            ComponentIdDto.AllToDomain(Down),
            ComponentIdDto.AllToDomain(Unknown),
            ComponentIdDto.AllToDomain(InMaintenance),
            ComponentIdDto.AllToDomain(Overloaded)
        );
}
