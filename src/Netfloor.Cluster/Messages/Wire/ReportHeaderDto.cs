using System.Text.Json.Serialization;
using Netfloor.Analysis.Views;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="ReportHeader"/>.</summary>
internal sealed record ReportHeaderDto(
    [property: JsonPropertyName("pairs")] string[] PairNames,
    [property: JsonPropertyName("faults")] LiveFaultsDto Faults,
    [property: JsonPropertyName("at")] DateTimeOffset At,
    [property: JsonPropertyName("version")] InputVersionDto Version,
    [property: JsonPropertyName("model_version")] InputVersionDto ModelVersion
)
{
    public static ReportHeaderDto From(ReportHeader header) =>
        new(
            PairNames: [.. header.PairNames],
            Faults: LiveFaultsDto.From(header.Faults),
            At: header.At,
            Version: InputVersionDto.From(header.Version),
            ModelVersion: InputVersionDto.From(header.ModelVersion)
        );

    public ReportHeader ToDomain() =>
        new(PairNames, Faults.ToDomain(), At, Version.ToDomain(), ModelVersion.ToDomain());
}

/// <summary>The wire form of <see cref="InputVersion"/>.</summary>
internal sealed record InputVersionDto(
    [property: JsonPropertyName("leadership")] long Leadership,
    [property: JsonPropertyName("config")] long Config,
    [property: JsonPropertyName("imports")] long Imports,
    [property: JsonPropertyName("topology")] long Topology,
    [property: JsonPropertyName("losses")] long Losses,
    [property: JsonPropertyName("states")] long States
)
{
    public static InputVersionDto From(InputVersion version) =>
        new(version.Leadership, version.Config, version.Imports, version.Topology, version.Losses, version.States);

    public InputVersion ToDomain() =>
        new()
        {
            Leadership = Leadership,
            Config = Config,
            Imports = Imports,
            Topology = Topology,
            Losses = Losses,
            States = States,
        };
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
