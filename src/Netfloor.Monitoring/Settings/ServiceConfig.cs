using System.Net;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Settings;

/// <summary>The service's config file, checked. Immutable.</summary>
internal sealed record ServiceConfig
{
    public const int DefaultPort = 19780;

    public required string File { get; init; }

    public required IPEndPoint Listen { get; init; }

    public required string DataFolder { get; init; }

    /// <summary>Null for a service on its own, with its history in <see cref="DataFolder"/>.</summary>
    public required ClusterSettings? Cluster { get; init; }

    public required IReadOnlyList<DeviceConfig> Devices { get; init; }

    public required IReadOnlyList<FileSdSource> FileSd { get; init; }

    /// <summary>Null while the receiver is off.</summary>
    public required TrapSettings? Traps { get; init; }

    public required Schedules Schedules { get; init; }

    public required DiscoverySettings Discovery { get; init; }

    public required AnalysisSettings Analysis { get; init; }

    /// <summary>What the user adds to the discovered network, and the pairs.</summary>
    public required NetworkSpec Network { get; init; }

    public required HistorySettings History { get; init; }

    public required IReadOnlyList<MaintenanceWindow> Maintenance { get; init; }

    public required WebSettings Web { get; init; }

    public required LogSettings Log { get; init; }

    public IReadOnlyList<InputProblem> Warnings { get; init; } = [];

    /// <summary>Where the history is, for messages.</summary>
    public string HistoryLocation => Cluster?.Database.ToString() ?? DataFolder;
}

/// <param name="Target">How to reach it.</param>
/// <param name="Auth">The name of its entry under <c>auths</c>.</param>
/// <param name="Name">Null to go by its sysName.</param>
internal sealed record DeviceConfig(SnmpTarget Target, string Auth, string? Name = null)
{
    public IReadOnlyList<string> Aliases { get; init; } = [];

    public int Line { get; init; }

    public string PollerGroup { get; init; } = ClusterSettings.DefaultGroup;

    /// <summary>What it is called until it has a name.</summary>
    public string Label
    {
        get => field ?? Target.Address.ToString();
        init;
    }

    /// <summary>One address can serve several devices, each under a community or context of its own.</summary>
    public string Key => $"{Target.Address}/{Auth}";
}

/// <param name="Rules">Which ports carry links.</param>
/// <param name="RetireAfter">A link that has been down this long is taken to be gone.</param>
internal sealed record DiscoverySettings(PortRules Rules, TimeSpan RetireAfter)
{
    public static DiscoverySettings Default { get; } = new(PortRules.Default, TimeSpan.FromDays(30));

    public IReadOnlySet<string> Protocols { get; init; } = Discovery.Routing.DiscoveryProtocols.All;

    /// <summary>Whether links that share a card, a stack member or a port get a risk group.</summary>
    public bool FindsRiskGroups { get; init; } = true;

    /// <summary>Null while neighbours are not followed.</summary>
    public FollowSettings? Follow { get; init; }
}

/// <param name="Ranges">No other address is ever contacted.</param>
/// <param name="Auths">By name, in the order that they are tried.</param>
/// <param name="Port">The agents' port.</param>
/// <param name="Limits">For each device.</param>
/// <param name="MaxDevices">How many may be added.</param>
internal sealed record FollowSettings(
    IReadOnlyList<IPNetwork> Ranges,
    IReadOnlyList<KeyValuePair<string, Credentials>> Auths,
    int Port,
    SnmpLimits Limits,
    int MaxDevices
)
{
    // Compared with what was written, since the platform would quietly widen 192.0.2.9/16 or read 10/8 as 0.0.0.10.
    public static Syntax<IPNetwork> RangeSyntax { get; } =
        new("a network by its first address, as in 192.0.2.0/24", text =>
            IPNetwork.TryParse(text.Trim(), out var range)
            && HostPort.FromText(text.Split('/')[0], 0)?.Host == range.BaseAddress.ToString()
                ? range
                : null
        );
}

internal sealed record TrapSettings(IPEndPoint Listen, IReadOnlyList<Credentials> Accepted);

/// <param name="Window">How far back estimates look.</param>
/// <param name="CountPlanned">Whether planned work counts as downtime.</param>
internal sealed record HistorySettings(TimeSpan Window, bool CountPlanned);

internal sealed record LogSettings(LogLevel Level, bool IsJson);
