using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Planning;

internal enum Remedy
{
    Improve,
    Repair,
    Separate,
    Add,
}

/// <summary>One change to a network.</summary>
/// <param name="Remedy">Its kind.</param>
/// <param name="Component">What is changed or added.</param>
/// <param name="Factor">For the first two: how many times less often it fails, or faster it is repaired.</param>
/// <param name="Link">The link that is added.</param>
internal sealed record Step(Remedy Remedy, ComponentId Component, double Factor = 1, LinkSpec? Link = null)
{
    public double? Cost => Link?.Cost;

    public string Description =>
        Remedy switch
        {
            Remedy.Improve => $"Make {Component} fail {Factor:0.##} times less often",
            Remedy.Repair => $"Repair {Component} {Factor:0.##} times as fast",
            Remedy.Separate => $"Separate the members of {Component}",
            _ =>
                $"Add {Component} from {Link!.From} to {Link.To}{(Link.Unavailability is { } down ? $" at {Readable.Percent(down)}" : "")}",
        };

    public NetworkModel ApplyTo(NetworkModel model) =>
        NetworkModel.Of(ApplyTo(model.Spec.WithAllNodes()), model.Lessons);

    private NetworkSpec ApplyTo(NetworkSpec spec)
    {
        if (Remedy != Remedy.Separate)
        {
            return Link is not null
                ? spec with
                {
                    Links = [.. spec.Links, Link],
                }
                : spec.Map(component =>
                    component.Id != Component
                        ? component
                        : component with
                        {
                            Unavailability = component.Unavailability is { } down
                                ? NetworkModel.Divided(down, Factor)
                                : null,
                            RepairTime =
                                component is { RepairTime: { } repair, Unavailability: not null }
                                && Remedy == Remedy.Repair
                                    ? TimeSpan.FromMilliseconds(Math.Max(1, repair.TotalMilliseconds / Factor))
                                    : component.RepairTime,
                            Likeness = component.Likeness with { Factor = (component.Likeness.Factor ?? 1) * Factor },
                        }
                );
        }

        // Each member keeps a risk of the same size, and no longer shares it.
        var (group, names) = (spec.RiskGroups.First(other => other.Id == Component), new LinkNames());
        spec.RiskGroups.ToList().ForEach(other => names.Unique(other.Name));
        var own = spec
            .Components.Where(member => member.RiskGroups.Contains(group.Name))
            .ToDictionary(member => member.Id, member => names.Unique($"{group.Name}/{member.Name}"));
        return spec.Map(member =>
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
                        Likeness = group.Likeness with { Of = group.Likeness.Of ?? Component },
                    }
                ),
            ],
        };
    }
}

/// <summary>What may be advised.</summary>
/// <param name="Remedies">The kinds of step.</param>
/// <param name="Candidates">The links that may be added. Null to have some proposed.</param>
/// <param name="Improvement">The factor of <see cref="Remedy.Improve"/>.</param>
/// <param name="RepairSpeed">The factor of <see cref="Remedy.Repair"/>.</param>
internal sealed record AdviceOptions(
    IReadOnlySet<Remedy> Remedies,
    IReadOnlyList<LinkSpec>? Candidates,
    double Improvement = 10,
    double RepairSpeed = 2
)
{
    /// <summary>What a plan reckons for a step that has no cost.</summary>
    public double UnknownCost { get; init; } = Candidates?.Max(link => link.Cost) is > 0 and { } dearest ? dearest : 1;

    public double CostOf(Step step) => Math.Max(step.Cost ?? UnknownCost, 1e-9 * UnknownCost);
}
