using System.ComponentModel;
using Netfloor.Analysis.Review;
using Netfloor.Web.Reports;

namespace Netfloor.Web.Api.Answers;

/// <summary>The JSON body of <c>GET /api/v1/status</c>: the service's health, and risks across the network.</summary>
internal sealed record StatusAnswer(
    string Version,
    [property: Description("Changes with each report.")] DateTimeOffset GeneratedAt,
    bool Stale,
    [property: Description("Some pairs have not been solved since the model changed.")] bool Provisional,
    bool SyntheticHistory,
    int Devices,
    int UnreachableDevices,
    [property: Description("What an operator should know, as sentences.")] IReadOnlyList<string> Warnings,
    IReadOnlyList<SuspectAnswer> SuspectedRiskGroups,
    IReadOnlyList<WorkReport> Maintenance,
    [property: Description(
        "Up to 100 sets of links that share a part of a device. Those that would cut it off come first."
    )]
        IReadOnlyList<DeviceGroupAnswer> DeviceRiskGroups,
    [property: Description("Null for a service on its own.")] ClusterAnswer? Cluster
);

/// <summary>The members of the cluster that the service belongs to.</summary>
/// <param name="Instance">The name of the instance that answers the request.</param>
/// <param name="Judge">The name of the cluster's leader, which computes the results.</param>
/// <param name="Instances">The names of all running instances.</param>
internal sealed record ClusterAnswer(
    [property: Description("The one that answers.")] string Instance,
    [property: Description("The one that the results are from.")] string? Judge,
    IReadOnlyList<string> Instances
);

/// <summary>Links that can fail together because they share a line card, a chassis or a port of one device.</summary>
internal sealed record DeviceGroupAnswer(
    string Name,
    [property: Description("card, chassis or port.")] string Source,
    string Device,
    IReadOnlyList<string> Links,
    [property: Description("The device has no other link.")] bool CutsOff
);

/// <summary>Components that fail together too often for chance, although no declared risk group joins them.</summary>
/// <param name="Name">The name of the suspected risk group.</param>
/// <param name="Components">The members of the group.</param>
/// <param name="SharedOutages">How often two or more of the members failed together.</param>
/// <param name="LowerBoundsIfDeclared">Each pair's lower bound if the group were declared, by pair name.</param>
/// <param name="Yaml">The config entries that would declare the group.</param>
internal sealed record SuspectAnswer(
    string Name,
    IReadOnlyList<string> Components,
    int SharedOutages,
    IReadOnlyDictionary<string, double> LowerBoundsIfDeclared,
    string Yaml
)
{
    public static SuspectAnswer Create(SuspectedGroup suspect) =>
        new(
            suspect.Name,
            [.. suspect.Cause.Members.Select(id => id.ToString())],
            suspect.Cause.SharedOutages.Count,
            suspect.Effects.ToDictionary(effect => effect.Pair.Name, effect => effect.After.LowerAvailability),
            suspect.Yaml
        );
}
