namespace Netfloor.Analysis.Models;

/// <summary>Works out how much of a pair's past downtime would remain after the steps of an improvement plan.</summary>
/// <remarks>
/// A pair's bound is never better than its measured history, so a plan can raise the bound only if its steps also
/// discount the past outages. A step does that only if the component that it changes explains the whole cut: improving
/// one of two links does nothing against a cause that takes both of them down.
/// </remarks>
internal static class PlannedChanges
{
    /// <param name="spec">The network, with the steps recorded in its components' estimate overrides.</param>
    /// <returns>
    /// A function that takes components which disconnected a pair together, and returns the share of that downtime that
    /// remains, from 0 to 1.
    /// </returns>
    public static Func<IEnumerable<ComponentId>, double> CreateRemainingShareFunction(NetworkSpec spec)
    {
        var overrides = spec
            .Components.Where(component => component.EstimateOverride != default)
            .ToDictionary(component => component.Id, component => component.EstimateOverride);
        if (overrides.Count == 0)
        {
            return _ => 1;
        }

        var causesByComponent = spec.Components.ToDictionary(component => component.Id, ListFailureCauses);
        return GetRemainingShare;

        double GetRemainingShare(IEnumerable<ComponentId> cut)
        {
            var causesOfMembers = cut.Select(id => causesByComponent.GetValueOrDefault(id) ?? [id]).ToList();

            // If all members were in one risk group that the plan separates, they no longer fail together.
            if (causesOfMembers.Count > 1 && Intersect(causesOfMembers.Select(GetSeparatedGroups)).Any())
            {
                return 0;
            }

            var factors = Intersect(causesOfMembers).Select(id => overrides.GetValueOrDefault(id).Factor ?? 1);
            return 1 / factors.Append(1).Max();
        }

        // Separating a group gives each member a group of its own, whose override names the original group.
        IEnumerable<ComponentId> GetSeparatedGroups(List<ComponentId> causes) =>
            causes.Select(id => overrides.GetValueOrDefault(id).Of).OfType<ComponentId>();
    }

    private static IEnumerable<ComponentId> Intersect(IEnumerable<IEnumerable<ComponentId>> sets) =>
        sets.DefaultIfEmpty([]).Aggregate((common, next) => common.Intersect(next));

    /// <summary>Lists the component itself, its risk groups and, for a link, its two nodes.</summary>
    private static List<ComponentId> ListFailureCauses(ComponentSpec component)
    {
        List<ComponentId> causes = [component.Id, .. component.RiskGroups.Select(ComponentId.Group)];
        if (component is LinkSpec link)
        {
            causes.Add(ComponentId.Node(link.From!));
            causes.Add(ComponentId.Node(link.To!));
        }

        return causes;
    }
}
