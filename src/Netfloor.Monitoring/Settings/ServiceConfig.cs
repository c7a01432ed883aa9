using System.Net;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Settings;

/// <summary>The validated contents of the service's config file, with defaults filled in. It is immutable.</summary>
internal sealed record ServiceConfig
{
    /// <summary>The default TCP port of the HTTP server.</summary>
    public const int DefaultPort = 19780;

    /// <summary>The path of the config file.</summary>
    public required string File { get; init; }

    /// <summary>The address of the HTTP server.</summary>
    public required IPEndPoint Listen { get; init; }

    public required string DataFolder { get; init; }

    /// <summary>The cluster settings, or null if the history is in SQLite in <see cref="DataFolder"/>.</summary>
    public required ClusterSettings? Cluster { get; init; }

    /// <summary>The devices that the config itself lists.</summary>
    public required IReadOnlyList<DeviceConfig> Devices { get; init; }

    /// <summary>The files that list further devices.</summary>
    public required IReadOnlyList<FileSdSource> FileSd { get; init; }

    /// <summary>The settings of the SNMP trap receiver, or null if it is off.</summary>
    public required TrapSettings? Traps { get; init; }

    public required Schedules Schedules { get; init; }

    public required DiscoverySettings Discovery { get; init; }

    public required AnalysisSettings Analysis { get; init; }

    /// <summary>
    /// The figures, risk groups and links that the user adds to the discovered network, and the pairs.
    /// </summary>
    public required NetworkSpec Network { get; init; }

    public required HistorySettings History { get; init; }

    public required IReadOnlyList<MaintenanceWindow> Maintenance { get; init; }

    public required WebSettings Web { get; init; }

    public required LogSettings Log { get; init; }

    public IReadOnlyList<InputProblem> Warnings { get; init; } = [];

    /// <summary>The database or folder that holds the history, as text for messages.</summary>
    public string HistoryLocation => Cluster?.Database.ToString() ?? DataFolder;
}

/// <summary>The <c>traps</c> section of the config.</summary>
/// <param name="Listen">The UDP address on which SNMP traps are received.</param>
/// <param name="Accepted">The credentials that a trap must have one of.</param>
internal sealed record TrapSettings(IPEndPoint Listen, IReadOnlyList<Credentials> Accepted);

/// <summary>The <c>history</c> section of the config.</summary>
/// <param name="Window">How far back estimates look.</param>
/// <param name="CountPlanned">Whether planned work counts as downtime.</param>
internal sealed record HistorySettings(TimeSpan Window, bool CountPlanned);

/// <summary>The <c>log</c> section of the config: the lowest level to write, and whether lines are JSON.</summary>
internal sealed record LogSettings(LogLevel Level, bool IsJson);
