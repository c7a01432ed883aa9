namespace Netfloor.Analysis.Models;

/// <summary>What a history changes in the model, so that no downtime in it is dropped.</summary>
/// <param name="Belied">Nodes and groups that have been down for longer than their stated figures allow.</param>
/// <param name="Isolated">Nodes that have been cut off, which get a risk group of their own for it.</param>
internal sealed record HistoryFindings(IReadOnlySet<ComponentId> Belied, IReadOnlyCollection<string> Isolated)
{
    public static HistoryFindings None { get; } = new(new HashSet<ComponentId>(), []);

    /// <summary>It is estimated among the nodes, whose outages it is most like.</summary>
    public static ComponentId EvidenceOf(string isolated) => ComponentId.Node(GroupOf(isolated));

    public static string GroupOf(string isolated) => $"isolation({isolated})";

    public NetworkSpec ApplyTo(NetworkSpec spec)
    {
        if (Belied.Count + Isolated.Count == 0)
        {
            return spec;
        }

        var isolated = spec.NodeNames.Intersect(Isolated).Where(node => spec.RiskGroups.All(group => group.Name != GroupOf(node))).ToHashSet();
        var changed = spec.WithAllNodes()
            .Map(component =>
                component with
                {
                    IsBelied = Belied.Contains(component.Id),
                    RiskGroups =
                        component is NodeSpec && isolated.Contains(component.Name)
                            ? [.. component.RiskGroups, GroupOf(component.Name)]
                            : component.RiskGroups,
                }
            );
        return changed with
        {
            RiskGroups =
            [
                .. changed.RiskGroups,
                .. isolated.Select(node => new GroupSpec(GroupOf(node)) { IsFound = true, Likeness = (EvidenceOf(node), null) }),
            ],
        };
    }
}
