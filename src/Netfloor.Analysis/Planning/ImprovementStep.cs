using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Planning;

internal enum ImprovementKind
{
    Improve,
    Repair,
    Separate,
    Add,
}

/// <summary>One change to a network.</summary>
/// <param name="Kind">Its kind.</param>
/// <param name="Component">What is changed or added.</param>
/// <param name="Factor">For the first two: how many times less often it fails, or faster it is repaired.</param>
/// <param name="Link">The link that is added.</param>
internal sealed record ImprovementStep(
    ImprovementKind Kind,
    ComponentId Component,
    double Factor = 1,
    LinkSpec? Link = null
)
{
    public double? Cost => Link?.Cost;

    public string Description =>
        Kind switch
        {
            ImprovementKind.Improve => $"Make {Component} fail {Factor:0.##} times less often",
            ImprovementKind.Repair => $"Repair {Component} {Factor:0.##} times as fast",
            ImprovementKind.Separate => $"Separate the members of {Component}",
            _ =>
                $"Add {Component} from {Link!.From} to {Link.To}{(Link.Unavailability is { } down ? $" at {DisplayFormat.Percent(down)}" : "")}",
        };

    public NetworkModel ApplyTo(NetworkModel model) =>
        NetworkModel.Create(ApplyTo(model.Spec.WithAllNodes()), model.HistoryEstimates);

    private NetworkSpec ApplyTo(NetworkSpec spec)
    {
        if (Kind != ImprovementKind.Separate)
        {
            return Link is not null
                ? spec with
                {
                    Links = [.. spec.Links, Link],
                }
                : spec.MapComponents(component =>
                    component.Id != Component
                        ? component
                        : component with
                        {
                            Unavailability = component.Unavailability is { } down
                                ? NetworkModel.DivideOdds(down, Factor)
                                : null,
                            RepairTime =
                                component is { RepairTime: { } repair, Unavailability: not null }
                                && Kind == ImprovementKind.Repair
                                    ? TimeSpan.FromMilliseconds(Math.Max(1, repair.TotalMilliseconds / Factor))
                                    : component.RepairTime,
                            EstimateOverride = component.EstimateOverride with
                            {
                                Factor = (component.EstimateOverride.Factor ?? 1) * Factor,
                            },
                        }
                );
        }

        // Each member keeps a risk of the same size, and no longer shares it.
        var (group, names) = (spec.RiskGroups.First(other => other.Id == Component), new LinkNameGenerator());
        spec.RiskGroups.ToList().ForEach(other => names.MakeUnique(other.Name));
        var own = spec
            .Components.Where(member => member.RiskGroups.Contains(group.Name))
            .ToDictionary(member => member.Id, member => names.MakeUnique($"{group.Name}/{member.Name}"));
        return spec.MapComponents(member =>
            own.TryGetValue(member.Id, out var name)
                ? member with
                {
                    RiskGroups = [.. member.RiskGroups.Select(other => other == group.Name ? name : other)],
                }
                : member
        ) with
        {
            RiskGroups =
            [
                .. spec.RiskGroups.Where(other => other != group),
                .. own.Values.Select(name =>
                    group with
                    {
                        Name = name,
                        EstimateOverride = group.EstimateOverride with { Of = group.EstimateOverride.Of ?? Component },
                    }
                ),
            ],
        };
    }
}

/// <summary>What may be advised.</summary>
/// <param name="AllowedKinds">The kinds of step.</param>
/// <param name="CandidateLinks">The links that may be added. Null to have some proposed.</param>
/// <param name="FailureRateFactor">The factor of <see cref="ImprovementKind.Improve"/>.</param>
/// <param name="RepairSpeedFactor">The factor of <see cref="ImprovementKind.Repair"/>.</param>
internal sealed record AdviceOptions(
    IReadOnlySet<ImprovementKind> AllowedKinds,
    IReadOnlyList<LinkSpec>? CandidateLinks,
    double FailureRateFactor = 10,
    double RepairSpeedFactor = 2
)
{
    /// <summary>What a plan reckons for a step that has no cost.</summary>
    public double DefaultCost { get; init; } =
        CandidateLinks?.Max(link => link.Cost) is > 0 and { } dearest ? dearest : 1;

    public double GetCost(ImprovementStep step) => Math.Max(step.Cost ?? DefaultCost, 1e-9 * DefaultCost);
}
