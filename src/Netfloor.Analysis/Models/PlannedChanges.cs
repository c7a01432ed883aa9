namespace Netfloor.Analysis.Models;

/// <summary>What the steps of a plan do to the outages that a pair has had.</summary>
internal static class PlannedChanges
{
    /// <returns>For components that cut a pair together, the share of that downtime that is left.</returns>
    public static Func<IEnumerable<ComponentId>, double> CreateRemainingShareFunction(NetworkSpec spec)
    {
        var changed = spec
            .Components.Where(component => component.EstimateOverride != default)
            .ToDictionary(component => component.Id, component => component.EstimateOverride);
        if (changed.Count == 0)
        {
            return _ => 1;
        }

        // Only what explains the whole cut helps. To improve one of two links does nothing to a cause that takes both.
        var owners = spec.Components.ToDictionary(component => component.Id, OwnersOf);
        return cut =>
        {
            var sets = cut.Select(id => owners.GetValueOrDefault(id) ?? [id]).ToList();
            var common = sets.Count == 0 ? [] : sets.Aggregate((all, next) => [.. all.Intersect(next)]);
            var separated = sets.Select(set => set.Select(id => changed.GetValueOrDefault(id).Of).OfType<ComponentId>())
                .ToList();
            return sets.Count > 1 && separated.Aggregate((all, next) => all.Intersect(next)).Any()
                ? 0
                : 1 / common.Select(id => changed.GetValueOrDefault(id).Factor ?? 1).Append(1).Max();
        };
    }

    private static List<ComponentId> OwnersOf(ComponentSpec component) =>
        [
            component.Id,
            .. component.RiskGroups.Select(ComponentId.Group),
            .. component is LinkSpec link
                ? [ComponentId.Node(link.From!), ComponentId.Node(link.To!)]
                : (ComponentId[])[],
        ];
}
