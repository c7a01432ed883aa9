using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Planning;

/// <summary>The kinds of change that can raise a pair's availability.</summary>
internal enum ImprovementKind
{
    /// <summary>Make a component fail less often.</summary>
    Improve,

    /// <summary>Repair a component faster.</summary>
    Repair,

    /// <summary>Stop the members of a risk group from failing together.</summary>
    Separate,

    /// <summary>Add a link.</summary>
    Add,
}

/// <summary>One proposed change to a network, which can be applied to a model to see its effect.</summary>
/// <param name="Kind">The kind of change.</param>
/// <param name="Component">The component that is changed or added.</param>
/// <param name="Factor">
/// How many times less often the component fails, or how many times faster it is repaired. Other kinds ignore it.
/// </param>
/// <param name="Link">The new link of an <see cref="ImprovementKind.Add"/> step, and otherwise null.</param>
internal sealed record ImprovementStep(
    ImprovementKind Kind,
    ComponentId Component,
    double Factor = 1,
    LinkSpec? Link = null
)
{
    /// <summary>The stated cost of the step. Only a new link can have one.</summary>
    public double? Cost => Link?.Cost;

    public string Description =>
        Kind switch
        {
            ImprovementKind.Improve => $"Make {Component} fail {Factor:0.##} times less often",
            ImprovementKind.Repair => $"Repair {Component} {Factor:0.##} times as fast",
            ImprovementKind.Separate => $"Separate the members of {Component}",
            _ => DescribeNewLink(Link!),
        };

    /// <summary>Returns the model as it would be after this step.</summary>
    public NetworkModel ApplyTo(NetworkModel model) =>
        NetworkModel.Create(ApplyTo(model.Spec.WithAllNodes()), model.HistoryEstimates);

    private string DescribeNewLink(LinkSpec link)
    {
        var figure = link.Unavailability is { } unavailability ? $" at {DisplayFormat.Percent(unavailability)}" : "";
        return $"Add {Component} from {link.From} to {link.To}{figure}";
    }

    private NetworkSpec ApplyTo(NetworkSpec spec)
    {
        if (Kind == ImprovementKind.Separate)
        {
            return SeparateGroup(spec);
        }

        if (Link is not null)
        {
            return spec with { Links = [.. spec.Links, Link] };
        }

        return spec.MapComponents(component => component.Id == Component ? ApplyFactor(component) : component);
    }

    private ComponentSpec ApplyFactor(ComponentSpec component)
    {
        // The override applies the factor to an estimated figure, and to the component's past outages.
        var totalFactor = (component.EstimateOverride.Factor ?? 1) * Factor;
        var improved = component with { EstimateOverride = component.EstimateOverride with { Factor = totalFactor } };
        if (component.Unavailability is not { } statedUnavailability)
        {
            return improved;
        }

        improved = improved with { Unavailability = NetworkModel.DivideOdds(statedUnavailability, Factor) };
        if (Kind == ImprovementKind.Repair && component.RepairTime is { } repairTime)
        {
            var milliseconds = Math.Max(1, repairTime.TotalMilliseconds / Factor);
            improved = improved with { RepairTime = TimeSpan.FromMilliseconds(milliseconds) };
        }

        return improved;
    }

    /// <summary>
    /// Replaces a risk group by one copy for each member. Each member keeps a risk of the same size, but no longer
    /// shares it.
    /// </summary>
    private NetworkSpec SeparateGroup(NetworkSpec spec)
    {
        var group = spec.RiskGroups.First(candidate => candidate.Id == Component);
        var names = new LinkNameGenerator();
        foreach (var existing in spec.RiskGroups)
        {
            // This reserves the name, so that no copy gets it.
            names.MakeUnique(existing.Name);
        }

        var copyNamesByMember = spec
            .Components.Where(member => member.RiskGroups.Contains(group.Name))
            .ToDictionary(member => member.Id, member => names.MakeUnique($"{group.Name}/{member.Name}"));
        ComponentSpec MoveToCopy(ComponentSpec component)
        {
            if (!copyNamesByMember.TryGetValue(component.Id, out var copyName))
            {
                return component;
            }

            var riskGroups = component.RiskGroups.Select(name => name == group.Name ? copyName : name);
            return component with { RiskGroups = [.. riskGroups] };
        }

        // A copy has no history of its own, so it is estimated from the history of the original group.
        var estimateOverride = group.EstimateOverride with { Of = group.EstimateOverride.Of ?? Component };
        var copies = copyNamesByMember.Values.Select(name =>
            group with
            {
                Name = name,
                EstimateOverride = estimateOverride,
            }
        );
        var otherGroups = spec.RiskGroups.Where(other => other != group);
        return spec.MapComponents(MoveToCopy) with { RiskGroups = [.. otherGroups, .. copies] };
    }
}
